import type { Geometry, Position } from "geojson";
import { sum } from "../util/numbers.ts";
import { earthRadius } from "./distance.ts";
import { absSin, RADIANS_PER_DEGREE } from "./trigonometry.ts";

/** Each is an outer ring and then its holes. */
export function polygonsOf(geometry: Geometry): Position[][][] {
  if (geometry.type === "Polygon") return [geometry.coordinates];
  return geometry.type === "MultiPolygon" ? geometry.coordinates : [];
}

/** Twice a ring's area in the plane, positive if it runs anticlockwise. */
function signedArea(ring: readonly Position[]): number {
  let area = 0;
  for (let index = 2; index < ring.length; index++) {
    const [origin, from, to] = [ring[0], ring[index - 1], ring[index]];
    area += (from[0] - origin[0]) * (to[1] - origin[1]) - (to[0] - origin[0]) * (from[1] - origin[1]);
  }
  return area;
}

/** RFC 7946, 3.1.6: the outer ring runs anticlockwise, and holes clockwise. Shapefiles have it the other way. */
export function rightHanded(rings: Position[][]): Position[][] {
  return rings.map((ring, index) => (signedArea(ring) * (index === 0 ? 1 : -1) < 0 ? ring.toReversed() : ring));
}

/** On a sphere, by way of Lambert's cylindrical projection, which keeps areas. */
export function squareKilometres(geometry: Geometry): number {
  const projected = (ring: Position[]): Position[] =>
    ring.map(([lon, lat]) => [lon * RADIANS_PER_DEGREE, Math.sign(lat) * absSin(lat)]);
  const twice = sum(
    polygonsOf(geometry).flatMap((rings) => rightHanded(rings).map((ring) => signedArea(projected(ring)))),
  );
  return (twice / 2) * earthRadius("km") * earthRadius("km");
}
