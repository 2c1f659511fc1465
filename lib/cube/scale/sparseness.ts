/** Warns of cells and steps so small that even the fullest neighbourhood says little. */

import { longestLength } from "../../time/clock.ts";
import { counted } from "../../util/words.ts";
import type { Cube } from "../cube.ts";
import { type CubeSettings, lengthOf, stepOf } from "../frame.ts";

const HANDFUL = 10;
/** What the fullest neighbourhood should come to hold. It is expected to grow as the root of its volume. */
const ENOUGH = 30;
const STEPS = ["15min", "1h", "6h", "1d", "1w", "1mo", "3mo", "1y"];
/** Advice leaves at least this many cells along the area's longer side, and this many steps. */
const LEFT = { cells: 6, steps: 6, trendSteps: 10 };

/** `fullest` is in events, or with weights in events of the typical weight. No step finer than `resolution` is advised. */
export function sparsenessWarnings(
  { fullest, resolution }: { fullest: number; resolution?: string },
  cube: Cube,
  settings: CubeSettings,
): string[] {
  if (fullest >= HANDFUL) return [];
  const events = counted(Math.max(1, Math.round(fullest)), "event");
  const holds = settings.weight === undefined ? `only ${events}` : `the weight of only about ${events}`;
  const flags = coarserFlags((ENOUGH / Math.max(1, fullest)) ** 2, cube, settings, resolution);
  const remedy =
    flags.length > 0 ? `For a coarser scale, use ${flags.join(" ")}.` : "No scale will help: more events are needed.";
  return [`At this scale the fullest neighbourhood holds ${holds}, so chance decides much of the result. ${remedy}`];
}

/** Lengthens the step and widens the cell by turns, until a neighbourhood is `growth` times as large. */
function coarserFlags(growth: number, { extent, steps }: Cube, settings: CubeSettings, resolution?: string): string[] {
  const step = stepOf(settings);
  const isRanking = settings.top !== undefined;
  const stepGrowth = (longer: string): number =>
    longer === "all" ? steps : longestLength(longer) / longestLength(step);
  const least = resolution ? stepGrowth(resolution) : 1;
  const longer = STEPS.filter(
    (each) =>
      stepGrowth(each) > 1 &&
      stepGrowth(each) >= least &&
      steps / stepGrowth(each) >= (isRanking ? LEFT.steps : LEFT.trendSteps),
  );
  const side = Math.max(lengthOf(extent.x), lengthOf(extent.y)) * settings.cell;
  if (isRanking && steps > 1 && side / settings.cell >= LEFT.cells) longer.push("all");
  const wider =
    settings.zones === undefined
      ? roundSizes().filter((size) => size > settings.cell && side / size >= LEFT.cells)
      : [];
  const chosen: { step?: string; cell?: number } = {};
  for (let [inTime, inSpace] = [1, 1]; inTime * inSpace < growth && longer.length + wider.length > 0; ) {
    if (longer.length > 0 && (inTime <= inSpace || wider.length === 0)) {
      chosen.step = longer.shift() as string;
      inTime = stepGrowth(chosen.step);
    } else {
      chosen.cell = wider.shift() as number;
      inSpace = (chosen.cell / settings.cell) ** 2;
    }
  }
  return [chosen.cell ? `--cell ${chosen.cell}` : [], chosen.step ? `--step ${chosen.step}` : []].flat();
}

/** 0.00001, 0.00002, 0.00005, 0.0001, … 50. */
function roundSizes(): number[] {
  return [-5, -4, -3, -2, -1, 0, 1].flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
}
