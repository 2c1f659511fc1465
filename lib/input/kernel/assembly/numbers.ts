/** The careful way to read a column of numbers, a byte at a time. */
import { SLOT } from "../layout";
import { byteAt, COMMA, DOT, digitAt, LOWER_CASE, MINUS, PLUS } from "./ascii";
import { flagUnread, isDoubtful } from "./flags";
import { formattedNumber } from "./formatted";
import { readGridNumbers } from "./grid-numbers";
import { toDouble } from "./rounding";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";

/** As many digits as always fit in 64 bits. */
const MOST_DIGITS = 19;
const LETTER_E = 0x65;

/** Reads what `readPlainNumbers` left, or flags its row. */
export function readOtherNumbers(spans: i32, values: i32, decimalComma: bool, formatted: bool, isUtf8: bool): void {
  if (!readGridNumbers(spans, values, decimalComma ? COMMA : DOT)) return;
  for (let slot = 0; slot < slotsEnd; slot += SLOT) {
    if (!Number.isNaN(load<f64>(values + slot)) || isDoubtful(slot)) continue;
    const start = startOf(spans + slot);
    const end = endOf(spans + slot);
    let value = anyNumber(start, end, decimalComma);
    if (formatted && Number.isNaN(value)) value = formattedNumber(start, end, decimalComma, isUtf8);
    store<f64>(values + slot, value);
    if (Number.isNaN(value)) flagUnread(spans, slot);
  }
}

/** With a sign, an exponent or any number of digits. */
export function anyNumber(start: i32, end: i32, decimalComma: bool): f64 {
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
