import { type Axis, lengthOf } from "../../grids/grid.ts";
import type { Clock } from "../../time/clock.ts";
import { counted, grouped, roughly } from "../../util/words.ts";
import { endFlag, startFlag } from "../bound-flags.ts";
import { clockFor } from "../job.ts";
import type { CubeSettings } from "../settings.ts";

/** A trend needs at least this many steps. */
export const TREND_STEPS = 3;
/** A step with less than this part of an average step's events is probably only partly covered by the data. */
const NEARLY_EMPTY = 0.25;

/** `ends` are the events, or their weights, in the period's first and last step. */
export function edgeStepWarnings(
  settings: CubeSettings,
  period: Axis,
  { ends, total, isWeighted }: { ends: number[]; total: number; isWeighted?: boolean },
): string[] {
  const clock = clockFor(settings) as Clock;
  const average = total / lengthOf(period);
  return [
    ["first", startFlag(clock, period[0] + 1)],
    ["last", endFlag(clock, period[1] - 1)],
  ].flatMap(([which, flag], end) => {
    if (average <= 0 || ends[end] >= NEARLY_EMPTY * average) return [];
    return (
      `The ${which} step is nearly empty (${isWeighted ? `a total of ${roughly(ends[end])}` : counted(ends[end], "event")}; the average is ${(isWeighted ? roughly : grouped)(average)}), ` +
      `which skews patterns and trends.${lengthOf(period) > TREND_STEPS ? ` Leave it out with ${flag}.` : ""}`
    );
  });
}
