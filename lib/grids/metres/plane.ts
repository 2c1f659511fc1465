/** From a projection's plane back to the globe. */

import type { Projection } from "../../crs/projection.ts";
import type { Box, Point } from "../../options/quantities.ts";
import { boxAround } from "../../space/box.ts";
import { nearLongitude } from "../../space/earth.ts";
import { RADIANS_PER_DEGREE } from "../../space/trigonometry.ts";
import { clamp, indexes } from "../../util/numbers.ts";

/** WGS 84's major radius in metres, and its eccentricity squared. */
const [RADIUS, ECCENTRICITY_SQUARED] = [6_378_137, 0.006_694_379_990_14];

/** To about a tenth of a millimetre. A point beyond the Earth's edge is pulled in towards the origin. */
export function positionOf({ inverse }: Projection, easting: number, northing: number): Point {
  let point = inverse(easting, northing);
  for (let share = 0.999; Number.isNaN(point[0]) && share > 0.01; share *= 0.995)
    point = inverse(share * easting, share * northing);
  return [Number(point[0].toFixed(9)), Number(point[1].toFixed(9))];
}

/** Evenly spread points of a box, with `parts` gaps along each side. */
export function latticeIn([west, south, east, north]: Box, parts: number): Point[] {
  const shares = indexes(parts + 1).map((step) => step / parts);
  return shares.flatMap((u) => shares.map((v): Point => [west + u * (east - west), south + v * (north - south)]));
}

/** The longitudes and latitudes around a box of the plane. Across the antimeridian they run on past 180°. */
export function degreesAround(projection: Projection, box: Box): Box {
  const [middle] = positionOf(projection, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2);
  const points = latticeIn(box, 16).map((point) => positionOf(projection, ...point));
  const around = boxAround(
    points.filter(([lon]) => !Number.isNaN(lon)).flatMap(([lon, lat]) => [nearLongitude(lon, middle), lat]),
  );
  for (const [pole, side] of [
    [-90, 1],
    [90, 3],
  ]) {
    const [x, y] = projection.forward(0, pole);
    if (x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3])
      [around[0], around[2], around[side]] = [-180, 180, pole];
  }
  return around.map((edge) => Number(edge.toFixed(6))) as Box;
}

/** The ground that a square metre of the plane covers around a position, in square metres. */
export function groundPerSquareMetre({ forward }: Projection, [lon, pole]: Point): number {
  const [step, lat] = [1e-3, clamp(pole, -89, 89)];
  const [[x, y], east, north] = [forward(lon, lat), forward(lon + step, lat), forward(lon, lat + step)];
  const inPlane = Math.abs((east[0] - x) * (north[1] - y) - (east[1] - y) * (north[0] - x));
  const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(lat * RADIANS_PER_DEGREE) ** 2;
  const perSquareRadian =
    (RADIUS ** 2 * (1 - ECCENTRICITY_SQUARED) * Math.cos(lat * RADIANS_PER_DEGREE)) / flattening ** 2;
  return (perSquareRadian * (step * RADIANS_PER_DEGREE) ** 2) / inPlane;
}
