/** The flags that bound a cube at given cells and steps, for messages to advise. */
import type { Area, Squares } from "../grids/grid.ts";
import { DAY } from "../input/values/calendar.ts";
import { type Clock, isoTime } from "../time/clock.ts";

/** By the centres of the outermost cells, since a number on an edge may fall to either side. */
export function boxFlag(area: Area, { centresOf }: Squares): string {
  return `--bbox ${centresOf(area).join(",")}`;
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
