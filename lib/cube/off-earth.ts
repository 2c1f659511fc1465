/** Rows whose coordinates are beyond those of any place, which may also be longitudes from 0 to 360. */
import { ANY_LONGITUDES, isOnEarth, type Longitudes } from "../space/earth.ts";
import { sum } from "../util/numbers.ts";
import type { TallyEntries } from "../util/tally.ts";
import { counted } from "../util/words.ts";

export interface OffEarth {
  rows: number;
  /** The greatest of them, which is the same for any order of the rows. */
  example?: [lon: number, lat: number];
  /** Those that would be places if longitudes ran on to −360 and to 360: how many, and the least magnitude. */
  past: Record<"west" | "east", { rows: number; nearest: number }>;
}

/** In degrees: events either side of 180° that are this close are one region. */
const NEAR = 30;

export function noneOffEarth(): OffEarth {
  return { rows: 0, past: { west: { rows: 0, nearest: 360 }, east: { rows: 0, nearest: 360 } } };
}

export function noteOffEarth(off: OffEarth, lon: number, lat: number): void {
  off.rows++;
  keepGreater(off, [lon, lat]);
  if (!isOnEarth(lon, lat, ANY_LONGITUDES)) return;
  const past = off.past[lon < 0 ? "west" : "east"];
  past.rows++;
  past.nearest = Math.min(past.nearest, Math.abs(lon));
}

function keepGreater(off: OffEarth, point: OffEarth["example"]): void {
  if (point && (!off.example || (point[0] - off.example[0] || point[1] - off.example[1]) > 0)) off.example = point;
}

export function offEarthIn(reports: { offEarth: OffEarth }[]): OffEarth {
  const all = noneOffEarth();
  for (const { offEarth } of reports) {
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
 * 180° are the most, or lie next to the others. Undefined for any other column. `others` are the events within 180°, by
 * columns of `width` degrees.
 */
export function widerLongitudes({ past }: OffEarth, others: TallyEntries, width: number): Longitudes | undefined {
  const side = past.east.rows >= past.west.rows ? "east" : "west";
  const magnitudes = others.keys.map((x) => (side === "east" ? x : -x) * width).sort();
  if (magnitudes[0] < 0) return undefined;
  const isNear = past[side].nearest - (magnitudes.at(-1) ?? 0) <= NEAR + width;
  if (!isNear && past[side].rows <= sum(others.totals)) return undefined;
  return side === "east" ? [-180, 360] : [-360, 180];
}

export function offEarthWarnings(reports: { offEarth: OffEarth }[]): string[] {
  const { rows, example, past } = offEarthIn(reports);
  if (!example) return [];
  const remedy =
    past.west.rows + past.east.rows > 0
      ? " If longitudes past 180° are meant as places, give a --bbox that reaches them."
      : "";
  return [
    `Skipped ${counted(rows, "row")} with coordinates that are not on the Earth, such as ${example.join(",")}.${remedy}`,
  ];
}
