/** Steps through the text of one field. What reads a number returns a negative one if it finds none. */
import { byteAt, digitAt } from "./ascii";
import { fourDigits, nonDigits } from "./decimals";

export let at = 0;
let end = 0;

export function open(fieldStart: i32, fieldEnd: i32): void {
  at = fieldStart;
  end = fieldEnd;
}

export function isDone(): bool {
  return at === end;
}

/** The next byte, or 0 at the field's end. */
export function peek(): i32 {
  return at < end ? byteAt(at) : 0;
}

export function advance(bytes: i32): void {
  at += bytes;
}

/** Passes over the next byte if it is this one. */
export function take(byte: i32): bool {
  if (peek() !== byte) return false;
  at++;
  return true;
}

export function takeDigit(): i32 {
  const digit = digitAt(at);
  if (digit > 9) return -1;
  at++;
  return digit;
}

/** Without a branch on which it is, since that changes from row to row. */
export function takeOneOrTwoDigits(): i32 {
  const first = digitAt(at);
  if (first > 9) return -1;
  const second = digitAt(at + 1);
  const two = u32(second <= 9);
  at += 1 + two;
  return first + two * (9 * first + second);
}

export function takeTwoDigits(): i32 {
  return digitAt(at) <= 9 && digitAt(at + 1) <= 9 ? takeOneOrTwoDigits() : -1;
}

export function takeFourDigits(): i32 {
  const digits = load<u32>(at) ^ 0x3030_3030;
  if (nonDigits(digits) !== 0) return -1;
  at += 4;
  return fourDigits(digits);
}
