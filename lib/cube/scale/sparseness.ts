/** Warns of cells and steps so small that even the fullest neighbourhood says little. */

import { lengthOf } from "../../grids/grid.ts";
import { longestLength } from "../../time/clock.ts";
import { CYCLES } from "../../time/cycle.ts";
import { counted } from "../../util/words.ts";
import type { Cube } from "../cube.ts";
import { type CubePlan, stepOf } from "../job.ts";
import type { CubeSettings } from "../settings.ts";

const HANDFUL = 10;
/** What the fullest neighbourhood should come to hold. It is expected to grow as the root of its volume. */
const ENOUGH = 30;
const STEPS = ["15min", "1h", "6h", "1d", "1w", "1mo", "3mo", "1y"];
/** Advice leaves at least this many cells along the area's longer side, and this many steps. */
const LEFT = { cells: 6, steps: 6, trendSteps: 10 };

/** `fullest` is in events, or with weights in events of the typical weight. No step finer than `resolution` is advised. */
export function sparsenessWarnings(
  { fullest, resolution, chosen }: { fullest: number; resolution?: string; chosen: CubePlan["chosen"] },
  cube: Cube,
  settings: CubeSettings,
): string[] {
  if (fullest >= HANDFUL) {
    return chosen?.isSparse
      ? [
          `No scale that auto tried gives the top cells five events and their neighbourhoods dozens, so it took the nearest. Judge cells by their confidence${settings.step === "all" ? "" : ", or try --step all"}.`,
        ]
      : [];
  }
  const events = counted(Math.max(1, Math.round(fullest)), "event");
  const holds = settings.weight === undefined ? `only ${events}` : `the weight of only about ${events}`;
  const flags = coarserFlags((ENOUGH / Math.max(1, fullest)) ** 2, cube, settings, resolution);
  const auto = [settings.zones === undefined ? "--cell auto" : [], settings.step === "all" ? [] : "--step auto"]
    .flat()
    .join(" ");
  const offer = chosen || auto === "" ? "" : `With ${auto} the events decide the scale. `;
  const remedy =
    flags.length > 0
      ? `${offer}For a coarser scale, use ${flags.join(" ")}.`
      : "No scale will help: more events are needed.";
  return [`At this scale the fullest neighbourhood holds ${holds}, so chance decides much of the result. ${remedy}`];
}

/** Lengthens the step and widens the cell by turns, until a neighbourhood is `growth` times as large. */
function coarserFlags(
  growth: number,
  { extent, steps, grid }: Cube,
  settings: CubeSettings,
  resolution?: string,
): string[] {
  const step = stepOf(settings);
  const isRanking = settings.top !== undefined;
  const stepGrowth = (longer: string): number =>
    longer === "all" ? steps : longestLength(longer) / longestLength(step);
  const least = resolution ? stepGrowth(resolution) : 1;
  const longer = (settings.cycle ? CYCLES[settings.cycle].steps : STEPS).filter(
    (each) =>
      stepGrowth(each) > 1 &&
      stepGrowth(each) >= least &&
      steps / stepGrowth(each) >= (isRanking ? LEFT.steps : LEFT.trendSteps),
  );
  const isWide = Math.max(lengthOf(extent.x), lengthOf(extent.y)) >= LEFT.cells;
  if (isRanking && steps > 1 && isWide && !settings.cycle) longer.push("all");
  const wider = grid.coarser(extent);
  const chosen: { step?: string; cell?: number | string } = {};
  for (let [inTime, inSpace] = [1, 1]; inTime * inSpace < growth && longer.length + wider.length > 0; ) {
    if (longer.length > 0 && (inTime <= inSpace || wider.length === 0)) {
      chosen.step = longer.shift() as string;
      inTime = stepGrowth(chosen.step);
    } else {
      ({ cell: chosen.cell, growth: inSpace } = wider[0]);
      wider.shift();
    }
  }
  return [chosen.cell ? `--cell ${chosen.cell}` : [], chosen.step ? `--step ${chosen.step}` : []].flat();
}
