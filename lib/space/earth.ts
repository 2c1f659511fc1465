/** Which coordinates are places. Numbers such as 999.9999 stand for none, and so does 0,0. */

/** The least and the greatest longitude of a place. */
export type Longitudes = [west: number, east: number];

export const USUAL_LONGITUDES: Longitudes = [-180, 180];
export const ANY_LONGITUDES: Longitudes = [-360, 360];

/** Of latitude, on a sphere of the Earth's mean radius. */
export const METRES_PER_DEGREE = 111_195;

export function isOnEarth(lon: number, lat: number, longitudes: Longitudes): boolean {
  return lon >= longitudes[0] && lon <= longitudes[1] && lat >= -90 && lat <= 90;
}

export function isPlace(lon: number, lat: number, longitudes: Longitudes): boolean {
  return isOnEarth(lon, lat, longitudes) && (lon !== 0 || lat !== 0);
}

/** The same longitude, written within 180° of another. */
export function nearLongitude(lon: number, other: number): number {
  return lon - 360 * Math.round((lon - other) / 360);
}
