import { SECOND, startOfDay } from "./calendar.ts";

export const ISO_LENGTH = "2015-01-15 19:05:39".length;
const [HYPHEN, COLON, SPACE, T, ZERO] = [0x2d, 0x3a, 0x20, 0x54, 0x30];
/** In place of two digits. It is beyond any part of a time. */
const NO_DIGITS = 10_000;

/** Days in a file are few, and working one out takes longer than reading the rest. Each key has one slot. */
const SLOTS = 2 ** 12;
const days = { keys: new Int32Array(SLOTS).fill(-1), starts: new Float64Array(SLOTS) };

/** Reads `2015-01-15 19:05:39`, the usual time in a text column, from its bytes. NaN leaves anything else to `parseTime`. */
export function isoTime(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== ISO_LENGTH || bytes[start + 4] !== HYPHEN || bytes[start + 7] !== HYPHEN) return Number.NaN;
  if (bytes[start + 10] !== SPACE && bytes[start + 10] !== T) return Number.NaN;
  if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return Number.NaN;
  const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
  const month = twoDigits(bytes, start + 5);
  const day = twoDigits(bytes, start + 8);
  const hour = twoDigits(bytes, start + 11);
  const minute = twoDigits(bytes, start + 14);
  const second = twoDigits(bytes, start + 17);
  if (year >= NO_DIGITS || month > 12 || day > 31 || hour > 23 || minute > 59 || second > 59) return Number.NaN;
  const key = (year * 13 + month) * 32 + day;
  const slot = key % SLOTS;
  if (days.keys[slot] !== key) {
    days.keys[slot] = key;
    days.starts[slot] = startOfDay(year, month, day) ?? Number.NaN;
  }
  return days.starts[slot] + ((hour * 60 + minute) * 60 + second) * SECOND;
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : NO_DIGITS;
}
