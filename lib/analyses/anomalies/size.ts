/** How much work a scan is, and the message for one that is too much. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped, roughly } from "../../util/words.ts";
import type { DiscCount } from "./discs.ts";
import { EVENTS_PER_DRAW, type Runs } from "./kernel.ts";

/** Roughly what one core does in a second. A unit of work is one step of one pass along a disc's series. */
export const WORK_IN_SECOND = 3e9;
/** A pass costs `perPass` besides its steps. A disc takes `perDisc` passes, or with `--latest` `perRun` for each run. */
const WORK = { perPass: 30, perDisc: 3, perRun: 10, perEvent: 25 };
/** So few replicates are no way to make a scan fit, since each must still be finished by one function. */
const LEAST_REPLICATES = 99;

export interface ScanSize extends DiscCount, Runs {
  steps: number;
  /** The events of each place. */
  byPlace: Float64Array;
}

export function cylindersOf({ discs, steps, longest, latest }: ScanSize): number {
  return discs * (latest ? longest : longest * (steps - (longest - 1) / 2));
}

/** Of one replicate. */
export function workOf({ discs, members, steps: all, longest, latest, byPlace }: ScanSize): number {
  const steps = latest ? longest : all;
  const passes = 2 * (members + byPlace.length) + (latest ? WORK.perRun : WORK.perDisc) * discs;
  const dealt = sum(byPlace.map((events) => Math.min(events, EVENTS_PER_DRAW * steps)));
  return passes * (steps + WORK.perPass) + dealt * WORK.perEvent;
}

export function checkCells(places: number, steps: number): void {
  if (places * steps <= LIMITS.scanCells) return;
  throw new InputError(
    `The scan is too large: ${counted(places, "place")} by ${counted(steps, "step")} are ${counted(places * steps, "cell")}, and the limit is ${grouped(LIMITS.scanCells)}.`,
    "Use a larger --cell or --step, or narrow the area or the period with --bbox, --start and --end.",
  );
}

export function checkWork(size: ScanSize, { replicates, maxRadius }: { replicates: number; maxRadius: string }): void {
  const work = workOf(size) * Math.max(replicates, LEAST_REPLICATES);
  const excess = Math.max(work / LIMITS.scanWork, size.members / LIMITS.scanMembers);
  if (excess <= 1) return;
  const about = (count: number): string => grouped(Number(count.toPrecision(2)));
  const fewer = work / replicates <= LIMITS.scanWork / LEAST_REPLICATES && size.members <= LIMITS.scanMembers;
  throw new InputError(
    `The scan is too large: ${counted(size.byPlace.length, "place")} with --max-radius ${maxRadius} give about ${about(size.discs)} discs, ` +
      `and ${about(cylindersOf(size))} cylinders in each of ${counted(replicates, "replicate")}. That is ${roughly(excess)} times the limit.`,
    `Halving --max-radius leaves a quarter of the work, and doubling --cell a sixteenth. A longer --step${fewer ? " or fewer --replicates" : ""} helps too.`,
  );
}
