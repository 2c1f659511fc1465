import type { Crs } from "../../lib/crs/crs.ts";
import { readCrs } from "../../lib/crs/declared.ts";
import { type Pair, planeOf } from "../../lib/crs/to-degrees.ts";

export function crsOf(code: number | string) {
  return readCrs(String(code)) as Crs;
}

/** Between two places. */
export function metresBetween([lon1, lat1]: number[], [lon2, lat2]: number[]) {
  const east = (((lon1 - lon2 + 540) % 360) - 180) * Math.cos((lat2 * Math.PI) / 180);
  return 111_195 * Math.hypot(east, lat1 - lat2);
}

/** Points of a system, spread evenly over a square around a place. */
export function pointsAround(code: number | string, [lon, lat]: number[], { metres = 8000, count = 200 } = {}) {
  const plane = planeOf(crsOf(code));
  const [x, y] = plane.forward(lon, lat);
  const offset = (turns: number) => (((turns % 1) - 0.5) * metres) / plane.unit;
  return Array.from(
    { length: count },
    (_, at): Pair => [x + offset(at * 0.754_877_666), y + offset(at * 0.569_840_291)],
  );
}
