/** The quick way to read a column of numbers: one to four digits and up to sixteen decimals, as in `-73.99`. */
import { DECIMALS, SLOT } from "../layout";
import { byteAt, MINUS, ZERO } from "./ascii";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";
import { held, heldWord } from "./vectors";

/** The bits of a NaN, which are quicker to store than `f64.NaN`. */
export const NOT_READ: i64 = -1;

const PLACES = 16;

/** The 16 bytes that begin n before the middle keep the first n bytes of a vector. */
const KEEP = memory.data<i64>([-1, -1, 0, 0, 0]) + 16;

/** Adding this and taking it away again rounds a small number to a multiple of 2^−20. */
const COARSE: f64 = 6_442_450_944;
/** Several times the relative error of a product of doubles. */
const SLACK: f64 = 1e-15;

/** Writes NaN for any other text, and tells whether there was any. `mark` is the decimal point's byte. */
export function readPlainNumbers(spans: i32, values: i32, mark: i32): bool {
  const headBytes = headLength(startOf(spans), mark);
  let slot = 0;
  // Where many are not like the first, guessing that they are costs more than it saves.
  for (let misses = 0; headBytes > 0 && slot < slotsEnd && misses <= 4 + slot / (8 * SLOT); misses++) {
    slot = gatherAlike(spans, values, slot, headBytes);
    const next = min(slot + SLOT, slotsEnd);
    gatherDigits(spans, values, mark, slot, next);
    slot = next;
  }
  gatherDigits(spans, values, mark, slot, slotsEnd);
  return roundToDoubles(values);
}

/** Of a number's sign, whole digits and decimal point, or 0 if it has no such beginning. */
function headLength(start: i32, mark: i32): i32 {
  const negative = i32(byteAt(start) === MINUS);
  const whole = i32(ctz(nonDigits(load<u32>(start + negative) ^ 0x3030_3030)) >> 3);
  return whole > 0 && byteAt(start + negative + whole) === mark ? negative + whole + 1 : 0;
}

/**
 * As `gatherDigits`, for as long as numbers have the first row's sign and number of whole digits, as a region's coordinates
 * do. Returns the slot at which it stopped.
 */
function gatherAlike(spans: i32, values: i32, first: i32, headBytes: i32): i32 {
  const model = load<u64>(startOf(spans));
  const negative = u64(u8(model) === MINUS);
  const head = (u64(1) << u64(8 * headBytes)) - 1;
  const digits = (head >> 8) & ~(negative * 0xff);
  const least = heldWord((model & head & ~digits) | (0x3030_3030_3030 & digits));
  // Adding this sets the top bit of a byte that is more than 9 above a zero, or that differs from the sign or the point.
  const overflow = heldWord(0x7f7f_7f7f_7f7f - (0x0909_0909_0909 & digits));
  const tops = heldWord(0x8080_8080_8080 & head);
  const toTop = heldWord(u64(1) << u64(72 - 8 * headBytes));
  const sign = heldWord(negative << 63);
  const zeros = held(i8x16.splat(i8(ZERO)));
  let slot = first;
  for (const last = slotsEnd; slot < last; slot += SLOT) {
    const start = startOf(spans + slot);
    const bytes = load<u64>(start) ^ least;
    if (((bytes + overflow) | bytes) & tops) break;
    const places = endOf(spans + slot) - start - headBytes;
    if (u32(places) > u32(PLACES)) break;
    const decimals = i8x16.sub(v128.load(start + headBytes), zeros);
    v128.store(2 * slot, v128.and(decimals, v128.load(KEEP - places)), DECIMALS);
    store<u64>(values + slot, ((bytes * toTop) >> 32) | sign);
  }
  return slot;
}

/**
 * Puts each number's whole digits in the lower half of its slot in `values`, and its sign at the top. Its decimals, padded
 * with zeros, go to `DECIMALS` unchecked. No branch depends on how many digits there are.
 */
function gatherDigits(spans: i32, values: i32, mark: i32, first: i32, last: i32): void {
  const zeros = held(i8x16.splat(i8(ZERO)));
  for (let slot = first; slot < last; slot += SLOT) {
    const start = startOf(spans + slot);
    const negative = i32(byteAt(start) === MINUS);
    const head = load<u32>(start + negative) ^ 0x3030_3030;
    const wholeBits = ctz(nonDigits(head)) & ~7;
    const point = start + negative + i32(wholeBits >> 3);
    const places = endOf(spans + slot) - point - 1;
    // One test for the mark, since a column of amounts has whole numbers among the others.
    if (wholeBits === 0 || places > PLACES || (byteAt(point) ^ mark) & ~(places >> 31)) {
      v128.store(2 * slot, zeros, DECIMALS);
      continue;
    }
    v128.store(2 * slot, v128.and(i8x16.sub(v128.load(point, 1), zeros), v128.load(KEEP - places)), DECIMALS);
    store<u32>(values + slot, head << -wholeBits);
    store<u32>(values + slot, negative << 31, 4);
  }
}

/**
 * Two rows at a time. A number is split into a rough part of 34 bits and the rest, which comes out exactly in units of
 * 10^−16. Scaled a little too low and a little too high, the rest gives two sums that enclose the number. If they
 * round to one double, that is the nearest. They nearly always do.
 */
function roundToDoubles(values: i32): bool {
  const nines = held(i8x16.splat(9));
  // Each multiplication joins neighbours: digits into pairs, pairs into fours, and fours into eights.
  const tens = held(i16x8.splat(1 + (10 << 8)));
  const hundreds = held(i32x4.splat(100 + (1 << 16)));
  const tenThousands = held(i32x4.splat(10_000 + (1 << 16)));
  const signs = held(f64x2.splat(-0.0));
  const up = held(f64x2.splat(1e8));
  const down = held(f64x2.splat(1e-8));
  const coarse = held(f64x2.splat(COARSE));
  const tooLow = held(f64x2.splat(1e-16 * (1 - SLACK)));
  const tooHigh = held(f64x2.splat(1e-16 * (1 + SLACK)));
  // A zero fills the last pair.
  store<f64>(values + slotsEnd, 0);
  v128.store(2 * slotsEnd, i8x16.splat(0), DECIMALS);
  let anyUnsure = i64x2.splat(0);
  for (let slot = 0, last = slotsEnd; slot < last; slot += 2 * SLOT) {
    const heads = v128.load(values + slot);
    const one = v128.load(2 * slot, DECIMALS);
    const other = v128.load(2 * slot, DECIMALS + 16);
    const fours = i16x8.narrow_i32x4_u(foursOf(one, tens, hundreds), foursOf(other, tens, hundreds));
    const eights = i32x4.dot_i16x8_s(fours, tenThousands);
    const firstEight = evenLanes(eights);
    const lastEight = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(eights, eights, 1, 3, 1, 3));
    const leading = f64x2.add(f64x2.mul(evenLanes(foursOf(heads, tens, hundreds)), up), firstEight);
    const rough = f64x2.sub(f64x2.add(f64x2.mul(leading, down), coarse), coarse);
    const rest = f64x2.add(f64x2.mul(f64x2.sub(leading, f64x2.mul(rough, up)), up), lastEight);
    const nearest = f64x2.add(rough, f64x2.mul(rest, tooLow));
    let unsure = f64x2.ne(nearest, f64x2.add(rough, f64x2.mul(rest, tooHigh)));
    if (v128.any_true(i8x16.sub_sat_u(i8x16.max_u(one, other), nines))) {
      unsure = v128.or(unsure, i64x2(unlessDigits(one, nines), unlessDigits(other, nines)));
    }
    v128.store(values + slot, v128.or(v128.or(nearest, v128.and(heads, signs)), unsure));
    anyUnsure = v128.or(anyUnsure, unsure);
  }
  return v128.any_true(anyUnsure);
}

function foursOf(digits: v128, tens: v128, hundreds: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, tens), 8), hundreds);
}

function evenLanes(words: v128): v128 {
  return f64x2.convert_low_i32x4_s(v128.shuffle<i32>(words, words, 0, 2, 0, 2));
}

function unlessDigits(bytes: v128, nines: v128): i64 {
  return v128.any_true(i8x16.sub_sat_u(bytes, nines)) ? NOT_READ : 0;
}

/** For four bytes from which "0" has been taken: the lowest bit set is the top bit of the first that is no digit. */
export function nonDigits(bytes: u32): u32 {
  return ((bytes + 0x7676_7676) | bytes) & 0x8080_8080;
}

/** The number whose digits are these four bytes. */
export function fourDigits(digits: u32): u32 {
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff_00ff;
  return (pairs * (1 + (100 << 16))) >> 16;
}
