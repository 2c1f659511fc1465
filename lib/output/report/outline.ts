import type { Geometry, Position } from "geojson";
import { boxAround, boxGeometry } from "../../space/box.ts";
import { clamp, indexes, sum } from "../../util/numbers.ts";
import type { Outline } from "./data.ts";

/** A hexagon's ring, or a cell's in two parts. Outlines this short are kept whole. */
const FEW_POSITIONS = 12;
const POWERS_OF_TEN = indexes(13).map((power) => 10 ** power);

/** To about a millimetre. */
export function roundedDegrees(degrees: number): number {
  return Math.round(degrees * 1e8) / 1e8;
}

/** A geometry in about `most` positions, or fewer. */
export function outlineOf(geometry: Geometry, most: number): Outline {
  const paths = pathsOf(geometry).map(flattened);
  const kind = geometry.type.endsWith("Point") ? "point" : geometry.type.endsWith("String") ? "line" : "area";
  if (sum(paths.map(({ length }) => length / 2)) <= Math.max(FEW_POSITIONS, Math.min(most, 32))) return { kind, paths };

  const tolerance = sum(paths.map(lengthOf)) / Math.max(most, FEW_POSITIONS);
  const thin = paths.map((path) => thinned(path, () => tolerance)).filter(({ length }) => length >= 6);
  if (thin.length > 0) return { kind, paths: thin };
  return outlineOf(boxGeometry(boxAround(paths.flat())), most);
}

function flattened(path: Position[]): number[] {
  const numbers: number[] = [];
  for (let at = 0; at < path.length; at++) numbers.push(path[at][0], path[at][1]);
  return numbers;
}

function pathsOf(geometry: Geometry): Position[][] {
  switch (geometry.type) {
    case "Point":
      return [[geometry.coordinates]];
    case "MultiPoint":
      return geometry.coordinates.map((position) => [position]);
    case "LineString":
      return [geometry.coordinates];
    case "MultiLineString":
    case "Polygon":
      return geometry.coordinates;
    case "MultiPolygon":
      return geometry.coordinates.flat();
    case "GeometryCollection":
      return geometry.geometries.flatMap(pathsOf);
  }
}

function lengthOf(path: number[]): number {
  let length = 0;
  for (let at = 2; at < path.length; at += 2) {
    length += Math.hypot(path[at] - path[at - 2], path[at + 1] - path[at - 1]);
  }
  return length;
}

/**
 * A path without the positions that lie within a tolerance of the last one kept, and without needless digits.
 * A position from which the path leaps is kept, since it is the corner of a long straight edge.
 */
export function thinned(path: ArrayLike<number>, toleranceAt: (x: number, y: number) => number): number[] {
  const kept: number[] = [];
  let lastX = Infinity;
  let lastY = Infinity;
  for (let at = 0; at < path.length; at += 2) {
    const x = path[at];
    const y = path[at + 1];
    const tolerance = toleranceAt(x, y);
    const moved = Math.abs(x - lastX) + Math.abs(y - lastY);
    const leap = at + 2 < path.length ? Math.abs(path[at + 2] - x) + Math.abs(path[at + 3] - y) : Infinity;
    if (moved <= tolerance && leap <= tolerance) continue;
    const scale = POWERS_OF_TEN[clamp(Math.ceil(1 - Math.log10(tolerance)), 0, 12)];
    kept.push(Math.round(x * scale) / scale, Math.round(y * scale) / scale);
    lastX = x;
    lastY = y;
  }
  return kept;
}
