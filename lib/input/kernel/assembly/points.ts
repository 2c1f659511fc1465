/** Splits a column of points into two columns of numbers. */
import { ARRAY_BYTES, DOUBTFUL, HALVES, SLOT } from "../layout";
import { byteAt, COMMA, DOT, digitAt, LOWER_CASE, SPACE } from "./ascii";
import { flag, isMissing } from "./flags";
import { slotsEnd } from "./rows";
import { endOf, setSpan, startOf } from "./spans";

const LONS = HALVES;
const LATS = HALVES + ARRAY_BYTES;

const OPEN_ROUND = 0x28;
const CLOSE_ROUND = 0x29;
const OPEN_SQUARE = 0x5b;
const CLOSE_SQUARE = 0x5d;
const LETTER_T = 0x74;
/** "poin", read as one little-endian word. */
const POIN = 0x6e69_6f70;

/** Takes `(a,b)`, `[a, b]`, `a b` and `POINT(lon lat)`. The halves of any other field are left empty. */
export function splitPoints(spans: i32, latitudeFirst: bool, decimalComma: bool): void {
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    const start = startOf(spans + slot);
    const end = endOf(spans + slot);
    if (split(slot, start, end, latitudeFirst, decimalComma)) continue;
    setSpan(LONS + slot, end, end);
    setSpan(LATS + slot, end, end);
    if (!isMissing(start, end)) flag(slot, DOUBTFUL);
  }
}

function split(slot: i32, fieldStart: i32, fieldEnd: i32, latitudeFirst: bool, decimalComma: bool): bool {
  let start = fieldStart;
  let end = fieldEnd;
  const wellKnown = (load<u32>(start) | 0x2020_2020) === POIN && (byteAt(start + 4) | LOWER_CASE) === LETTER_T;
  if (wellKnown) start += 5 + i32(byteAt(start + 5) === SPACE);
  const round = byteAt(start) === OPEN_ROUND && byteAt(end - 1) === CLOSE_ROUND;
  if (wellKnown && !round) return false;
  if (round || (byteAt(start) === OPEN_SQUARE && byteAt(end - 1) === CLOSE_SQUARE)) {
    start++;
    end--;
  }

  const gap = start + ctz(gapsAt(start) | (gapsAt(start + 16) << 16));
  const second = gap + 1 + i32(byteAt(gap + 1) === SPACE);
  // A half that ends in a digit is a number or malformed, and never a missing value.
  if (gap === start || second >= end || digitAt(gap - 1) > 9 || digitAt(end - 1) > 9) return false;
  if (byteAt(gap) !== SPACE) {
    if (wellKnown || byteAt(gap) !== COMMA) return false;
    // Where decimals have commas, `40,75` is one number.
    if (decimalComma && !hasDot(start, end)) return false;
  }
  const swapped = latitudeFirst && !wellKnown;
  setSpan((swapped ? LATS : LONS) + slot, start, gap);
  setSpan((swapped ? LONS : LATS) + slot, second, end);
  return true;
}

function gapsAt(address: i32): i32 {
  const bytes = v128.load(address);
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(i8(COMMA))), i8x16.eq(bytes, i8x16.splat(i8(SPACE)))));
}

function hasDot(start: i32, end: i32): bool {
  for (let at = start; at < end; at++) if (byteAt(at) === DOT) return true;
  return false;
}
