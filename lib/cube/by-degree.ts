/** Events by half a degree of longitude and a degree of latitude: where they lie, whatever the grid and the rows' order. */

import type { Batch } from "../events/batch.ts";
import type { Point } from "../options/quantities.ts";
import type { Longitudes } from "../space/earth.ts";
import { meanCentre, wholeDegrees } from "../space/sphere.ts";
import { withRoom } from "../util/bytes.ts";
import { sum } from "../util/numbers.ts";
import { Tally, type TallyEntries } from "../util/tally.ts";

export const COLUMN_WIDTH = 0.5;
const ROWS = 181;

/** From 360° west to 360° east. */
const COLUMNS = 720 / COLUMN_WIDTH + 1;
const NOWHERE = COLUMNS * ROWS;
const FIRST_KEY = (-360 / COLUMN_WIDTH) * ROWS;

export class DegreeCounter {
  readonly #counts = new Float64Array(NOWHERE + 1);
  #indexes = new Int32Array();
  /** The indexes of the counts that are not 0. */
  readonly #used: number[] = [];

  add({ length, lon, lat }: Pick<Batch, "length" | "lon" | "lat">): void {
    this.#indexes = withRoom(this.#indexes, length);
    const indexes = this.#indexes.subarray(0, length);
    findIndexes(lon, lat, indexes);
    countAll(indexes, this.#counts, this.#used);
  }

  get tally(): Tally {
    const tally = new Tally();
    for (const at of this.#used) if (at !== NOWHERE) tally.add(at + FIRST_KEY, this.#counts[at]);
    return tally;
  }
}

/** Each event's index among the counts. One with no place gets the last. */
function findIndexes(lon: Float64Array, lat: Float64Array, indexes: Int32Array): void {
  const [perDegree, rows, firstKey, nowhere] = [(1 / COLUMN_WIDTH) | 0, ROWS | 0, FIRST_KEY | 0, NOWHERE | 0];
  for (let row = 0; row < indexes.length; row++) {
    const x = lon[row];
    const y = lat[row];
    const isPlace = Math.abs(x) <= 360 && Math.abs(y) <= 90 && (x !== 0 || y !== 0);
    indexes[row] = isPlace
      ? Math.imul(Math.floor(x * perDegree), rows) + (Math.floor(y + 90.5) | 0) - firstKey
      : nowhere;
  }
}

function countAll(indexes: Int32Array, counts: Float64Array, used: number[]): void {
  for (let row = 0; row < indexes.length; row++) if (counts[indexes[row]]++ === 0) used.push(indexes[row]);
}

function tilesOf(tally: Tally, [west, east]: Longitudes): { column: number; lat: number; events: number }[] {
  const { keys, totals } = tally.entries();
  const tiles = Array.from(keys, (key, index) => {
    const column = Math.floor(key / ROWS);
    return { column, lat: key - column * ROWS - 90, events: totals[index] };
  });
  return tiles.filter(({ column }) => column * COLUMN_WIDTH >= west && column * COLUMN_WIDTH < east);
}

export function byColumn(tally: Tally, longitudes: Longitudes): TallyEntries {
  const columns = new Tally();
  for (const { column, events } of tilesOf(tally, longitudes)) columns.add(column, events);
  return columns.entries();
}

/** In whole degrees: the point that most events round to, or if there is none their mean. */
export function centreOf(tally: Tally, longitudes: Longitudes): Point {
  const points = new Map<string, [lon: number, lat: number, events: number]>();
  for (const { column, lat, events } of tilesOf(tally, longitudes)) {
    const point = wholeDegrees((column + 0.5) * COLUMN_WIDTH, lat);
    points.set(String(point), [...point, events + (points.get(String(point))?.[2] ?? 0)]);
  }
  const all = sum(Array.from(points.values(), ([, , events]) => events));
  const most = [...points.values()].find(([, , events]) => 2 * events > all);
  return most ? [most[0], most[1]] : meanCentre(points.values());
}
