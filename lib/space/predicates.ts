import { InputError } from "../errors.ts";
import { toNumbers } from "../options/option.ts";
import { type Point, parseDistance } from "../options/quantities.ts";
import { quoted } from "../util/words.ts";
import { boxAround, boxContains } from "./box.ts";
import { isDegrees, measureIn, notDegreesError } from "./distance.ts";

/** Numbers, or the same as text with commas between them. */
type Coordinates = readonly number[] | string;

/**
 * Whether a point lies in a rectangle or on its border. The rectangle is two opposite corners, in any order.
 *
 * @example stContains("-74.1,40.6,-73.9,40.8", [-74, 40.7]) // true
 */
export function stContains(rectangle: Coordinates, point: Coordinates): boolean {
  const corners = toNumbers(rectangle, 4) ?? refuse(rectangle, "a rectangle", "four numbers, x1,y1,x2,y2");
  return boxContains(boxAround(corners), ...toPoint(point));
}

/**
 * Whether two points are at most `distance` apart: in the plane, or along the globe for "500m", "2km" or "1mi".
 *
 * @example stWithin("0,0", "3,4", 5) // true
 */
export function stWithin(first: Coordinates, second: Coordinates, distance: number | string): boolean {
  const [from, to] = [toPoint(first), toPoint(second)];
  const { amount, unit } =
    parseDistance(distance) ?? refuse(distance, "a distance", "a number of 0 or more, bare or with m, km or mi");
  const stray = [from, to].find((point) => !isDegrees(...point));
  if (unit && stray) throw notDegreesError("a point", stray, unit);
  return measureIn(unit)(...from, ...to) <= amount;
}

function toPoint(point: Coordinates): Point {
  return (toNumbers(point, 2) as Point | undefined) ?? refuse(point, "a point", "two numbers, x,y");
}

function refuse(value: unknown, kind: string, expected: string): never {
  throw new InputError(`${quoted(String(value))} is not ${kind}.`, `Give ${expected}.`);
}
