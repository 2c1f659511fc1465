/** Warns of a cube that is mostly empty gaps, whose cells lower the mean and so raise every score. */

import { type Axis, type Grid, lengthOf, type Squares } from "../../grids/grid.ts";
import type { Clock } from "../../time/clock.ts";
import { sum } from "../../util/numbers.ts";
import type { TallyEntries } from "../../util/tally.ts";
import { counted } from "../../util/words.ts";
import { boxFlag, endFlag, shortTime, startFlag } from "../bound-flags.ts";
import { clockFor, type Extent } from "../job.ts";
import type { CubeSettings } from "../settings.ts";
import { type Half, type Halves, joinHalves } from "./halves.ts";

const AXES = ["x", "y", "t"] as const;
const MOSTLY = 0.9;
/** The share of the events that must lie together for the others to be outliers. */
const BULK = 0.8;
const EFFECT = "Empty cells count, so they raise every z.";

/** What is needed of a cube. `bulk` is the `bulkOf` each axis. */
interface Spread {
  extent: Extent;
  bulk: Extent;
  grid: Grid;
}

/** `halves` has each reducer's. */
export function gapWarnings(
  halves: Halves[],
  { extent, bulk, grid: { squares } }: Spread,
  settings: CubeSettings,
): string[] {
  const [x, y, t] = AXES.map((axis) => [0, 1].map((side) => joinHalves(halves.map((each) => each[axis][side]))));
  const isSlim = (axis: keyof Extent): boolean => lengthOf(bulk[axis]) <= (1 - MOSTLY) * lengthOf(extent[axis]);
  const outliers = (what: string, flags: string): string =>
    `Most of the ${what} is empty gaps between the bulk of the events and a few far from it. ${EFFECT} ` +
    `For just the bulk, use ${flags}.`;
  const warnings: (string | false)[] = [];
  const clock = clockFor(settings);
  if (clock && !settings.cycle) {
    warnings.push(periodGap(t, extent, clock) ?? (isSlim("t") && outliers("period", periodFlags(bulk.t, clock))));
  }
  if (squares && settings.mask === undefined && settings.studyArea === "box") {
    warnings.push(
      boxGap({ x, y }, extent, squares) ?? ((isSlim("x") || isSlim("y")) && outliers("area", boxFlag(bulk, squares))),
    );
  }
  return warnings.filter((warning) => warning !== false);
}

/** The stretch between long gaps that holds nearly all events. Where there is none, the whole axis. */
export function bulkOf({ keys, totals }: TallyEntries, axis: Axis): Axis {
  const stretches: { span: Axis; events: number }[] = [];
  for (const [index, key] of keys.entries()) {
    if (key < axis[0] || key > axis[1]) continue;
    const last = stretches.at(-1);
    if (last && key - last.span[1] - 1 < (1 - MOSTLY) * lengthOf(axis)) {
      last.span[1] = key;
      last.events += totals[index];
    } else stretches.push({ span: [key, key], events: totals[index] });
  }
  const all = sum(stretches.map(({ events }) => events));
  return stretches.find(({ events }) => events >= BULK * all)?.span ?? axis;
}

function periodFlags([first, last]: Axis, clock: Clock): string {
  return `${startFlag(clock, first)} ${endFlag(clock, last)}`;
}

function shareBetween([low, high]: Half[], extent: Extent, axis: keyof Extent): number {
  return low.events > 0 && high.events > 0 ? (high[axis][0] - low[axis][1] - 1) / lengthOf(extent[axis]) : 0;
}

function periodGap(halves: Half[], extent: Extent, clock: Clock): string | undefined {
  const [early, late] = halves;
  if (shareBetween(halves, extent, "t") >= MOSTLY) {
    const [from, to] = [early.t[1] + 1, late.t[0]].map((step) => shortTime(clock.startOf(step)));
    const remedy =
      late.events >= early.events
        ? `${counted(early.events, "event")} before it, use ${startFlag(clock, late.t[0])}`
        : `${counted(late.events, "event")} after it, use ${endFlag(clock, early.t[1])}`;
    return `Most of the period is one empty gap, from ${from} until ${to}. ${EFFECT} To leave out the ${remedy}.`;
  }
  const { t } = joinHalves(halves);
  if (lengthOf(t) > (1 - MOSTLY) * lengthOf(extent.t)) return undefined;
  return `Most of the period has no event. ${EFFECT} For just the part that has, use ${periodFlags(t, clock)}.`;
}

function boxGap(halves: Record<"x" | "y", Half[]>, extent: Extent, squares: Squares): string | undefined {
  for (const axis of ["x", "y"] as const) {
    if (shareBetween(halves[axis], extent, axis) < MOSTLY) continue;
    const [fewer, more] = halves[axis].toSorted((a, b) => a.events - b.events);
    return (
      `Most of the area is one empty gap from ${axis === "x" ? "west to east" : "south to north"}. ${EFFECT} ` +
      `To leave out the ${counted(fewer.events, "event")} on its far side, use ${boxFlag(more, squares)}.`
    );
  }
  const all = joinHalves(halves.x);
  const places = ({ x, y }: Extent): number => lengthOf(x) * lengthOf(y);
  if (places(all) > (1 - MOSTLY) * places(extent)) return undefined;
  return `Most of the area has no event. ${EFFECT} For just the part that has, use ${boxFlag(all, squares)}.`;
}
