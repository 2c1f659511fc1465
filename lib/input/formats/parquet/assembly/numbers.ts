/** Plain values as doubles, two at a time. Each gives what `../numbers.ts` does, or returns false. */

const DAY: f64 = 86_400_000;
/** The Julian day number of 1970-01-01. */
const JULIAN_1970: f64 = 2_440_588;
/** 1.5 × 2^52. Adding an integer of less than 2^51 to its bits adds that much to its value. */
const PIVOT: f64 = 6_755_399_441_055_744;

export function fromFloats(from: u32, count: u32, to: u32): void {
  for (let at: u32 = 0; at < 4 * count; at += 8) {
    v128.store(to + 2 * at, f64x2.promote_low_f32x4(v128.load64_zero(from + at)));
  }
}

/** Signed integers, each divided by `divisor`. */
export function fromInt32s(from: u32, count: u32, to: u32, divisor: f64): void {
  const divisors = f64x2.splat(divisor);
  for (let at: u32 = 0; at < 4 * count; at += 8) {
    const values = f64x2.convert_low_i32x4_s(v128.load64_zero(from + at));
    v128.store(to + 2 * at, divisor === 1 ? values : f64x2.div(values, divisors));
  }
}

/** Signed integers, each divided by `divisor`, which is whole if the quotient is `rounded` down. */
export function fromInt64s(from: u32, count: u32, to: u32, divisor: f64, rounded: bool): bool {
  const divisors = f64x2.splat(divisor);
  const pivots = f64x2.splat(PIVOT);
  let changed = i64x2.splat(0);
  for (let at: u32 = 0; at < 8 * count; at += 16) {
    // A last value alone is taken twice.
    const sums = i64x2.add(at + 8 < 8 * count ? v128.load(from + at) : v128.load64_splat(from + at), pivots);
    changed = v128.or(changed, v128.xor(sums, pivots));
    const quotients = f64x2.div(f64x2.sub(sums, pivots), divisors);
    v128.store(to + at, rounded ? f64x2.floor(quotients) : quotients);
  }
  if (!v128.any_true(i64x2.shr_u(changed, 52))) return true;
  if (!rounded) return false;
  // Nanoseconds are too many for a double.
  for (let at: u32 = 0; at < 8 * count; at += 8) store<f64>(to + at, floorOf(load<i64>(from + at), i64(divisor)));
  return true;
}

/** Milliseconds, from nanoseconds into the day and then the Julian day. */
export function fromInt96s(from: u32, count: u32, to: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const day = f64(load<i32>(from + 12 * index, 8)) - JULIAN_1970;
    store<f64>(to + 8 * index, day * DAY + floorOf(load<i64>(from + 12 * index), 1_000_000));
  }
}

function floorOf(value: i64, divisor: i64): f64 {
  const quotient = value / divisor;
  return f64(quotient - i64(quotient * divisor > value));
}

/** Whether doubles are all from `least` up to, and not at, `beyond`. NaN is not. */
export function areWithin(values: u32, count: u32, least: f64, beyond: f64): bool {
  const leasts = f64x2.splat(least);
  const beyonds = f64x2.splat(beyond);
  let within = i64x2.splat(-1);
  for (let at: u32 = 0; at < 8 * count; at += 16) {
    const pair = at + 8 < 8 * count ? v128.load(values + at) : v128.load64_splat(values + at);
    within = v128.and(within, v128.and(f64x2.ge(pair, leasts), f64x2.lt(pair, beyonds)));
  }
  return i64x2.all_true(within);
}
