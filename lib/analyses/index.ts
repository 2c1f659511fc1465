import type { Command } from "../command.ts";
import type { Shape } from "../options/option.ts";
import { anomaliesCommand } from "./anomalies/command.ts";
import { areasCommand } from "./areas/command.ts";
import { compareCommand } from "./compare/command.ts";
import { courseCellsCommand } from "./course-cells/command.ts";
import { distanceCommand } from "./distance/command.ts";
import { distanceJoinCommand } from "./distance-join/command.ts";
import { hotspotsCommand } from "./hotspots/command.ts";
import { nearestCommand } from "./nearest/command.ts";
import { rangeCommand } from "./range/command.ts";
import { rangeJoinCommand } from "./range-join/command.ts";
import { trendsCommand } from "./trends/command.ts";
import { zonesCommand } from "./zones/command.ts";

type Load = () => Promise<{ analysis: unknown }>;

function entry<Options extends Shape>(command: Command<Options>, load: Load): Command<Options> & { load: Load } {
  return { ...command, load };
}

/** Every analysis. Its code is loaded only when it runs. */
export const ANALYSES = {
  areas: entry(areasCommand, () => import("./areas/analysis.ts")),
  compare: entry(compareCommand, () => import("./compare/analysis.ts")),
  anomalies: entry(anomaliesCommand, () => import("./anomalies/analysis.ts")),
  hotspots: entry(hotspotsCommand, () => import("./hotspots/analysis.ts")),
  trends: entry(trendsCommand, () => import("./trends/analysis.ts")),
  zones: entry(zonesCommand, () => import("./zones/analysis.ts")),
  range: entry(rangeCommand, () => import("./range/analysis.ts")),
  "range-join": entry(rangeJoinCommand, () => import("./range-join/analysis.ts")),
  distance: entry(distanceCommand, () => import("./distance/analysis.ts")),
  "distance-join": entry(distanceJoinCommand, () => import("./distance-join/analysis.ts")),
  nearest: entry(nearestCommand, () => import("./nearest/analysis.ts")),
  "course-cells": entry(courseCellsCommand, () => import("./course-cells/analysis.ts")),
};
