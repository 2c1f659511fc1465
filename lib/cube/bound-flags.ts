/** The flags that bound a cube at given cells and steps, for messages to advise. */
import { DAY } from "../input/values/calendar.ts";
import { type Clock, isoTime } from "../time/clock.ts";
import { clamp } from "../util/numbers.ts";
import type { Extent } from "./frame.ts";
import { degrees } from "./places.ts";

/** By the centres of the outermost cells, since a number on an edge may fall to either side. */
export function boxFlag({ x, y }: Pick<Extent, "x" | "y">, cell: number): string {
  const corner = (end: 0 | 1): number[] => [
    centreWithin(x[end], cell, Math.min(Math.abs(x[end]), Math.abs(x[end] + 1)) * cell > 180 ? 360 : 180),
    centreWithin(y[end], cell, 90),
  ];
  return `--bbox ${[...corner(0), ...corner(1)].join(",")}`;
}

function centreWithin(index: number, cell: number, limit: number): number {
  return clamp(degrees(index + 0.5, cell), -limit, limit);
}

export function startFlag(clock: Clock, step: number): string {
  return `--start ${shortTime(clock.startOf(step))}`;
}

export function endFlag(clock: Clock, step: number): string {
  const next = clock.startOf(step + 1);
  return `--end ${next % DAY === 0 ? shortTime(next - DAY) : isoTime(next - 1)}`;
}

/** Without the time of day at midnight. */
export function shortTime(time: number): string {
  return isoTime(time).replace(/T00:00:00$|:00$/, "");
}
