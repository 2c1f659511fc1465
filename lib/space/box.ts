import type { Polygon } from "geojson";
import type { Box } from "../options/quantities.ts";

/** The least box around points given as x, y, x, y, … Two opposite corners, in any order, give their rectangle. */
export function boxAround(points: ArrayLike<number>): Box {
  let west = Infinity;
  let south = Infinity;
  let east = -Infinity;
  let north = -Infinity;
  for (let at = 0; at < points.length; at += 2) {
    west = Math.min(west, points[at]);
    south = Math.min(south, points[at + 1]);
    east = Math.max(east, points[at]);
    north = Math.max(north, points[at + 1]);
  }
  return [west, south, east, north];
}

export function union(boxes: readonly Box[]): Box {
  return boxes.reduce((a, b) => [
    Math.min(a[0], b[0]),
    Math.min(a[1], b[1]),
    Math.max(a[2], b[2]),
    Math.max(a[3], b[3]),
  ]);
}

/** The border is inside. */
export function boxContains(box: Box, x: number, y: number): boolean {
  return x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];
}

export function boxGeometry([west, south, east, north]: Box): Polygon {
  const ring = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  return { type: "Polygon", coordinates: [ring] };
}
