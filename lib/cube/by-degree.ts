/** Events by half a degree of longitude and a degree of latitude: where they lie, whatever the grid and the rows' order. */
import type { Batch } from "../events/batch.ts";
import type { Point } from "../options/quantities.ts";
import { ANY_LONGITUDES, isPlace, type Longitudes } from "../space/earth.ts";
import { meanCentre, wholeDegrees } from "../space/sphere.ts";
import { sum } from "../util/numbers.ts";
import { Tally, type TallyEntries } from "../util/tally.ts";

export const COLUMN_WIDTH = 0.5;
const ROWS = 181;

export class DegreeCounter {
  readonly tally = new Tally();

  add({ length, lon, lat }: Pick<Batch, "length" | "lon" | "lat">): void {
    // Most events lie where one of the last few did.
    const recent = new Int32Array(16);
    const counts = new Int32Array(16);
    for (let row = 0; row < length; row++) {
      if (!isPlace(lon[row], lat[row], ANY_LONGITUDES)) continue;
      const key = (Math.floor(lon[row] / COLUMN_WIDTH) * ROWS + Math.floor(lat[row] + 90.5)) | 0;
      const slot = key & 15;
      if (recent[slot] !== key) {
        if (counts[slot] > 0) this.tally.add(recent[slot], counts[slot]);
        recent[slot] = key;
        counts[slot] = 0;
      }
      counts[slot]++;
    }
    for (const [slot, count] of counts.entries()) if (count > 0) this.tally.add(recent[slot], count);
  }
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
