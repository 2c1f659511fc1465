/**
 * The H3 library defines an event's hexagon, and takes over ten times as long as reading its row. A hexagon's edges are
 * great circles, which within a small tile are nearly straight. So each busy tile keeps its hexagons and those of their
 * edges that cross it, and only an event close to an edge goes to the library.
 */
import { cellToBoundary, getHexagonEdgeLengthAvg, latLngToCell } from "h3-js";
import type { Box } from "../../options/quantities.ts";
import { isPlace, type Longitudes, METRES_PER_DEGREE } from "../../space/earth.ts";
import { type Vector, vectorOf } from "../../space/sphere.ts";
import { RADIANS_PER_DEGREE } from "../../space/trigonometry.ts";
import { type Locator, NO_LOCATION, OUTSIDE } from "../grid.ts";
import { TileTable } from "../tile-table.ts";
import type { Numbering } from "./numbering.ts";

/** Where a tile is asked for its hexagons. One that these miss is left to the library. */
const PROBES = [
  [0.5, 0.5],
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
/** More than rounding moves an edge in the library: in radians, and as a share of the edge. */
const ROUNDING = { radians: 5e-9, share: 1e-5 };

interface Hexagons {
  resolution: number;
  numbering: Numbering;
  longitudes: Longitudes;
  bbox?: Box;
}

export function hexagonLocator({ resolution, numbering, longitudes, bbox }: Hexagons): Locator {
  const edge = getHexagonEdgeLengthAvg(resolution, "m") / METRES_PER_DEGREE;
  const perDegree = Math.max(4, 2 ** Math.round(Math.log2(1 / edge)));
  const tiles = new TileTable({
    perDegree,
    worthAfter: 16,
    describe: (...tile) => hexagonsIn(tile, resolution, numbering),
  });
  const [west, south, east, north] = bbox ?? [-360, -90, 360, 90];
  const spans = (lon: number): boolean => lon >= west && lon <= east;

  return ({ length, lon, lat }, xs, ys) => {
    for (let row = 0; row < length; row++) {
      const across = lon[row];
      const up = lat[row];
      if (!isPlace(across, up, longitudes)) {
        xs[row] = NO_LOCATION;
      } else if (up < south || up > north || !(spans(across) || spans(across + 360) || spans(across - 360))) {
        xs[row] = OUTSIDE;
      } else {
        const column = Math.floor(across * perDegree);
        const line = Math.floor(up * perDegree);
        const start = tiles.find(column, line);
        const found = start < 0 ? -1 : hexagonAt(tiles.data, start, across * perDegree - column, up * perDegree - line);
        if (found < 0) {
          [xs[row], ys[row]] = numbering.placeOf(latLngToCell(up, across, resolution));
        } else {
          xs[row] = tiles.data[found];
          ys[row] = tiles.data[found + 1];
        }
      }
    }
  };
}

/** Where the numbers of the hexagon that surely holds a point of the tile start, or −1. */
function hexagonAt(data: Float64Array, start: number, u: number, v: number): number {
  for (let hexagon = start + 1, left = data[start] | 0; left > 0; left--) {
    const end = hexagon + 3 + (data[hexagon + 2] | 0);
    let at = hexagon + 3;
    while (at < end && data[at] * u + data[at + 1] * v + data[at + 2] > 0) at += 3;
    if (at === end) return hexagon;
    hexagon = end;
  }
  return -1;
}

/** Their number, and for each its x, its y, how many numbers follow, and a, b and c for each edge: inside, au + bv + c > 0. */
function hexagonsIn([west, south, size]: number[], resolution: number, numbering: Numbering): number[] {
  const indexes = new Set(
    PROBES.map(([u, v]) => latLngToCell(Math.min(90, south + v * size), west + u * size, resolution)),
  );
  const [lon, lat, radians] = [west + size / 2, south + size / 2, size * RADIANS_PER_DEGREE];
  const middle = vectorOf(lon, lat);
  const eastward: Vector = [-middle[1], middle[0], 0];
  const northward = vectorOf(lon, lat + 90);
  const numbers = [indexes.size];
  for (const index of indexes) {
    const corners = cellToBoundary(index).map(([y, x]) => vectorOf(x, y));
    const edges = corners.flatMap((from, corner) => {
      const along = corners[(corner + 1) % corners.length].map((end, axis) => end - from[axis]) as Vector;
      const normal = cross(from, along);
      const length = Math.hypot(...normal);
      const [a, b] = [(dot(normal, eastward) / length) * radians, (dot(normal, northward) / length) * radians];
      // No second derivative of a unit vector's component exceeds 1, which bounds what a straight line leaves out.
      const margin = radians ** 2 / 2 + ROUNDING.radians + ROUNDING.share * length;
      const c = dot(normal, middle) / length - (a + b) / 2 - margin;
      return c + Math.min(0, a) + Math.min(0, b) > 0 ? [] : [a, b, c];
    });
    numbers.push(...numbering.placeOf(index), edges.length, ...edges);
  }
  return numbers;
}

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
