/** Data that begin in mid-March make a yearly cycle's March look cold. */
import type { Batch } from "../../events/batch.ts";
import type { Axis } from "../../grids/grid.ts";
import { longestLength } from "../../time/clock.ts";
import { folded } from "../../time/cycle.ts";
import { sum } from "../../util/numbers.ts";
import { endFlag, shortTime, startFlag } from "../bound-flags.ts";
import { wholeCycles } from "../fold.ts";
import { cycleFor, type MapReport, stepOf } from "../job.ts";
import type { CubeSettings } from "../settings.ts";
import { shortestStep } from "./selected-times.ts";

/** Worth a warning: this share of a step's time over all cycles, in which so many events would be expected. */
const MISSING = { share: 0.15, events: 10 };

/** The earliest and the latest time, with those of a batch. */
export function spanWith({ length, time }: Batch, span: Axis = [time[0], time[0]]): Axis {
  let [first, last] = span;
  for (let row = 0; row < length; row++) {
    if (time[row] < first) first = time[row];
    if (time[row] > last) last = time[row];
  }
  return [first, last];
}

/** `resolution` is the step that the times themselves have, if any. */
export function partialStepWarnings(
  settings: CubeSettings,
  { mapped, period, resolution }: { mapped: MapReport[]; period: Axis; resolution?: string },
): string[] {
  const cycle = cycleFor(settings);
  const isCoarse = resolution !== undefined && longestLength(resolution) >= longestLength(stepOf(settings));
  // Chosen hours and days leave gaps of their own.
  if (!cycle || isCoarse || shortestStep(settings)) return [];
  const spans = mapped.flatMap(({ span }) => (span ? [span] : []));
  const [first, last] = [Math.min(...spans.map((span) => span[0])), Math.max(...spans.map((span) => span[1]))];
  const [firstStep, lastStep] = wholeCycles(cycle, period);
  const { startOf } = cycle.clock;
  const [from, until] = [startOf(firstStep), startOf(lastStep + 1)];
  const rate = sum(mapped.map(({ events }) => events)) / (until - from);
  const isShort = (missing: number): boolean =>
    (missing * cycle.steps) / (until - from) > MISSING.share && missing * rate > MISSING.events;
  const warning = (verb: string, time: number, step: number, flag: string): string =>
    `The events ${verb} at ${shortTime(time)}, so ${cycle.label(folded(step, cycle.steps))} has less than its share of the time, and may look cold. Leave that step out with ${flag}.`;
  const warnings: string[] = [];
  if (first < startOf(firstStep + 1) && isShort(first - from))
    warnings.push(warning("begin", first, firstStep, startFlag(cycle.clock, firstStep + 1)));
  if (last >= startOf(lastStep) && isShort(until - last))
    warnings.push(warning("end", last, lastStep, endFlag(cycle.clock, lastStep - 1)));
  return warnings;
}
