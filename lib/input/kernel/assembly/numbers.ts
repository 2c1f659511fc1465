/** Reads a column of decimal numbers. */
import { SLOT } from "../layout";
import { byteAt, COMMA, DOT, digitAt, LOWER_CASE, MINUS, PLUS, ZERO } from "./ascii";
import { flagUnread, isDoubtful } from "./flags";
import { correct, toDouble } from "./rounding";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";

/** A plain number's decimals are padded with zeros to this many, so that all take the same steps. */
const PLACES = 16;
const TEN_TO_8: u64 = 100_000_000;
const FIVE_TO_8: i64 = 390_625;

/** The 16 bytes that begin n before the middle keep the first n bytes of a vector. */
const KEEP = memory.data<i64>([-1, -1, 0, 0, 0]) + 16;

/** As many digits as always fit in 64 bits. */
const MOST_DIGITS = 19;
const LETTER_E = 0x65;

/** Reads the numbers like `-73.99`, and writes NaN for the others. Tells whether there were any. */
export function readPlainNumbers(spans: i32, values: i32, decimalComma: bool): bool {
  const mark = decimalComma ? COMMA : DOT;
  let others = false;
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    const value = plainNumber(startOf(spans + slot), endOf(spans + slot), mark);
    store<f64>(values + slot, value);
    if (Number.isNaN(value)) others = true;
  }
  return others;
}

/** Reads what `readPlainNumbers` left, or flags its row. */
export function readOtherNumbers(spans: i32, values: i32, decimalComma: bool, ifMissing: i32): void {
  for (let slot = 0; slot < slotsEnd; slot += SLOT) {
    if (!Number.isNaN(load<f64>(values + slot)) || isDoubtful(slot)) continue;
    const value = anyNumber(startOf(spans + slot), endOf(spans + slot), decimalComma);
    store<f64>(values + slot, value);
    if (Number.isNaN(value)) flagUnread(spans, slot, ifMissing);
  }
}

/** One to four digits and up to sixteen decimals, with no branch that depends on how many there are. */
function plainNumber(start: i32, end: i32, mark: i32): f64 {
  const negative = i32(byteAt(start) === MINUS);
  const head = load<u32>(start + negative) ^ 0x3030_3030;
  const wholeDigits = ctz(((head + 0x7676_7676) | head) & 0x8080_8080) >> 3;
  const point = start + negative + i32(wholeDigits);
  const places = end - point - 1;
  if (wholeDigits === 0 || places > PLACES) return f64.NaN;
  if (byteAt(point) !== mark && point !== end) return f64.NaN;

  const decimals = v128.and(i8x16.sub(v128.load(point, 1), i8x16.splat(i8(ZERO))), v128.load(KEEP - places));
  if (v128.any_true(i8x16.sub_sat_u(decimals, i8x16.splat(9)))) return f64.NaN;
  const whole = fourDigits(head << (32 - 8 * wholeDigits));
  const fraction = sixteenDigits(decimals);
  const estimate = f64(i32(whole)) + f64(i64(fraction)) / 1e16;
  const value = correct(estimate, u64(whole) * (TEN_TO_8 * TEN_TO_8) + fraction, PLACES, FIVE_TO_8 * FIVE_TO_8);
  return reinterpret<f64>(reinterpret<u64>(value) | (u64(negative) << 63));
}

/** The number whose digits are these bytes. Each multiplication joins neighbours: digits to pairs, pairs to fours. */
export function fourDigits(digits: u32): u32 {
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff_00ff;
  return (pairs * (1 + (100 << 16))) >> 16;
}

function sixteenDigits(digits: v128): u64 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(1 + (10 << 8))), 8);
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(100 + (1 << 16)));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), i32x4.splat(10_000 + (1 << 16)));
  const both = u64(i64x2.extract_lane(eights, 0));
  return u64(u32(both)) * TEN_TO_8 + (both >> 32);
}

/** With a sign, an exponent or any number of digits. */
function anyNumber(start: i32, end: i32, decimalComma: bool): f64 {
  const first = start + signLength(start);
  let at = first;
  let point = -1;
  let digits: u64 = 0;
  let kept = 0;
  let dropped = 0;
  for (; at < end; at++) {
    const digit = digitAt(at);
    if (digit > 9) {
      if (point >= 0 || !(byteAt(at) === DOT || (decimalComma && byteAt(at) === COMMA))) break;
      point = at;
    } else if (kept < MOST_DIGITS) {
      digits = 10 * digits + digit;
      kept += i32(digits !== 0);
    } else {
      dropped++;
    }
  }
  if (at - first <= i32(point >= 0)) return f64.NaN;
  const places = point < 0 ? 0 : at - point - 1;
  // Beside decimal commas, `1.234` may as well mean 1234.
  if (decimalComma && places === 3 && byteAt(point) === DOT) return f64.NaN;

  const exponent = exponentOf(at, end) + dropped - places;
  const value = toDouble(digits, exponent);
  // The dropped digits do not matter if the next number up rounds the same way.
  if (dropped > 0 && value !== toDouble(digits + 1, exponent)) return f64.NaN;
  return byteAt(start) === MINUS ? -value : value;
}

/** What follows a number's digits. Anything but a short exponent gives one that no double has. */
function exponentOf(start: i32, end: i32): i32 {
  const unreadable = 1 << 30;
  if (start === end) return 0;
  const first = start + 1 + signLength(start + 1);
  if ((byteAt(start) | LOWER_CASE) !== LETTER_E || first >= end || end - first > 3) return unreadable;
  let exponent = 0;
  for (let at = first; at < end; at++) {
    if (digitAt(at) > 9) return unreadable;
    exponent = 10 * exponent + digitAt(at);
  }
  return byteAt(start + 1) === MINUS ? -exponent : exponent;
}

function signLength(at: i32): i32 {
  return i32(byteAt(at) === MINUS) | i32(byteAt(at) === PLUS);
}
