import type { Axis } from "../../grids/grid.ts";
import type { Extent } from "../job.ts";

/** The events on one side of the middle of an axis, and the least extent that holds them. */
export interface Half extends Extent {
  events: number;
}

/** For each axis, its lower and its upper half. A gap of more than half an axis must lie between the two. */
export type Halves = Record<keyof Extent, [Half, Half]>;

/** Beyond any cell, and unlike Infinity it survives JSON. */
const FAR = 2 ** 31;

export function emptyHalves(): [Half, Half] {
  const half = (): Half => ({ events: 0, x: [FAR, -FAR], y: [FAR, -FAR], t: [FAR, -FAR] });
  return [half(), half()];
}

/** Halves of space keep track of x and y. */
export function addPlace(halves: Omit<Halves, "t">, extent: Extent, x: number, y: number, events: number): void {
  addToHalf(halves.x[sideOf(x, extent.x)], x, y, events);
  addToHalf(halves.y[sideOf(y, extent.y)], x, y, events);
}

/** Halves of time keep track of t. */
export function halvesOfTime(eventsByStep: Float64Array, period: Axis): [Half, Half] {
  const halves = emptyHalves();
  for (let step = 0; step < eventsByStep.length; step++) {
    if (eventsByStep[step] === 0) continue;
    const t = period[0] + step;
    const half = halves[sideOf(t, period)];
    widen(half.t, t);
    half.events += eventsByStep[step];
  }
  return halves;
}

function sideOf(index: number, axis: Axis): 0 | 1 {
  return 2 * index > axis[0] + axis[1] ? 1 : 0;
}

function addToHalf(half: Half, x: number, y: number, events: number): void {
  widen(half.x, x);
  widen(half.y, y);
  half.events += events;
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
