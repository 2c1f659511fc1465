/**
 * `Math.sin` and its kin may round differently from one processor or Node version to the next, and a printed distance
 * must be the same bytes on a laptop and on Lambda. These use only the arithmetic that IEEE 754 fixes.
 */

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Taylor's series of the sine, complete to the last bit up to 45°. */
function sine(radians: number): number {
  const s = radians * radians;
  const tail = 1 / 362_880 - s * (1 / 39_916_800 - s * (1 / 6_227_020_800 - s / 1_307_674_368_000));
  return radians - radians * s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s * tail)));
}

/** The same for the cosine. */
function cosine(radians: number): number {
  const s = radians * radians;
  const tail = 1 / 3_628_800 - s * (1 / 479_001_600 - s * (1 / 87_178_291_200 - s / 20_922_789_888_000));
  return 1 - s * (1 / 2 - s * (1 / 24 - s * (1 / 720 - s * (1 / 40_320 - s * tail))));
}

/** The angle from 0° to 90° whose sine and cosine are, but for their signs, those of `degrees`. Nothing is rounded. */
function folded(degrees: number): number {
  const size = Math.abs(degrees);
  const half = size < 180 ? size : size % 180;
  return half > 90 ? 180 - half : half;
}

/** |sin|, exactly 0 at multiples of 180°. */
export function absSin(degrees: number): number {
  const angle = folded(degrees);
  return angle <= 45 ? sine(angle * RADIANS_PER_DEGREE) : cosine((90 - angle) * RADIANS_PER_DEGREE);
}

/** |cos|, exactly 0 at the poles. */
export function absCos(degrees: number): number {
  const angle = folded(degrees);
  return angle <= 45 ? cosine(angle * RADIANS_PER_DEGREE) : sine((90 - angle) * RADIANS_PER_DEGREE);
}

/** In radians, for `value` from 0 to about √½. Its series takes two or three terms for distances within a city. */
export function arcsine(value: number): number {
  const square = value * value;
  let tail = 0;
  for (let n = 1, power = value; power > value * 1e-17; n += 2) {
    power *= (square * n) / (n + 1);
    tail += power / (n + 2);
  }
  return value + tail;
}
