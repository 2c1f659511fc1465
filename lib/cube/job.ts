/** What the steps of a cube's job share. */
import type { Job } from "../analysis.ts";
import { type Area, type Axis, BUCKETS, type Grid, type GridPlan, type Places } from "../grids/grid.ts";
import { openGrid } from "../grids/index.ts";
import { parseSpan } from "../options/quantities.ts";
import { type Clock, clockOf, splitClock } from "../time/clock.ts";
import { CYCLES, type Cycle, cycleOf } from "../time/cycle.ts";
import type { OffEarth } from "./off-earth.ts";
import type { Rounding } from "./scale/rounding.ts";
import type { Spacing } from "./scale/time-spacing.ts";
import type { CubeSettings } from "./settings.ts";

/** What is known before events are counted. The other bounds will come from the data. */
export interface CubePlan {
  /** Mappers may first sample the events for `auto`, and may count them again once all have been seen. */
  pass: "sample" | "count" | "recount";
  grid: GridPlan;
  /** The first and the last millisecond of the period. */
  from?: number;
  to?: number;
  /** Whether a bound of the period comes from the inputs' names. */
  named: boolean;
  /** What `auto` chose, and whether no scale met its rule. */
  chosen?: { cell?: string; step?: string; isSparse: boolean };
}

export interface Extent extends Area {
  t: Axis;
}

export interface MapReport {
  skipped: Record<"missingLocation" | "unknownZone" | "outsideArea" | "outsidePeriod", number>;
  /** Events that went into cells. */
  events: number;
  /** The first event outside the area and the first outside the period, to explain an empty cube. */
  outside: { point?: [lon: number, lat: number]; time?: number; zone?: string };
  /** Counted under `missingLocation` too. */
  offEarth: OffEarth;
  spacing?: Spacing;
  /** With a cycle, the earliest time and the latest. */
  span?: Axis;
  /** Of longitudes and latitudes, where places are cells. */
  roundings?: Rounding[];
}

export type CubeJob<S extends CubeSettings = CubeSettings> = Job<S, CubePlan, MapReport>;

/** A mapper's sections are its cells by bucket, then three with the events along each axis that has no bounds yet. */
export const MARGINS = BUCKETS;
/** The next has the events by degree, where the grid's own margins do not tell where they lie. */
export const BY_DEGREE = MARGINS + 3;
/** The next two have the labels of `--names`, and the events themselves. */
export const LABELS = BY_DEGREE + 1;
export const EVENT_LIST = LABELS + 1;

/** A run with more events has no list of them. */
export const MOST_LISTED = 250_000;

/** Whether mappers list the events as they count. Kept counts have a list in case a later analysis reads it. */
export function listsEvents({ settings, prepared, keepsCounts }: CubeJob): boolean {
  const { zones, step, cycle, readsEvents } = settings;
  // With zones, an event may have no coordinates.
  if (prepared.pass === "sample" || zones !== undefined) return false;
  return readsEvents === true || (keepsCounts && step !== "all" && cycle === undefined);
}

/** With no `--step`, mappers count by days until the times prove to be months or years. */
export function stepOf({ step, cycle }: CubeSettings): string {
  return step ?? (cycle ? CYCLES[cycle].usual : "1d");
}

export function cycleFor(settings: CubeSettings): Cycle | undefined {
  return settings.cycle && cycleOf(settings.cycle, stepOf(settings));
}

/** Steps as mappers count them, before any cycle folds them. */
export function clockFor(settings: CubeSettings): Clock | undefined {
  if (settings.splitAt !== undefined) return splitClock(settings.splitAt);
  return cycleFor(settings)?.clock ?? clockOf(stepOf(settings), parseSpan(settings.start)?.first);
}

export function gridOf(job: CubeJob): Promise<Grid> {
  return openGrid(job, job.prepared.grid);
}

export function placesOf(job: CubeJob, area: Area): Promise<Places> {
  return job.cached("places", async () => (await gridOf(job)).placesIn(area));
}

/** One number for a place of an area, in the order of x, then y. */
export function placeKey({ x: columns, y: rows }: Area, x: number, y: number): number {
  return (x - columns[0]) * (rows[1] - rows[0] + 1) + (y - rows[0]);
}
