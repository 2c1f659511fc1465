import * as z from "zod/mini";
import { command } from "../../command.ts";
import { alpha, areas, cube, rowCounts, stepLength, stepLengths, studyArea, top } from "../../cube/settings.ts";
import { checkPlaces, places } from "../../findings/options.ts";
import { common } from "../../options/common.ts";
import { type InForce, option } from "../../options/option.ts";
import { counted } from "../../util/words.ts";

const { weight, radius, inference, correction } = cube;

const options = {
  ...places,
  step: option(z.prefault(stepLengths, "auto"), {
    ...stepLength,
    help: "the trend's step: 1h, 1d, 1w, 1mo, 1y, all or auto",
  }),
  weight,
  radius,
  inference,
  correction,
  studyArea: option(z.prefault(areas, "box"), studyArea),
  alpha,
  top: option(z.prefault(rowCounts, "all"), top),
  ...common,
};

export type AreasSettings = InForce<typeof options>;

export const areasCommand = command({
  options,
  check: checkPlaces,
  help: {
    purpose: "which places: the distinct hot areas, named, with their trends",
    examples: [
      "uber-raw-data-apr14.csv.gz --bbox nyc --names taxi_zones.geojson --out found --open",
      "crimes.csv --cell 500m --step 1mo",
    ],
  },
  present: ({ radius, zones, alpha, correction }) => ({
    title: "Hot areas",
    rowsTitle: "Areas",
    meanings: {
      km2: "estimate",
      value: "amount",
      share: "share",
      z: "score",
      p: "probability",
      confidence: "confidence",
      trend_z: "score",
      busiest: "time",
    },
    minor: ["trend_z", "p", "places", "lat", "lon", "confidence"],
    keep: "first",
    colours: "directions",
    marks: 50,
    method: [
      [
        "Score",
        `Getis-Ord Gi* over the whole period: by how many standard deviations a place and its neighbours (${counted(radius, zones === undefined ? "cell" : "zone")} around) hold more than the average. ` +
          `A place is hot at the level ${alpha}, ${correction === "fdr" ? "corrected" : "not corrected"} for false discoveries.`,
      ],
      ["Areas", "Each hot place joins its hottest neighbour, and all that lead to one peak are an area."],
      [
        "Trend",
        "Mann–Kendall on the area's total in each step. Its chart expects its overall share of each step's events.",
      ],
    ],
  }),
});
