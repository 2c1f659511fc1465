/** Warns of a cube that is mostly one empty gap, whose cells lower the mean and so raise every score. */
import { counted } from "../../../util/words.ts";
import { boxFlag, endFlag, shortTime, startFlag } from "../bound-flags.ts";
import type { Clock } from "../clock.ts";
import { type CubeSettings, clockFor, type Extent, lengthOf } from "../frame.ts";
import { type Half, type Halves, joinHalves } from "./halves.ts";

const MOSTLY = 0.9;
const EFFECT = "Empty cells count, so they raise every z.";

/** `reports` holds each reducer's halves. */
export function gapWarnings(reports: Halves[], extent: Extent, settings: CubeSettings): string[] {
  const [x, y, t] = (["x", "y", "t"] as const).map((axis) =>
    [0, 1].map((side) => joinHalves(reports.map((halves) => halves[axis][side]))),
  );
  const clock = clockFor(settings);
  const isBox = settings.zones === undefined && settings.studyArea === "box";
  return [clock && periodGap(t, extent, clock), isBox && boxGap({ x, y }, extent, settings.cell)].flatMap(
    (warning) => warning || [],
  );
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
  const flags = `${startFlag(clock, t[0])} ${endFlag(clock, t[1])}`;
  return `Most of the period has no event. ${EFFECT} For just the part that has, use ${flags}.`;
}

function boxGap(halves: Record<"x" | "y", Half[]>, extent: Extent, cell: number): string | undefined {
  for (const axis of ["x", "y"] as const) {
    if (shareBetween(halves[axis], extent, axis) < MOSTLY) continue;
    const [fewer, more] = halves[axis].toSorted((a, b) => a.events - b.events);
    return (
      `Most of the area is one empty gap from ${axis === "x" ? "west to east" : "south to north"}. ${EFFECT} ` +
      `To leave out the ${counted(fewer.events, "event")} on its far side, use ${boxFlag(more, cell)}.`
    );
  }
  const all = joinHalves(halves.x);
  const places = ({ x, y }: Extent): number => lengthOf(x) * lengthOf(y);
  if (places(all) > (1 - MOSTLY) * places(extent)) return undefined;
  return `Most of the area has no event. ${EFFECT} For just the part that has, use ${boxFlag(all, cell)}.`;
}
