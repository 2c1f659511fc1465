import { SEE_TEXT } from "../columns.ts";
import { IN_UTC } from "../kernel/layout.ts";
import type { DateOrder, ValueFormat } from "../table.ts";
import { DAY, HOUR, isInCalendar } from "./calendar.ts";
import { type Clock, type ClockFormat, readClock, withoutUnit } from "./clock.ts";
import { parseDate, parseYear } from "./date.ts";
import { fromDayFraction, fromDayNumber } from "./day-numbers.ts";
import { digitsOf, parseDigits } from "./digits.ts";
import { parseNumber, plainDecimal } from "./number.ts";
import { isUnknownCode, saysUnknown } from "./time-pieces.ts";
import { instantIn, toWallClock } from "./zone.ts";

export type TimeFormat = Omit<ValueFormat, "pointOrder">;
export type Epoch = NonNullable<ValueFormat["epoch"]>;

/** No way of writing a time is longer, and the bound keeps the patterns quick on any text. */
const LONGEST = 100;

/** How many places the decimal point moves to the right to make milliseconds. */
export const EPOCH_PLACES: Record<Epoch, number> = { seconds: 3, milliseconds: 0, microseconds: -3, nanoseconds: -6 };

/** Ways to join a date and a clock. The first is `Thu Jan 15 08:30:00 UTC 2015`, whose year comes last. */
const JOINS = [
  /^(?<date>[a-z][a-z\s]+\d\d?)\s+(?<clock>\d\d?:.*)(?<year>\s\d{4})$/i,
  /^(?<date>.*?\d|\d{4}\W[a-z]+)(?:[t_:]|(?: [гr]\.)?,?\s+(?:(?:at|um|om|[aà]s?|a las?|alle|kl[.o]?|[ovв])\s+)?)(?<clock>\d\d?(?::|\.\d\d\.\d\d|h\d\d|\s*[ap]\.?m).*)$/i,
  /^(?<date>\d{8}|\d{4}-\d\d-\d\d)[t _](?<clock>\d{4}.*)$/i,
  /^(?<date>\d{8})(?<clock>\d{4}(?:\d\d)?z?)$/i,
];

/** ISO 8601's `start/end`, whose end may leave out what it shares with the start. */
const INTERVAL = /^(\d{4}-\d\d(?:-\d\d(?:T[\d:.Z+-]+)?)?|\d{4}(?=\/\d{4}(?:$|-)))\/\d\d[\d:.TZ+-]*$/;

/** What spreadsheets, databases and pandas put before a time that has no date. */
const PLACEHOLDER_DATE = /^(?:1899-12-3[01]|1900-01-01|1970-01-01|0 days)[T ]/;

/**
 * Whole milliseconds from 1970-01-01 00:00 on the wall clock. A time with no zone is taken as written. One with a zone,
 * or since the epoch, is converted to `format.timezone`.
 */
export function parseTime(text: string, format: TimeFormat): number | undefined {
  const sinceEpoch = parseEpoch(text, format);
  if (sinceEpoch !== undefined) return fromUtc(sinceEpoch, format.timezone);
  const written = readTime(text, format);
  return written && onWallClock(written.date, written.clock, format.timezone);
}

/** Milliseconds into the day, from a time of day alone: `8:30`, `8:30:00 PM`, or `830` and `0830` for 8:30. */
export function parseClock(text: string, clockForm?: ValueFormat["clockForm"]): number | undefined {
  // A column of one or two digits more likely holds hours.
  if ((!clockForm || clockForm === "ranges") && /^\d\d?(?:[.,]0)?$/.test(text.trim())) return undefined;
  return readLoneClock(text, { clockForm, timezone: "UTC" })?.elapsed;
}

/** Like `parseTime`, from two columns. The clock replaces any time of day, usually midnight, that the date carries. */
export function parseDateAndClock(dateText: string, clockText: string, format: TimeFormat): number | undefined {
  const sinceEpoch = parseEpoch(dateText, format);
  const date = sinceEpoch === undefined ? readTime(dateText, format)?.date : dayOf(sinceEpoch, format.timezone);
  return date === undefined ? undefined : atClock(date, clockText, format);
}

/** The time on the wall clock at which a clock column's text falls, on the day that starts at `date`. */
export function atClock(date: number, clockText: string, format: TimeFormat): number | undefined {
  const clock = readLoneClock(clockText, format);
  const time = clock && onWallClock(date, clock, format.timezone);
  return time ?? (format.optionalClock ? date : undefined);
}

/** Milliseconds into the day. With an offset it is `IN_UTC` plus those into the day in UTC, and with a zone's name `SEE_TEXT`. */
export function clockValue(text: string, format: TimeFormat): number | undefined {
  const clock = readLoneClock(text, format);
  if (clock?.zone === undefined) return clock?.elapsed;
  return typeof clock.zone === "number" ? IN_UTC + clock.elapsed - clock.zone : SEE_TEXT;
}

/** Whether a field of a clock column stands for a time that is not known, as 99 and 9999 do. */
export function isUnknownClock(text: string): boolean {
  return /^\s*99(?::?99){1,2}(?:[.,]0)?\s*$/.test(text) || isUnknownCode(Number(text)) || saysUnknown(text);
}

/** The time on the wall clock at which a finite `clockValue` falls, on the day that starts at `date`. */
export function atClockValue(date: number, clock: number, timezone: string): number | undefined {
  return clock > DAY ? fromUtc(date + clock - IN_UTC, timezone) : fromUtc(date + clock, "UTC");
}

/** The start of the day that an instant stands for. Midnight in UTC is a bare date, and the same in every zone. */
export function dayOf(utc: number, timezone: string): number | undefined {
  const time = fromUtc(utc, utc % DAY === 0 ? "UTC" : timezone);
  return time === undefined ? undefined : Math.floor(time / DAY) * DAY;
}

/** The order that a date proves, "either" if both readings are dates and differ, or undefined if order does not matter. */
export function dateOrderOf(text: string): "mdy" | "dmy" | "either" | undefined {
  const [monthFirst, dayFirst] = [dateOf(text, "mdy"), dateOf(text, "dmy")];
  if (monthFirst === dayFirst) return undefined;
  if (monthFirst === undefined) return "dmy";
  return dayFirst === undefined ? "mdy" : "either";
}

/** The start of the day that a written time names in some order, whatever follows the date. */
export function dateOf(text: string, dateOrder: DateOrder): number | undefined {
  return readTime(text, { dateOrder, clockForm: "ranges", decimalComma: false, timezone: "UTC" })?.date;
}

/** The `2007-03-01` of `2007-03-01/05`. Undefined for what is no interval. */
export function startOfInterval(text: string): string | undefined {
  return INTERVAL.exec(text)?.[1];
}

function readTime(text: string, format: TimeFormat): { date: number; clock: Clock } | undefined {
  const { dateOrder: order, digits: layout, bareYears, intervals } = format;
  const trimmed = text.trim();
  if (trimmed.length > LONGEST) return undefined;
  const counted = format.dayNumbers ? fromDayNumber(parseNumber(trimmed, format.decimalComma) ?? 0) : undefined;
  if (counted !== undefined) return apart(counted);
  const start = intervals && startOfInterval(trimmed);
  if (start) return readTime(start, { ...format, bareYears: true });
  const digits = layout && digitsOf(trimmed);
  if (layout && digits) {
    const time = parseDigits(digits, layout);
    return time === undefined ? undefined : apart(time);
  }
  for (const join of JOINS) {
    const parts = join.exec(trimmed)?.groups;
    if (!parts) continue;
    const date = parseDate(parts.date + (parts.year ?? ""), order);
    const clock = readClock(parts.clock, format);
    if (date !== undefined && clock) return { date, clock };
  }
  const date = parseDate(trimmed, order) ?? (bareYears ? parseYear(trimmed) : undefined);
  return date === undefined ? undefined : { date, clock: { elapsed: 0 } };
}

function apart(time: number): { date: number; clock: Clock } {
  const date = Math.floor(time / DAY) * DAY;
  return { date, clock: { elapsed: time - date } };
}

function readLoneClock(text: string, format: ClockFormat): Clock | undefined {
  const trimmed = text.trim().replace(PLACEHOLDER_DATE, "");
  if (trimmed.length > LONGEST) return undefined;
  const days = format.clockForm === "fraction" ? parseNumber(trimmed.replace(",", "."), false) : undefined;
  if (days !== undefined) {
    const elapsed = fromDayFraction(days);
    return elapsed === undefined ? undefined : { elapsed };
  }
  const bare = withoutUnit(trimmed);
  const hours = format.clockForm === "hours" ? digitsOf(bare) : undefined;
  if (hours) return Number(hours) <= 24 ? { elapsed: Number(hours) * HOUR } : undefined;
  // Saved as a number, 0045 loses its zeros, and may gain a decimal or a mark of thousands.
  const digits = /^(\d+)(?:[.,]0)?$/.exec(bare.replace(/^([12])[.,\s](?=\d{3}$)/, "$1"))?.[1];
  if (digits) return readClock(digits.padStart(format.clockForm === "hhmmss" ? 6 : 4, "0"), format);
  return readClock(bare.replace(/^(\d\d?)\.(?=\d\d$)/, "$1:").replace(/^(\d\d?) ?h$/i, "$1:00"), format);
}

function onWallClock(date: number, { elapsed, zone }: Clock, timezone: string): number | undefined {
  if (zone === undefined) return fromUtc(date + elapsed, "UTC");
  const utc = typeof zone === "number" ? date + elapsed - zone : instantIn(zone, date + elapsed);
  return utc === undefined ? undefined : fromUtc(utc, timezone);
}

function fromUtc(utc: number, timezone: string): number | undefined {
  return isInCalendar(utc) ? toWallClock(timezone)(utc) : undefined;
}

/** Floors on the digits: a double cannot hold nanoseconds, and rounding could carry a time into the next step. */
function parseEpoch(text: string, { epoch, decimalComma }: TimeFormat): number | undefined {
  const plain = epoch && text.length <= LONGEST ? plainDecimal(text, decimalComma) : undefined;
  if (!epoch || plain === undefined) return undefined;
  const [mantissa, exponent = 0] = plain.replace(/^[+-]/, "").split(/e/i);
  const [whole, fraction = ""] = mantissa.split(".");
  const point = Math.max(0, whole.length + Number(exponent) + EPOCH_PLACES[epoch]);
  const digits = whole + fraction;
  const kept = Number(digits.slice(0, point).padEnd(Math.min(point, 2 * LONGEST), "0"));
  if (!plain.startsWith("-")) return kept;
  return 0 - kept - (/[1-9]/.test(digits.slice(point)) ? 1 : 0);
}
