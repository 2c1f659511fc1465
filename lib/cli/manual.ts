import type { Help } from "../command.ts";
import { COMMANDS, type Command } from "../settings/parse.ts";
import { commandOf } from "../settings/schema.ts";

/** What `--help` says of each command. */
export const MANUAL: Record<Command | "course" | "inspect" | "sample" | "runs", Help> = {
  ...(Object.fromEntries(COMMANDS.map((name) => [name, commandOf(name).help])) as Record<Command, Help>),

  course: {
    purpose: "run the Spark course programs' tasks, with their output",
    examples: [
      "result/output rangequery points.csv -93.6,33.0,-93.3,33.2 distancequery points.csv -88.3,32.3 1",
      "result/output hotzoneanalysis trips.csv rectangles.csv hotcellanalysis trips.csv",
    ],
  },
  inspect: {
    purpose: "show the columns and their values, what was detected, the scale and the likely cloud cost",
    examples: ["trips.csv", "trips.csv --event dropoff --format json"],
  },
  sample: {
    purpose: "write synthetic trips in the 2015 TLC layout",
    examples: ["trips.csv", "month.csv --rows 12748986 --seed 7"],
  },
  runs: {
    purpose: "list the deployed pipeline's runs, or print one's result",
    examples: ["", "RUN --out found --open", "RUN --stop"],
  },
};
