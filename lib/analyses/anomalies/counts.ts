/** Gathers the reducers' cells for a scan. */
import { T, X, Y } from "../../cube/cells.ts";
import type { CountedCube } from "../../cube/cube.ts";
import { type CubeJob, clockFor, placeKey, stepOf } from "../../cube/job.ts";
import { ownCells, reduce } from "../../cube/reduce.ts";
import { InputError } from "../../errors.ts";
import { wholeCount } from "../../findings/counting.ts";
import { DAY } from "../../input/values/calendar.ts";
import { LIMITS } from "../../limits.ts";
import type { Clock } from "../../time/clock.ts";
import { takeTurn } from "../../util/interruption.ts";
import { indexes } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";
import type { AnomaliesSettings } from "./command.ts";
import { daysIn } from "./lengths.ts";
import type { Counts } from "./study.ts";

export type ScanJob = CubeJob & { settings: AnomaliesSettings };

/** Below this many days, some day of the week comes only once. */
const TWO_WEEKS = 14;

export function adjustmentOf({ settings }: ScanJob, { steps }: CountedCube): "weekday" | "none" {
  const days = daysIn(settings.step);
  return settings.adjust ?? (days <= 1 && steps * days >= TWO_WEEKS - 1e-9 ? "weekday" : "none");
}

function strataOf(job: ScanJob, cube: CountedCube): Int32Array {
  const strata = new Int32Array(cube.steps);
  if (adjustmentOf(job, cube) === "none") return strata;
  const { startOf, length = DAY } = clockFor(job.settings) as Clock;
  const numbers = new Map<string, number>();
  for (const t of strata.keys()) {
    const start = startOf(cube.period[0] + t);
    const key = `${new Date(start).getUTCDay()} ${Math.floor((start - DAY * Math.floor(start / DAY)) / length)}`;
    strata[t] = numbers.get(key) ?? numbers.size;
    numbers.set(key, strata[t]);
  }
  if (numbers.size < cube.steps) return strata;
  throw new InputError(
    `--adjust weekday compares each step with the same one in other weeks, and the period has only ${counted(cube.steps, "step")} of ${stepOf(job.settings)}.`,
    "Use --adjust none, or a period of two weeks or more.",
  );
}

export async function countsOf(job: ScanJob, cube: CountedCube): Promise<Counts> {
  const strata = strataOf(job, cube);
  const places = new Map<number, { x: number; y: number; cells: number[] }>();
  let [events, cellCount] = [0, 0];
  for (const share of indexes(job.finished(reduce).count)) {
    for await (const cells of ownCells(job, share)) {
      const { words, stride } = cells;
      for (let at = 0; at < words.length; at += stride) {
        const count = wholeCount(cells.value(at), job.settings.weight);
        if (count === 0) continue;
        const key = placeKey(cube.extent, words[at + X], words[at + Y]);
        if (!places.has(key)) places.set(key, { x: words[at + X], y: words[at + Y], cells: [] });
        places.get(key)?.cells.push(words[at + T] - cube.period[0], count);
        events += count;
        cellCount++;
      }
      await takeTurn();
    }
  }
  if (events > LIMITS.scanEvents) {
    throw new InputError(
      `The scan would have ${counted(events, "event")}, and the limit is ${grouped(LIMITS.scanEvents)}.`,
      "Narrow the period with --start and --end, or the area with --bbox.",
    );
  }
  const ordered = [...places].sort(([a], [b]) => a - b).map(([, place]) => place);
  const cellStarts = new Int32Array(ordered.length + 1);
  const [cellSteps, cellEvents] = [new Int32Array(cellCount), new Int32Array(cellCount)];
  for (const [place, { cells }] of ordered.entries()) {
    let cell = cellStarts[place];
    for (let at = 0; at < cells.length; at += 2, cell++)
      [cellSteps[cell], cellEvents[cell]] = [cells[at], cells[at + 1]];
    cellStarts[place + 1] = cell;
  }
  const [xs, ys] = [Int32Array.from(ordered, ({ x }) => x), Int32Array.from(ordered, ({ y }) => y)];
  return { xs, ys, cellStarts, cellSteps, cellEvents, strata };
}
