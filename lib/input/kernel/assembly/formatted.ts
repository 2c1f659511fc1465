/** Reads the usual formatted numbers: `1,234.50`, `-$1,234`, `(1,234)`, `1.234,50 €` and `1 234-`. */
import { byteAt, COMMA, DOT, MINUS, SPACE } from "./ascii";
import { advance, at, isDone, open, peek, take, takeDigit } from "./cursor";
import { toDouble } from "./rounding";

const DOLLAR = 0x24;
const APOSTROPHE = 0x27;
const OPENING = 0x28;
const CLOSING = 0x29;
/** "€" and "£" in UTF-8, read as little-endian words. */
const EURO = 0xac_82e2;
const POUND = 0xa3c2;

/** As many digits as always fit in 64 bits. */
const MOST_DIGITS = 19;
const LONGEST = 40;

let digits: u64 = 0;
let count = 0;

export function formattedNumber(start: i32, end: i32, decimalComma: bool, isUtf8: bool): f64 {
  if (end - start > LONGEST) return f64.NaN;
  open(start, end);
  const bracketed = take(OPENING);
  let negative = bracketed || take(MINUS);
  const hasCurrency = takeCurrency(end, isUtf8);
  if (hasCurrency) take(SPACE);
  digits = 0;
  count = 0;
  const isZero = peek() === 0x30;
  const leading = takeDigits();
  const mark = peek();
  if (leading === 0) return f64.NaN;
  if (mark === (decimalComma ? DOT : COMMA) || mark === APOSTROPHE || mark === SPACE) {
    while (peek() === mark && at + 1 < end && u32(byteAt(at + 1) - 0x30) <= 9) {
      advance(1);
      if (takeDigits() !== 3 || leading > 3 || isZero) return f64.NaN;
    }
  }
  const places = take(decimalComma ? COMMA : DOT) ? takeDigits() : 0;
  if (!hasCurrency) {
    take(SPACE);
    takeCurrency(end, isUtf8);
  }
  if (!negative) negative = take(MINUS);
  if (bracketed !== take(CLOSING) || !isDone() || count > MOST_DIGITS) return f64.NaN;
  const value = toDouble(digits, -places);
  return negative ? -value : value;
}

/** Adds a run of digits to the number, and tells how many they were. */
function takeDigits(): i32 {
  const before = count;
  for (let digit = takeDigit(); digit >= 0; digit = takeDigit()) {
    digits = 10 * digits + digit;
    count++;
  }
  return count - before;
}

function takeCurrency(end: i32, isUtf8: bool): bool {
  if (take(DOLLAR)) return true;
  const length = (load<u32>(at) & 0xff_ffff) === EURO ? 3 : load<u16>(at) === POUND ? 2 : 0;
  if (!isUtf8 || length === 0 || at + length > end) return false;
  advance(length);
  return true;
}
