import type { Job, Workspace } from "../analysis.ts";
import { InputError } from "../errors.ts";
import type { Needs } from "../input/table.ts";
import { DAY } from "../input/values/calendar.ts";
import { LIMITS } from "../limits.ts";
import { parseSpan, type Span } from "../options/quantities.ts";
import { type Clock, clockOf } from "../time/clock.ts";
import { counted, grouped } from "../util/words.ts";
import { type Longitudes, longitudesFor, type OffEarth } from "./earth.ts";
import type { Rounding } from "./scale/rounding.ts";
import type { Spacing } from "./scale/time-spacing.ts";
import type { CubeSettings } from "./settings.ts";

export type { CubeSettings };

/** The first and the last cell or step, both included. */
export type Axis = [first: number, last: number];

/** The bounds that are known before any row is read. The others will come from the data. */
export interface Frame {
  /** Cells; or, where places are zones, x is a zone's index and y is 0. */
  x?: Axis;
  y?: Axis;
  longitudes: Longitudes;
  /** The first and the last millisecond of the period. */
  from?: number;
  to?: number;
  /** Whether a bound of the period comes from the inputs' names. */
  named: boolean;
  /** About the zones file. */
  warnings?: string[];
}

export interface Extent {
  x: Axis;
  y: Axis;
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
  /** Of longitudes and latitudes, where places are cells. */
  roundings?: Rounding[];
}

export type CubeJob<S extends CubeSettings = CubeSettings> = Job<S, Frame, MapReport>;

/** With no `--step`, mappers count by days until the times prove to be months or years. */
export function stepOf({ step = "1d" }: CubeSettings): string {
  return step;
}

export function cubeNeeds(settings: CubeSettings): Needs {
  const { zones, step, start, end } = settings;
  const time = step !== "all" || start !== undefined || end !== undefined;
  const edges = [
    parseSpan(start)?.first ?? 0,
    (parseSpan(end)?.last ?? -1) + 1,
    clockOf(stepOf(settings))?.length ?? 0,
  ];
  const wholeDays = edges.every((edge) => edge % DAY === 0);
  return {
    place: zones === undefined ? "coordinates" : "zone",
    degrees: true,
    time,
    wholeDays,
    ownPeriod: true,
    records: false,
  };
}

export function clockFor(settings: CubeSettings): Clock | undefined {
  return clockOf(stepOf(settings), parseSpan(settings.start)?.first);
}

export function lengthOf([first, last]: Axis): number {
  return last - first + 1;
}

export async function prepareFrame(job: Workspace<CubeSettings>): Promise<Frame> {
  const { settings } = job;
  const names = (await job.tables()).map(({ name }) => name);
  const frame: Frame = { ...(await areaOf(job)), ...periodOf(settings, names), longitudes: longitudesFor(settings) };
  const clock = clockFor(settings);
  const known = clock && frame.from !== undefined && frame.to !== undefined;
  const t: Axis = known ? [clock.stepOf(frame.from as number), clock.stepOf(frame.to as number)] : [0, 0];
  checkSize({ x: frame.x ?? [0, 0], y: frame.y ?? [0, 0], t });
  return frame;
}

async function areaOf(job: Workspace<CubeSettings>): Promise<Pick<Frame, "x" | "y" | "warnings">> {
  const { zones, bbox, cell } = job.settings;
  if (zones !== undefined) return (await import("./zone-places.ts")).prepareZonePlaces(job);
  if (!bbox) return {};
  const [west, south, east, north] = bbox.map((degrees) => Math.floor(degrees / cell));
  return { x: [west, east], y: [south, north] };
}

function periodOf({ start, end, step }: CubeSettings, names: string[]): Pick<Frame, "from" | "to" | "named"> {
  const given = { from: parseSpan(start)?.first, to: parseSpan(end)?.last };
  const months = step === "all" ? undefined : monthsNamed(names);
  const from = given.from ?? months?.first;
  const to = given.to ?? months?.last;
  if (from !== undefined && to !== undefined && from > to) return { ...given, named: false };
  return { from, to, named: from !== given.from || to !== given.to };
}

/** The months of TLC's file names, if every input has one. */
function monthsNamed(names: string[]): Span | undefined {
  const span = { first: Number.POSITIVE_INFINITY, last: Number.NEGATIVE_INFINITY };
  for (const name of names) {
    const month = parseSpan([...name.matchAll(/_tripdata_(\d{4}-\d\d)(?!\d)/gi)].at(-1)?.[1]);
    if (!month) return undefined;
    span.first = Math.min(span.first, month.first);
    span.last = Math.max(span.last, month.last);
  }
  return span;
}

export function checkSize({ x, y, t }: Extent): void {
  if (lengthOf(t) > LIMITS.steps) {
    throw new InputError(
      `The period has ${counted(lengthOf(t), "step")}, and the limit is ${grouped(LIMITS.steps)}.`,
      "Use a longer --step, or narrow the period with --start and --end.",
    );
  }
  if (lengthOf(x) * lengthOf(y) * lengthOf(t) > LIMITS.cells) {
    throw new InputError(
      `The cube would be ${[x, y, t].map((axis) => grouped(lengthOf(axis))).join(" × ")} cells, too many to count.`,
      "Use a larger --cell or --step, or a smaller --bbox.",
    );
  }
}

/** One number for a place of the extent, in the order of x, then y. */
export function placeKey({ x: columns, y: rows }: Extent, x: number, y: number): number {
  return (x - columns[0]) * (rows[1] - rows[0] + 1) + (y - rows[0]);
}
