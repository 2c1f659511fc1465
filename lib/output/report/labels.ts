/** The towns that the map may name. */
import type { Box, Point } from "../../options/quantities.ts";
import { nearLongitude } from "../../space/earth.ts";
import { type Town, townsIn } from "../../towns.ts";
import { clamp } from "../../util/numbers.ts";
import type { Label } from "./data.ts";

/** The area and as much again on each side is cut into this many parts across, and each keeps its largest town. */
const PARTS = 90;
/** Around each of the first rows, this many parts of a finer grid do. */
const CLOSE = { parts: 6, share: 1 / 40 };
const LEAST_DEGREES = 0.1;

/** The largest first. `marked` are the points that a reader will look at closely. */
export function labelsAround([west, south, east, north]: Box, marked: Point[]): Label[] {
  const side = Math.max(LEAST_DEGREES, east - west, north - south);
  const towns = new Set([
    ...largestAround([(west + east) / 2, (south + north) / 2], Math.min(180, 1.5 * side), PARTS),
    ...marked.flatMap((point) => largestAround(point, side * CLOSE.share, CLOSE.parts)),
  ]);
  return [...towns]
    .sort((a, b) => b.population - a.population)
    .map(({ name, lon, lat, population }) => [name, Number(lon.toFixed(3)), Number(lat.toFixed(3)), population]);
}

function largestAround([x, y]: Point, reach: number, parts: number): Town[] {
  const largest = new Map<number, Town>();
  const partOf = (offset: number): number => Math.floor((parts * (offset + reach)) / (2 * reach));
  for (let south = Math.floor(clamp(y - reach, -90, 89)); south <= Math.min(89, y + reach); south++) {
    for (let west = Math.floor(x - reach); west <= x + reach; west++) {
      for (const town of townsIn(west, south)) {
        const [across, up] = [nearLongitude(town.lon, west) - x, town.lat - y];
        const part = partOf(across) * (parts + 1) + partOf(up);
        const isLarger = town.population > (largest.get(part)?.population ?? -1);
        if (isLarger && Math.max(Math.abs(across), Math.abs(up)) <= reach) largest.set(part, town);
      }
    }
  }
  return [...largest.values()];
}
