import { InputError } from "../errors.ts";
import { METRES_PER, type Point, type Unit } from "../options/quantities.ts";
import { absCos, absSin, arcsine } from "./trigonometry.ts";

/** The mean radius of the WGS 84 ellipsoid. */
const EARTH_RADIUS_METRES = 6_371_008.8;

/** A symmetric distance. Two points are within D when it is `<= D`, so a printed distance is within itself. */
export type Measure = (x1: number, y1: number, x2: number, y2: number) => number;

export function planarDistance(x1: number, y1: number, x2: number, y2: number): number {
  const dx = x1 - x2;
  const dy = y1 - y2;
  return Math.sqrt(dx * dx + dy * dy);
}

/** The angle between two places at the Earth's centre, in radians, by the haversine formula. */
function centralAngle(lon1: number, lat1: number, lon2: number, lat2: number): number {
  const narrowing = absCos(lat1) * absCos(lat2);
  const haversine = squared(absSin((lat1 - lat2) / 2)) + narrowing * squared(absSin((lon1 - lon2) / 2));
  if (haversine <= 0.5) return 2 * arcsine(Math.sqrt(haversine));
  // Near 1 the haversine has lost its digits, so the far side is measured from the antipode.
  const opposite = squared(absSin((lat1 + lat2) / 2)) + narrowing * squared(absCos((lon1 - lon2) / 2));
  return Math.PI - 2 * arcsine(Math.sqrt(opposite));
}

function squared(value: number): number {
  return value * value;
}

export function earthRadius(unit: Unit): number {
  return EARTH_RADIUS_METRES / METRES_PER[unit];
}

/** Planar without a unit. With one, along great circles and in that unit, for points that pass `isDegrees`. */
export function measureIn(unit: Unit | undefined): Measure {
  if (!unit) return planarDistance;
  const radius = earthRadius(unit);
  return (lon1, lat1, lon2, lat2) => radius * centralAngle(lon1, lat1, lon2, lat2);
}

/** Longitudes may run from −180 to 180 or from 0 to 360. */
export function isDegrees(lon: number, lat: number): boolean {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 360;
}

/** `subject` names what lies at `point`, such as "--point". */
export function notDegreesError(subject: string, [x, y]: Point, unit: Unit): InputError {
  return new InputError(
    `A distance in ${unit} needs longitude and latitude, but ${subject} is at ${x},${y}, which cannot be degrees.`,
    "Put longitude first, or leave the unit out to measure in the coordinates' own units.",
  );
}
