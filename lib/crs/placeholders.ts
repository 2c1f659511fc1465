/** Projected coordinates that stand for an unknown place. Converted, they would lie in the sea. */
import { type Crs, parameterOf } from "./crs.ts";

/** 0, 1 and one digit over and over: 99, 777, 8888 and so on. */
const WHOLE = new Set([
  0,
  1,
  ...["7", "8", "9"].flatMap((digit) => [2, 3, 4, 5, 6, 7, 8, 9].map((count) => Number(digit.repeat(count)))),
]);

export interface Placeholders {
  has(x: number, y: number): boolean;
  /** Whether a square may hold any. */
  mayLieIn(west: number, south: number, side: number): boolean;
}

function isOdd(value: number): boolean {
  const whole = Math.floor(Math.abs(value));
  return WHOLE.has(whole) && (whole > 1 || Number.isInteger(value));
}

function spansOdd(from: number, side: number): boolean {
  return [...WHOLE].some((whole) => [whole, -whole].some((value) => value >= from - 1 && value <= from + side + 1));
}

/**
 * Both coordinates must be such numbers, since an easting of 999,999 feet is in Manhattan. One is enough if it is 0 or
 * less on an axis whose false origin is there to keep every place above 0.
 */
export function placeholdersOf({ definition }: Crs): Placeholders {
  const isUtm = parameterOf(definition, "proj") === "utm";
  const isEastOfZero = isUtm || Number(parameterOf(definition, "x_0")) > 0;
  const isNorthOfZero = Number(parameterOf(definition, "y_0")) > 0;
  if (parameterOf(definition, "proj") === "longlat") {
    return {
      has: (x, y) => x === 0 && y === 0,
      mayLieIn: (west, south, side) => [west, south].every((from) => from <= 0 && from + side >= 0),
    };
  }
  return {
    has: (x, y) =>
      (isOdd(x) && ((isEastOfZero && x <= 0 && Number.isInteger(x)) || isOdd(y))) ||
      (isNorthOfZero && y <= 0 && Number.isInteger(y) && isOdd(y)),
    mayLieIn(west, south, side) {
      const [across, up] = [spansOdd(west, side), spansOdd(south, side)];
      return (across && up) || (across && isEastOfZero && west <= 0) || (up && isNorthOfZero && south <= 0);
    },
  };
}
