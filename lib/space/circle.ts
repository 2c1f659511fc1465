import type { Polygon, Position } from "geojson";
import type { Distance, Point } from "../options/quantities.ts";
import { clamp, indexes } from "../util/numbers.ts";
import { boxGeometry } from "./box.ts";
import { earthRadius } from "./distance.ts";
import { RADIANS_PER_DEGREE } from "./trigonometry.ts";

const CORNERS = 120;

/** The outline of all that lies within a distance of a point, for a map. It runs on past ±180° without a break. */
export function circleGeometry(centre: Point, { amount, unit }: Distance): Polygon {
  const bearings = indexes(CORNERS).map((corner) => (2 * Math.PI * (corner + 0.5)) / CORNERS);
  const [x, y] = centre;
  if (!unit)
    return polygon(bearings.map((bearing) => [x + amount * Math.sin(bearing), y + amount * Math.cos(bearing)]));

  const angle = amount / earthRadius(unit);
  const world = boxGeometry([x - 180, -90, x + 180, 90]);
  if (angle >= Math.PI) return world;
  const ring = bearings.map((bearing) => travel(centre, bearing, angle));
  const poles = [90, -90].filter((pole) => Math.abs(pole - y) * RADIANS_PER_DEGREE < angle);
  if (poles.length === 0) return polygon(ring);
  if (poles.length === 2) {
    const hole = ring.map(([lon, lat]) => [lon < x ? lon + 360 : lon, lat]);
    return polygon(boxGeometry([x, -90, x + 360, 90]).coordinates[0].slice(1), hole);
  }
  // Around one pole the outline meets every meridian once, and the map's edge closes it.
  ring.sort((a, b) => a[0] - b[0]);
  const edge = ring[0][1];
  return polygon([[x - 180, poles[0]], [x - 180, edge], ...ring, [x + 180, edge], [x + 180, poles[0]]]);
}

/** Where a great circle leads after `angle`. Both it and the bearing are in radians. */
function travel([lon, lat]: Point, bearing: number, angle: number): Position {
  const [sinLat, cosLat] = [Math.sin(lat * RADIANS_PER_DEGREE), Math.cos(lat * RADIANS_PER_DEGREE)];
  const north = Math.sin(angle) * Math.cos(bearing);
  const turn = Math.atan2(Math.sin(angle) * Math.sin(bearing), cosLat * Math.cos(angle) - sinLat * north);
  const height = Math.asin(clamp(sinLat * Math.cos(angle) + cosLat * north, -1, 1));
  return [lon + turn / RADIANS_PER_DEGREE, height / RADIANS_PER_DEGREE];
}

function polygon(...rings: Position[][]): Polygon {
  return { type: "Polygon", coordinates: rings.map((ring) => [...ring, ring[0]]) };
}
