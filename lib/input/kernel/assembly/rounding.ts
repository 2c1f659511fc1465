/** Turns decimal digits into the nearest double, with no arithmetic wider than 64 bits. */

const HIDDEN_BIT: u64 = u64(1) << 52;
const FRACTION_BITS: u64 = HIDDEN_BIT - 1;
/** A double is its 53-bit mantissa divided by 2 to the power of this less its stored exponent. */
const BIAS = 1075;

/** 10^22 is the last power of ten that a double holds exactly. */
const MOST_PLACES = 22;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/** The double nearest to `digits` × 10^`exponent`, or NaN where that would take more to tell. */
export function toDouble(digits: u64, exponent: i32): f64 {
  const places = abs(exponent);
  if (places > MOST_PLACES) return f64.NaN;
  const power = load<f64>(POWERS_OF_TEN + 8 * places);
  const estimate = exponent < 0 ? f64(digits) / power : f64(digits) * power;
  // One operation on exact operands is correctly rounded.
  if (digits <= 2 * HIDDEN_BIT) return estimate;
  if (exponent >= 0) return f64.NaN;
  return correct(estimate, digits, places, i64(power / f64(1 << places)));
}

/**
 * The double nearest to `digits` / 10^`places`, from an estimate that is off by less than 1.5 units in its last place.
 * `fives` is 5^`places`. NaN for a number too large or too small for this method.
 *
 * If the estimate is m / 2^e, then digits × 2^(e − places) − m × fives is its error, in units of which `fives` make
 * one last place. Both products overflow, but their difference is small, so it comes out exactly. As `fives` is odd,
 * there are no ties.
 */
function correct(estimate: f64, digits: u64, places: i32, fives: i64): f64 {
  const bits = reinterpret<u64>(estimate);
  const shift = u64(BIAS - places) - (bits >> 52);
  if (shift > 63) return f64.NaN;
  const fraction = bits & FRACTION_BITS;
  const error = i64(digits << shift) - i64(fraction | HIDDEN_BIT) * fives;
  // Just below a power of two, the last place is half as large.
  if (fraction <= 1 && error < 0) return f64.NaN;
  const half = fives >> 1;
  return reinterpret<f64>(bits + (u64(half - error) >> 63) - (u64(half + error) >> 63));
}
