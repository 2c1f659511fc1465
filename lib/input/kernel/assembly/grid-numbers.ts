/** The quick way to read an easting or a northing: up to eight digits and up to seven decimals, as in `4508788.011`. */
import { SLOT } from "../layout";
import { byteAt, MINUS } from "./ascii";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";

/** With eight whole digits, no more still make a whole number that a double holds exactly. */
const PLACES = 7;
const SCALE: f64 = 1e7;

/** Reads those of the values that are NaN, and tells whether any still is. `mark` is the decimal point's byte. */
export function readGridNumbers(spans: i32, values: i32, mark: i32): bool {
  let isAnyLeft = 0;
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    if (!Number.isNaN(load<f64>(values + slot))) continue;
    const value = gridNumber(startOf(spans + slot), endOf(spans + slot), mark);
    store<f64>(values + slot, value);
    isAnyLeft |= i32(Number.isNaN(value));
  }
  return isAnyLeft !== 0;
}

/** NaN for any other text. */
function gridNumber(start: i32, end: i32, mark: i32): f64 {
  const negative = i32(byteAt(start) === MINUS);
  const head = eightAt(start + negative);
  const wholeDigits = digitsLeading(head);
  const point = start + negative + wholeDigits;
  const places = end - point - 1;
  if (wholeDigits === 0 || places < -1 || places > PLACES || (places >= 0 && byteAt(point) !== mark)) return f64.NaN;
  const tail = eightAt(point + 1) & ((u64(1) << u64(8 * max(places, 0))) - 1);
  if (digitsLeading(tail) < 8) return f64.NaN;
  const digits = eightDigits(head << u64(64 - 8 * wholeDigits)) * 10_000_000 + eightDigits(tail << 8);
  // One operation on exact operands is correctly rounded.
  return reinterpret<f64>(reinterpret<u64>(f64(i64(digits)) / SCALE) | (u64(negative) << 63));
}

/** Eight bytes, less "0" where they are digits. */
function eightAt(address: i32): u64 {
  return load<u64>(address) ^ repeated(0x30);
}

function digitsLeading(bytes: u64): i32 {
  return i32(ctz(((bytes + repeated(0x76)) | bytes) & repeated(0x80))) >> 3;
}

/** The number whose digits are these eight bytes. */
function eightDigits(digits: u64): u64 {
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & twice(0x00ff_00ff);
  const fours = ((pairs * (1 + (100 << 16))) >> 16) & twice(0xffff);
  return (fours * (1 + (u64(10_000) << 32))) >> 32;
}

function repeated(byte: u64): u64 {
  return twice(byte * 0x0101_0101);
}

function twice(half: u64): u64 {
  return (half << 32) | half;
}
