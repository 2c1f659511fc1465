/** The ways in which a table's columns could give a time. */
import type { ValueFormat } from "../table.ts";
import { DAY, HOUR } from "../values/calendar.ts";
import { parseYear } from "../values/date.ts";
import { parseDateAndClock, parseTime } from "../values/time.ts";
import { dayNumbersIn, holdsDayFractions } from "./day-numbers.ts";
import { fittingLayouts } from "./digit-times.ts";
import { isYear, says } from "./names.ts";
import { asNumber } from "./place-candidates.ts";
import type { Candidate } from "./rank.ts";
import { type Field, mostly } from "./sample.ts";

/** A column of times, or one of dates and then one of times of day. */
export interface TimeCandidate extends Candidate {
  epoch?: ValueFormat["epoch"];
  /** The layouts of digits that fit its numbers. Beside `epoch`, they are the less likely reading. */
  layouts?: string[];
  /** Whether some or all of its values are bare years. */
  years?: "some" | "all";
  /** Whether the second column holds whole hours. */
  hours?: boolean;
  /** How sure it is that its numbers are a spreadsheet's for days. */
  dayNumbers?: "likely" | "possible";
  /** Whether the second column holds parts of a day. */
  fractions?: boolean;
  /** Those that `--time` lists. Without it they are looked for by their names. */
  clockPieces?: ClockPieces;
}

/** The columns that are added to a time of day. */
export type ClockPieces = Partial<Record<"minute" | "second" | "half", Field>>;

/** Each unit, and the number below which it is meant. Every unit so covers 1973 to 5138. */
const EPOCHS = [
  ["seconds", 1e11],
  ["milliseconds", 1e14],
  ["microseconds", 1e17],
  ["nanoseconds", 1e20],
] as const;

/** Smaller numbers are durations, years or counts. */
const LEAST_EPOCH = 1e8;

/** Seconds of the years 2000 to 2039, in any unit. With no name to go by, other long numbers are ids. */
const LIKELY_EPOCH = /^(?:9[5-9]\d|1\d{3}|2[01]\d\d)\d{6}(?:\d{3}){0,3}(?:[.,]\d+)?$/;

/** The same from 2030 on, where a time is more likely written `YYMMDDhhmm` or `YYYYMMDDhh`. */
const LATE_EPOCH = /^(?:19|2)/;

/** Every date has two numbers apart, a month's name beside a number, or eight digits. */
const MAY_BE_DATE =
  /\d[-/.]\d+[-/.]\d|^\d{4}[-/]\d\d(?:\d\d)?$|^\d{8}|\d\. \d|\d\W*[a-z]{3}|[a-z]{3}\W*\d|[a-z\u00c0-\u04ff]\.?[ /-]\d\d/i;

const LENIENT = { bareYears: true, intervals: true, timezone: "UTC" };

export function isTimeNamed({ words }: Field): boolean {
  return says(words, "date", "clock", "moment");
}

/** How the dates and the clocks are written is settled later, so any way will do here. */
function timeOf(
  text: string,
  { epoch, layouts, hours, dayNumbers, fractions }: Omit<TimeCandidate, "fields">,
  clock?: string,
): number | undefined {
  const digits = epoch ? undefined : layouts?.[0];
  const clockForm = hours ? "hours" : fractions ? "fraction" : "ranges";
  for (const dateOrder of ["mdy", "dmy", "ymd"] as const) {
    const decimalComma = text.includes(",");
    const format = { ...LENIENT, dateOrder, epoch, digits, clockForm, decimalComma, dayNumbers: !!dayNumbers } as const;
    const time = clock === undefined ? parseTime(text, format) : parseDateAndClock(text, clock, format);
    if (time !== undefined) return time;
  }
  return undefined;
}

function isWritten(text: string): boolean {
  return MAY_BE_DATE.test(text) && timeOf(text, {}) !== undefined;
}

export function isBareYear(text: string): boolean {
  return parseYear(text) !== undefined;
}

/** A column of bare years, among which may be months and dates. Only its name or a flag can say that it is one. */
export function yearsOf(field: Field): TimeCandidate | undefined {
  const { values } = field;
  const years = values.filter(isBareYear).length;
  if (years === 0) return undefined;
  const written = values.filter(isWritten).length;
  // 0 and 9999 stand for an unknown year.
  const known = values.filter((value) => !/^-?(?:0+|9+)(?:\.0)?$/.test(value));
  return years + written >= 0.9 * known.length ? { fields: [field], years: written > 0 ? "some" : "all" } : undefined;
}

/** How a column holds times, if it does. `trusted` is whether a name or a flag says that it should. */
export function timeCandidateOf(field: Field, trusted: boolean): TimeCandidate | undefined {
  const { values, words } = field;
  const years = trusted || isYear(words) ? yearsOf(field) : undefined;
  // Under the name of a clock, 1930 and 2015 are times of day.
  if (years?.years === "some" || (years && (isYear(words) || says(words, "date", "moment")))) return years;
  const few = values.slice(0, 7);
  const isNumeric = mostly(few, (value) => /^[-+]?\d+(?:[.,]\d+)?(?:e\+?\d+)?$/i.test(value));
  if (isNumeric) return numericMomentOf(field, trusted);
  return (trusted ? values.some(isWritten) : mostly(few, isWritten)) ? { fields: [field] } : undefined;
}

function numericMomentOf(field: Field, trusted: boolean): TimeCandidate | undefined {
  const { values, words } = field;
  const numbers = values.flatMap((value) => Math.abs(asNumber(value) ?? 0) || []).sort((a, b) => a - b);
  const typical = numbers[numbers.length >> 1] ?? 0;
  if (typical < 1e4) return undefined;
  if (trusted && dayNumbersIn(field) === "likely") return { fields: [field], dayNumbers: "likely" };
  // 20150115 and 20150115083000 are written dates.
  const written = values.filter((value) => /^(?:19|20)/.test(value) && isWritten(value)).length;
  if (written === numbers.length) return { fields: [field] };
  // Six or eight digits may be a time of day or an id, so they are a date only by name.
  const mayBeDigits = typical >= LEAST_EPOCH || (trusted && (says(words, "date") || !says(words, "clock")));
  const { layouts, fitted } = mayBeDigits ? fittingLayouts(field) : { layouts: [], fitted: 0 };
  if (written >= Math.max(0.9 * numbers.length, fitted)) return { fields: [field] };

  const isLikely = mostly(values, (value) => LIKELY_EPOCH.test(value));
  if (!trusted && !isLikely) return undefined;
  const epoch = typical < LEAST_EPOCH ? undefined : EPOCHS.find(([, below]) => typical < below)?.[0];
  if (layouts.length === 0) return epoch && { fields: [field], epoch };
  // A few counts of seconds may pass for dates and clocks by chance, but not a dozen from several days.
  const isSure = new Set(values).size >= 12 && new Set(values.map((value) => value.slice(0, 6))).size >= 3;
  const isEpoch = isLikely && !isSure && !mostly(values, (value) => LATE_EPOCH.test(value));
  if (isEpoch) return { fields: [field], layouts, epoch };
  return trusted || isSure ? { fields: [field], layouts } : undefined;
}

/** Numbers that only a flag, or the lack of any other time, can show to be a spreadsheet's for days. */
export function possibleDayNumbers(field: Field): TimeCandidate | undefined {
  return dayNumbersIn(field) && { fields: [field], dayNumbers: "possible" };
}

/** One for each row of the sample. */
export function timesOf(candidate: TimeCandidate): (number | undefined)[] {
  const [date, clock] = candidate.fields;
  const form = { fractions: clock && holdsDayFractions(clock), ...candidate };
  return date.cells.map((cell, row) => timeOf(cell, form, clock?.cells[row]));
}

/** Whether nearly all times are midnight, be it in a zone that has been converted to UTC, in summer and in winter. */
export function isWholeDays(candidate: TimeCandidate): boolean {
  const [{ values }, clock] = candidate.fields;
  if (clock) return false;
  const hours = new Set<number>();
  let exceptions = 0;
  for (const value of values) {
    const time = timeOf(value, candidate) ?? 0;
    if (time % HOUR === 0) hours.add(Math.abs(time % DAY));
    else exceptions++;
    if (hours.size > 2 || exceptions > values.length / 20) return false;
  }
  return true;
}

/** Stricter than `isWholeDays`: a time at 10:00 with no zone has its time of day, even if all the others are the same. */
export function lacksClock(candidate: TimeCandidate): boolean {
  const isZoned = (value: string) =>
    candidate.epoch !== undefined || /:\d\d.*(?:z|utc|[-+]\d\d(?::?\d\d)?)$/i.test(value);
  const isDate = (value: string) => (timeOf(value, candidate) ?? 0) % DAY === 0 || isZoned(value);
  return isWholeDays(candidate) && mostly(candidate.fields[0].values, isDate);
}
