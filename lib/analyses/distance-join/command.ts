import { command } from "../../command.ts";
import { column, common } from "../../options/common.ts";
import { type InForce, inputs, option } from "../../options/option.ts";
import { counted } from "../../util/words.ts";
import { querying, within } from "../query/options.ts";
import { distanceOf } from "../query/within.ts";

const options = {
  with: option(inputs(), {
    value: "input",
    help: "the other side; repeat the flag for several inputs",
    expects: "the other side's input",
    locations: true,
    repeats: "each",
  }),
  withLon: column("the other side's longitude or x column (as --lon, or found by itself)"),
  withLat: column("its latitude or y column"),
  within,
  ...querying,
  ...common,
};

export type DistanceJoinSettings = InForce<typeof options>;

export const distanceJoinCommand = command({
  options,
  help: {
    purpose: "pair the points that are within a distance of each other",
    examples: ["trips.csv --with stations.csv --within 100m", "points.csv --with points.csv --within 0.1 --count"],
  },
  present: (settings, { count = 0 }) => ({
    title: "Pairs within a distance",
    rowsTitle: "Pairs",
    meanings: { count: "amount" },
    counts: ["pair", "pairs"],
    keep: "spread",
    colours: "matches",
    headline: [
      { strong: counted(count, "pair") },
      ` of points ${count === 1 ? "lies" : "lie"} within ${settings.within} of each other.`,
    ],
    distanceUnit: distanceOf(settings).unit ?? "",
  }),
});
