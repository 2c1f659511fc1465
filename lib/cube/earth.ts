/** Which coordinates are places. Numbers such as 999.9999 stand for none, and so does 0,0. */
import { sum } from "../util/numbers.ts";
import { counted } from "../util/words.ts";
import { X } from "./cells.ts";
import type { Axis, CubeJob, CubeSettings } from "./frame.ts";
import { MARGINS } from "./places.ts";
import { Tally } from "./tally.ts";

/** The least and the greatest longitude of a place. */
export type Longitudes = [west: number, east: number];

/** Rows whose coordinates are beyond those of any place. */
export interface OffEarth {
  rows: number;
  /** The greatest of them, which is the same for any order of the rows. */
  example?: [lon: number, lat: number];
  /** Those that would be places if longitudes ran on to −360 and to 360: how many, and the least magnitude. */
  past: Record<"west" | "east", { rows: number; nearest: number }>;
}

/** In degrees: events either side of 180° that are this close are one region. */
const NEAR = 30;

/** Cells run on past 180° only where `--bbox` does, or the data turn out to. Zones match longitudes modulo 360. */
export function longitudesFor({ zones, bbox: [west, , east] = [0, 0, 0, 0] }: CubeSettings): Longitudes {
  if (zones !== undefined) return [-360, 360];
  return [west < -180 ? -360 : -180, east > 180 ? 360 : 180];
}

export function isOnEarth(lon: number, lat: number, longitudes: Longitudes): boolean {
  return lon >= longitudes[0] && lon <= longitudes[1] && lat >= -90 && lat <= 90;
}

export function isPlace(lon: number, lat: number, longitudes: Longitudes): boolean {
  return isOnEarth(lon, lat, longitudes) && (lon !== 0 || lat !== 0);
}

/** The cells that lie wholly on the Earth, along x and y. */
export function cellsOnEarth([west, east]: Longitudes, size: number): Axis[] {
  const within = (least: number, most: number): Axis => [Math.floor(least / size) + 1, Math.floor(most / size) - 1];
  return [within(west, east), within(-90, 90)];
}

export function noneOffEarth(): OffEarth {
  return { rows: 0, past: { west: { rows: 0, nearest: 360 }, east: { rows: 0, nearest: 360 } } };
}

export function noteOffEarth(off: OffEarth, lon: number, lat: number): void {
  off.rows++;
  keepGreater(off, [lon, lat]);
  if (!isOnEarth(lon, lat, [-360, 360])) return;
  const past = off.past[lon < 0 ? "west" : "east"];
  past.rows++;
  past.nearest = Math.min(past.nearest, Math.abs(lon));
}

function keepGreater(off: OffEarth, point: OffEarth["example"]): void {
  if (point && (!off.example || (point[0] - off.example[0] || point[1] - off.example[1]) > 0)) off.example = point;
}

async function offEarthIn(job: CubeJob): Promise<OffEarth> {
  const all = noneOffEarth();
  for (const { offEarth } of await job.mapped.reports()) {
    all.rows += offEarth.rows;
    keepGreater(all, offEarth.example);
    for (const side of ["west", "east"] as const) {
      all.past[side].rows += offEarth.past[side].rows;
      all.past[side].nearest = Math.min(all.past[side].nearest, offEarth.past[side].nearest);
    }
  }
  return all;
}

/**
 * The longitudes of a column that runs from 0 to 360, or to −360. All its values then have one sign, and those past
 * 180° are the most, or lie next to the others. Undefined for any other column.
 */
export async function widerLongitudes(job: CubeJob): Promise<Longitudes | undefined> {
  const { past } = await offEarthIn(job);
  if (job.prepared.x || past.west.rows + past.east.rows === 0) return undefined;
  const { keys, totals } = (await Tally.merge(job.mapped.blocks(MARGINS + X))).entries();
  const others = sum(totals);
  const side = past.east.rows >= past.west.rows ? "east" : "west";
  const magnitudes = keys.map((x) => (side === "east" ? x : -x) * job.settings.cell).sort();
  if (magnitudes[0] < 0) return undefined;
  const isNear = past[side].nearest - (magnitudes.at(-1) ?? 0) <= NEAR + job.settings.cell;
  if (!isNear && past[side].rows <= others) return undefined;
  return side === "east" ? [-180, 360] : [-360, 180];
}

export async function offEarthWarnings(job: CubeJob): Promise<string[]> {
  const { rows, example, past } = await offEarthIn(job);
  if (!example) return [];
  const remedy =
    past.west.rows + past.east.rows > 0
      ? " If longitudes past 180° are meant as places, give a --bbox that reaches them."
      : "";
  return [
    `Skipped ${counted(rows, "row")} with coordinates that are not on the Earth, such as ${example.join(",")}.${remedy}`,
  ];
}
