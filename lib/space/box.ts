import type { Polygon } from "geojson";
import type { Box } from "../options/quantities.ts";
import { METRES_PER_DEGREE } from "./earth.ts";
import { RADIANS_PER_DEGREE } from "./trigonometry.ts";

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

/** A box of longitudes and latitudes that reaches some metres further on every side. */
export function grownBox([west, south, east, north]: Box, metres: number): Box {
  const up = metres / METRES_PER_DEGREE;
  const nearestPole = Math.min(90, Math.max(Math.abs(south), Math.abs(north)) + up);
  const across = Math.min(up / Math.cos(nearestPole * RADIANS_PER_DEGREE), Math.max(0, 180 - (east - west) / 2));
  return [
    Math.max(-360, west - across),
    Math.max(-90, south - up),
    Math.min(360, east + across),
    Math.min(90, north + up),
  ];
}

/** Whether a box holds a point, or the square that has it as its south-west corner. Longitudes match modulo 360. */
export function boxHolds(box: Box, lon: number, lat: number, side = 0): boolean {
  if (lat < box[1] || lat + side > box[3]) return false;
  return spans(box, lon, side) || spans(box, lon + 360, side) || spans(box, lon - 360, side);
}

function spans(box: Box, lon: number, side: number): boolean {
  return lon >= box[0] && lon + side <= box[2];
}
