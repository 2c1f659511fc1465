import * as z from "zod/mini";
import { command } from "../../command.ts";
import { areas, checkCube, cube, rowCounts, studyArea, timeWindow, top, windows } from "../../cube/settings.ts";
import { common } from "../../options/common.ts";
import { type InForce, isSwitch, option, toggle } from "../../options/option.ts";

const options = {
  ...cube,
  timeWindow: option(z.prefault(windows, "centred"), timeWindow),
  studyArea: option(z.prefault(areas, "box"), studyArea),
  top: option(z.prefault(rowCounts, 50), top),
  cold: option(toggle(), { ...isSwitch, help: "rank from the coldest" }),
  ...common,
};

export type HotspotsSettings = InForce<typeof options>;

export const hotspotsCommand = command({
  options,
  check: checkCube,
  help: {
    purpose: "rank space-time cells by Getis-Ord Gi*",
    examples: [
      "yellow_tripdata_2015-01.csv --bbox nyc",
      "crimes.csv --cell auto --step auto --out found --open",
      "crimes.csv --where \"offence ilike '%vehicle%'\" --hours 22-4 --cell 250m --step all --mask city.geojson",
      "'trips/*.csv.gz' --cell h3:8 --cycle week --step 3h --top 20",
      "green_tripdata_2021-01.parquet --zones taxi_zones.geojson",
      "earthquakes.csv --cell 1 --step all --weight mag",
    ],
  },
  present: ({ cold }) => ({
    title: cold ? "Cold spots" : "Hot spots",
    rowsTitle: "Ranking",
    meanings: { time: "time", value: "amount", z: "score", p: "probability", confidence: "confidence" },
    keep: "first",
    colours: "scores",
    cold,
    marks: 50,
  }),
});
