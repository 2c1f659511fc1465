import * as z from "zod/mini";
import { command } from "../../command.ts";
import { alpha, areas, checkCube, cube, studyArea, timeWindow, windows } from "../../cube/settings.ts";
import { InputError } from "../../errors.ts";
import { common } from "../../options/common.ts";
import { type InForce, option } from "../../options/option.ts";

const options = {
  ...cube,
  timeWindow: option(z.prefault(windows, "trailing"), timeWindow),
  studyArea: option(z.prefault(areas, "occupied"), studyArea),
  alpha,
  ...common,
};

export type TrendsSettings = InForce<typeof options>;

export const trendsCommand = command({
  options,
  check(settings) {
    if (settings.cycle)
      throw new InputError(
        "A trend runs from earlier to later, and --cycle leaves no first step and no last.",
        `For when in the ${settings.cycle} places are hot, use gistar hotspots --cycle ${settings.cycle}. For the trend at some hours or days, use --hours or --days.`,
      );
    checkCube(settings);
  },
  help: {
    purpose: "give each place's emerging hot-spot pattern",
    examples: ["trips.csv --bbox nyc --out found --open", "crimes.csv --cell 500m --step 1w"],
  },
  present: () => ({
    title: "Emerging hot spots",
    rowsTitle: "Places",
    meanings: { pattern: "pattern", trend_z: "score", trend_p: "probability", value: "amount" },
    keep: "strongest",
    colours: "patterns",
  }),
});
