import { type Cells, T, X, Y } from "../cells.ts";
import type { Axis, Extent } from "../frame.ts";

/** The events on one side of the middle of an axis, and the least extent that holds them. */
export interface Half extends Extent {
  events: number;
}

/** For each axis, its lower and its upper half. A gap of more than half an axis must lie between the two. */
export type Halves = Record<keyof Extent, [Half, Half]>;

/** Beyond any cell, and unlike Infinity it survives JSON. */
const FAR = 2 ** 31;

export function emptyHalves(): Halves {
  const half = (): Half => ({ events: 0, x: [FAR, -FAR], y: [FAR, -FAR], t: [FAR, -FAR] });
  return { x: [half(), half()], y: [half(), half()], t: [half(), half()] };
}

/** A place's cells must lie together. Halves of space keep track of x and y, and those of time of t. */
export function addToHalves(halves: Halves, cells: Cells, extent: Extent): void {
  const { words, stride } = cells;
  const [x, y, t] = [extent.x, extent.y, extent.t].map(([first, last]) => (first + last) / 2);
  let [column, row] = [halves.x[0], halves.y[0]];
  for (let at = 0; at < words.length; at += stride) {
    if (cells.beginsPlace(at)) {
      column = halves.x[words[at + X] > x ? 1 : 0];
      row = halves.y[words[at + Y] > y ? 1 : 0];
      widen(column.x, words[at + X]);
      widen(column.y, words[at + Y]);
      widen(row.x, words[at + X]);
      widen(row.y, words[at + Y]);
    }
    const steps = halves.t[words[at + T] > t ? 1 : 0];
    const events = cells.events(at);
    widen(steps.t, words[at + T]);
    steps.events += events;
    column.events += events;
    row.events += events;
  }
}

function widen(axis: Axis, index: number): void {
  if (index < axis[0]) axis[0] = index;
  if (index > axis[1]) axis[1] = index;
}

export function joinHalves(halves: Half[]): Half {
  return halves.reduce((a, b) => {
    const along = (axis: keyof Extent): Axis => [Math.min(a[axis][0], b[axis][0]), Math.max(a[axis][1], b[axis][1])];
    return { events: a.events + b.events, x: along("x"), y: along("y"), t: along("t") };
  });
}
