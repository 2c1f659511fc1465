import { HOUR, MINUTE, SECOND, startOfDay } from "../../values/calendar.ts";

const LENGTH = "2015-01-15 19:05:39".length;
const [HYPHEN, COLON, SPACE, T, ZERO] = Buffer.from("-: T0");

/** Days in a file are few, and working one out takes longer than reading the rest. */
const days = new Map<number, number | undefined>();
const CACHED_DAYS = 2 ** 16;

/**
 * Reads `2015-01-15 19:05:39`, the usual time in a text column, without making a string of it.
 * Undefined leaves anything else to `parseTime`.
 */
export function isoTime(bytes: Uint8Array, start: number, end: number): number | undefined {
  if (end - start !== LENGTH || bytes[start + 4] !== HYPHEN || bytes[start + 7] !== HYPHEN) return undefined;
  if (bytes[start + 10] !== SPACE && bytes[start + 10] !== T) return undefined;
  if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return undefined;
  const hour = twoDigits(bytes, start + 11);
  const minute = twoDigits(bytes, start + 14);
  const second = twoDigits(bytes, start + 17);
  if (!(hour < 24 && minute < 60 && second < 60)) return undefined;
  const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
  const date = cachedDay(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
  return date === undefined ? undefined : date + hour * HOUR + minute * MINUTE + second * SECOND;
}

/** NaN if either byte is no digit. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : Number.NaN;
}

function cachedDay(year: number, month: number, day: number): number | undefined {
  const key = (year * 100 + month) * 100 + day;
  let date = days.get(key);
  if (date === undefined) {
    if (days.size >= CACHED_DAYS) days.clear();
    date = startOfDay(year, month, day);
    days.set(key, date);
  }
  return date;
}
