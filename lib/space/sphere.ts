/** Points and small polygons on the globe, across the antimeridian and over the poles too. */
import type { Geometry } from "geojson";
import type { Point } from "../options/quantities.ts";
import { nearLongitude } from "./earth.ts";
import { RADIANS_PER_DEGREE } from "./trigonometry.ts";

export type Vector = [x: number, y: number, z: number];

export function vectorOf(lon: number, lat: number): Vector {
  const [east, north] = [lon * RADIANS_PER_DEGREE, lat * RADIANS_PER_DEGREE];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

/** The mean direction of weighted points, in whole degrees. */
export function meanCentre(points: Iterable<[lon: number, lat: number, weight: number]>): Point {
  let [x, y, z] = [0, 0, 0];
  for (const [lon, lat, weight] of points) {
    const vector = vectorOf(lon, lat);
    x += weight * vector[0];
    y += weight * vector[1];
    z += weight * vector[2];
  }
  return wholeDegrees(Math.atan2(y, x) / RADIANS_PER_DEGREE, Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE);
}

/** With one way to write each point. */
export function wholeDegrees(lon: number, lat: number): Point {
  const [east, north] = [nearLongitude(Math.round(lon), 0.5), Math.round(lat) + 0];
  return [Math.abs(north) === 90 ? 0 : east + 0, north];
}

/** The polygon within a ring of longitudes and latitudes, cut at the antimeridian as RFC 7946 advises. */
export function polygonOnGlobe(corners: Point[]): Geometry {
  const ring: Point[] = [corners[0]];
  for (const [lon, lat] of [...corners.slice(1), corners[0]])
    ring.push([nearLongitude(lon, ring[ring.length - 1][0]), lat]);
  const [[first, lat], [last]] = [ring[0], ring[ring.length - 1]];
  // A ring that goes round the globe holds a pole.
  if (Math.abs(last - first) > 180) ring.push([last, 90 * Math.sign(lat)], [first, 90 * Math.sign(lat)], ring[0]);
  if (ring.every(([lon]) => Math.abs(lon) <= 180)) return { type: "Polygon", coordinates: [ring] };
  const parts = [-360, 0, 360]
    .map((turn) =>
      clipped(
        clipped(
          ring.map(([lon, y]): Point => [lon + turn, y]),
          1,
        ),
        -1,
      ),
    )
    .filter((part) => part.some(([lon]) => lon !== part[0][0]));
  return parts.length === 1
    ? { type: "Polygon", coordinates: parts }
    : { type: "MultiPolygon", coordinates: parts.map((part) => [part]) };
}

/** What a closed ring has on this side of 180° east, or of 180° west. */
function clipped(ring: Point[], side: 1 | -1): Point[] {
  const kept: Point[] = [];
  for (let at = 1; at < ring.length; at++) {
    const [[x1, y1], [x2, y2]] = [ring[at - 1], ring[at]];
    if (side * x1 <= 180) kept.push(ring[at - 1]);
    if ((side * x1 - 180) * (side * x2 - 180) < 0)
      kept.push([side * 180, y1 + ((y2 - y1) * (side * 180 - x1)) / (x2 - x1)]);
  }
  return kept.length > 0 ? [...kept, kept[0]] : [];
}
