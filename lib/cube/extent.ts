import type { Axis, Grid, Squares } from "../grids/grid.ts";
import { METRES_PER_DEGREE } from "../space/earth.ts";
import { isoTime } from "../time/clock.ts";
import { viewAs } from "../util/bytes.ts";
import { sum } from "../util/numbers.ts";
import { Tally, type TallyEntries } from "../util/tally.ts";
import { counted, listed } from "../util/words.ts";
import { boxFlag, endFlag, startFlag } from "./bound-flags.ts";
import { T, X, Y } from "./cells.ts";
import { wholeCycles } from "./fold.ts";
import { type CubeJob, clockFor, cycleFor, type Extent, gridOf, MARGINS } from "./job.ts";
import { emptyCubeError } from "./no-events.ts";
import { checkSize } from "./plan.ts";
import { bulkOf } from "./scale/gaps.ts";

export interface Bounds {
  extent: Extent;
  /** The part of the extent that holds nearly all events. */
  bulk: Extent;
  /** The steps as the mappers counted them. They are `extent.t` unless they are folded onto a cycle or onto one. */
  period: Axis;
}

/** The cube's bounds: those that were given, and the rest from the events along each axis. */
export async function settleExtent(job: CubeJob): Promise<Bounds> {
  const reports = await job.mapped.reports();
  if (reports.every(({ events }) => events === 0)) throw await emptyCubeError(job, reports);
  const margins = await marginsOf(job);
  const { grid, from, to } = job.prepared;
  const { x, y } = grid.area ?? {};
  const clock = clockFor(job.settings);
  const fenced = (axis: number): Axis => withinFences(margins[axis]);
  const stepOr = (time: number | undefined, end: 0 | 1): number =>
    clock ? (time === undefined ? fenced(T)[end] : clock.stepOf(time)) : 0;
  const extent: Extent = { x: x ?? fenced(X), y: y ?? fenced(Y), t: clock?.steps ?? [stepOr(from, 0), stepOr(to, 1)] };
  checkSize((await gridOf(job)).squares ? extent : { ...extent, x: [0, 0], y: [0, 0] });
  const bulk = { x: bulkOf(margins[X], extent.x), y: bulkOf(margins[Y], extent.y), t: bulkOf(margins[T], extent.t) };
  const cycle = cycleFor(job.settings);
  if (cycle) wholeCycles(cycle, extent.t);
  const folded = job.settings.overPeriod ? 1 : cycle?.steps;
  return { extent: folded ? { ...extent, t: [0, folded - 1] } : extent, bulk, period: extent.t };
}

/**
 * The events by x, by y and by t, and none for an axis whose bounds were given. A mapper's three lie side by side, so
 * one request reads them.
 */
async function marginsOf(job: CubeJob): Promise<TallyEntries[]> {
  const tallies = [X, Y, T].map(() => new Tally());
  for await (const { section, bytes } of job.mapped.blocks(MARGINS, MARGINS + tallies.length)) {
    tallies[section - MARGINS].addPairs(viewAs(Float64Array, bytes));
  }
  return tallies.map((tally) => tally.entries());
}

/**
 * The occupied part of an axis without its strays. The middle 99 % of the events span some width, and a stray is more
 * than that width beyond them.
 */
function withinFences({ keys, totals }: TallyEntries): Axis {
  const events = sum(totals);
  function reaching(perMille: number): number {
    let index = 0;
    for (let reached = totals[0]; reached * 1000 < events * perMille; reached += totals[index]) index++;
    return keys[index];
  }
  const [low, high] = [reaching(5), reaching(995)];
  const width = high - low + 1;
  const kept = keys.filter((key) => key >= low - width && key <= high + width);
  return [kept[0], kept[kept.length - 1]];
}

/** Says how many strays there were, how far they reach (`reach` holds the cube too), and which flags keep them. */
export function strayWarning(
  job: CubeJob,
  { squares, side = 0 }: Grid,
  strays: number,
  { extent, reach }: Record<"extent" | "reach", Extent>,
): string {
  const where = job.prepared.grid.crs ? distanceBeyond(extent, reach, side) : degreesBeyond(extent, reach, squares);
  const flags: string[] = [];
  if (squares && where.length > 0) flags.push(boxFlag(reach, squares));
  const clock = clockFor(job.settings);
  for (const [end, flag] of [[0, startFlag] as const, [1, endFlag] as const]) {
    if (!clock || reach.t[end] === extent.t[end]) continue;
    where.push(isoTime(clock.startOf(reach.t[end])).slice(0, 10));
    flags.push(flag(clock, reach.t[end]));
  }
  return (
    `Skipped ${counted(strays, "stray event")} far from the rest, out to ${listed(where)}. ` +
    `To keep ${strays === 1 ? "it" : "them"}, pass ${flags.join(" ")}.`
  );
}

function degreesBeyond(extent: Extent, reach: Extent, squares?: Squares): string[] {
  const centres = squares?.centresOf(reach) ?? [];
  return (["x", "y"] as const).flatMap((axis, at) => {
    const ends = [0, 1].filter((end) => reach[axis][end] !== extent[axis][end]);
    const degrees = ends.map((end) => String(centres[2 * end + at]));
    return ends.length > 0 ? `${axis === "x" ? "longitude" : "latitude"} ${listed(degrees)}` : [];
  });
}

/** A projection's rows and columns have no one longitude or latitude. `side` is in degrees. */
function distanceBeyond(extent: Extent, reach: Extent, side: number): string[] {
  const cells = (["x", "y"] as const).flatMap((axis) =>
    [0, 1].map((end) => Math.abs(reach[axis][end] - extent[axis][end])),
  );
  const km = (Math.max(...cells) * side * METRES_PER_DEGREE) / 1000;
  return km > 0 ? [`about ${Number(km.toPrecision(2))} km beyond the area`] : [];
}
