import Flatbush from "flatbush";
import { orient2d } from "robust-predicates";
import type { Box } from "../options/quantities.ts";
import { clamp } from "../util/numbers.ts";
import { boxAround, union } from "./box.ts";
import { planarDistance } from "./distance.ts";
import { FULL_TURN, fitTheGlobe } from "./zones/antimeridian.ts";
import type { Zone } from "./zones/zone.ts";

/** In degrees, about a centimetre: borders that were drawn as one rarely match to the last digit. */
const TOUCHING = 1e-7;
const EDGES_PER_STRETCH = 64;

/** A few consecutive edges of one zone's outline. */
interface Stretch {
  zone: number;
  points: Float64Array;
  bounds: Box;
}

/** For each zone, the other zones whose outlines touch its own, as ascending indexes. An island has none. */
export function neighbours(zones: readonly Zone[]): number[][] {
  const drawn = zones.flatMap(({ parts }, zone) =>
    parts.flatMap((part) => part.rings()).flatMap((ring) => cutRing(ring, zone)),
  );
  const stretches = fitTheGlobe(zones) ? drawn.concat(acrossAntimeridian(drawn)) : drawn;
  const index = new Flatbush(stretches.length);
  for (const { bounds } of stretches) index.add(...bounds);
  index.finish();

  const found = zones.map(() => new Set<number>());
  const reach = 2 * TOUCHING;
  for (const { zone, points, bounds } of stretches) {
    for (const near of index.search(bounds[0] - reach, bounds[1] - reach, bounds[2] + reach, bounds[3] + reach)) {
      const other = stretches[near];
      if (other.zone <= zone || found[zone].has(other.zone) || !linesTouch(points, other)) continue;
      found[zone].add(other.zone);
      found[other.zone].add(zone);
    }
  }
  return found.map((others) => [...others].sort((a, b) => a - b));
}

/** Copies, 360° to the west, of the stretches that could touch others there. */
function acrossAntimeridian(stretches: Stretch[]): Stretch[] {
  const [west] = union(stretches.map(({ bounds }) => bounds));
  return stretches
    .filter(({ bounds }) => bounds[2] - FULL_TURN >= west - 2 * TOUCHING)
    .map(({ zone, points: drawn }) => {
      const points = drawn.map((value, at) => (at % 2 === 0 ? value - FULL_TURN : value));
      return { zone, points, bounds: boxAround(points) };
    });
}

function cutRing(ring: Float64Array, zone: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = 0; start < ring.length - 2; start += 2 * EDGES_PER_STRETCH) {
    const points = ring.subarray(start, start + 2 * EDGES_PER_STRETCH + 2);
    stretches.push({ zone, points, bounds: boxAround(points) });
  }
  return stretches;
}

/** Two edges that do not cross are nearest at an end of one of them. */
function linesTouch(a: Float64Array, { points: b, bounds }: Stretch): boolean {
  for (let i = 0; i < a.length - 2; i += 2) {
    if (areApart(a, i, bounds, 0) || areApart(a, i + 1, bounds, 1)) continue;
    for (let j = 0; j < b.length - 2; j += 2) {
      if (areApart(a, i, b, j) || areApart(a, i + 1, b, j + 1)) continue;
      if (straddles(a, i, b, j) && straddles(b, j, a, i)) return true;
      if (isNear(a, i, b, j) || isNear(a, i + 2, b, j) || isNear(b, j, a, i) || isNear(b, j + 2, a, i)) return true;
    }
  }
  return false;
}

/** Whether there is a gap between two edges, or an edge and a box, along one axis. */
function areApart(a: Float64Array, i: number, b: Float64Array | Box, j: number): boolean {
  return (
    Math.min(a[i], a[i + 2]) - Math.max(b[j], b[j + 2]) > TOUCHING ||
    Math.min(b[j], b[j + 2]) - Math.max(a[i], a[i + 2]) > TOUCHING
  );
}

/** Whether the ends of edge `i` of `a` lie on opposite sides of the line along edge `j` of `b`. */
function straddles(a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  const sideOf = (at: number): number => Math.sign(orient2d(b[j], b[j + 1], b[j + 2], b[j + 3], a[at], a[at + 1]));
  return sideOf(i) * sideOf(i + 2) < 0;
}

/** Whether point `i` of `a` touches edge `j` of `b`. */
function isNear(a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  const [x, y] = [a[i] - b[j], a[i + 1] - b[j + 1]];
  const [dx, dy] = [b[j + 2] - b[j], b[j + 3] - b[j + 1]];
  const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return planarDistance(x, y, along * dx, along * dy) <= TOUCHING;
}
