/** The ways in which a table's columns could give a time. */
import type { ValueFormat } from "../table.ts";
import { DAY, HOUR } from "../values/calendar.ts";
import { parseClock, parseDateAndClock, parseTime } from "../values/time.ts";
import { isHours, qualifiersOf, says } from "./names.ts";
import type { Candidate } from "./rank.ts";
import { type Field, mostly } from "./sample.ts";
import { asNumber } from "./sites.ts";

/** A column of times, or one of dates and then one of times of day. */
export interface Moment extends Candidate {
  epoch?: ValueFormat["epoch"];
}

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

/** Such as 2015011508, which would pass for seconds in 2033. */
const DATE_AND_HOUR = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d[0-2]\d$/;

/** Every date has two numbers apart, a month's name beside a number, or eight digits. */
const MAY_BE_DATE = /\d[-/.]\d+[-/.]\d|^\d{4}[-/]\d\d$|^\d{8}|\d\. \d|\d\W*[a-z]{3}|[a-z]{3}\W*\d/i;

export function isTimeNamed({ words }: Field): boolean {
  return says(words, "date", "clock", "moment");
}

/** The order of day and month is settled later, so either will do here. */
function timeOf(text: string, epoch: Moment["epoch"], clock?: string): number | undefined {
  for (const dateOrder of ["mdy", "dmy"] as const) {
    const format = { dateOrder, epoch, decimalComma: text.includes(","), timezone: "UTC" };
    const time = clock === undefined ? parseTime(text, format) : parseDateAndClock(text, clock, format);
    if (time !== undefined) return time;
  }
  return undefined;
}

function isWritten(text: string): boolean {
  return MAY_BE_DATE.test(text) && timeOf(text, undefined) !== undefined;
}

/** How a column holds times, if it does. `trusted` is whether a name or a flag says that it should. */
export function momentOf(field: Field, trusted: boolean): Moment | undefined {
  const { values } = field;
  const few = values.slice(0, 7);
  const isNumeric = mostly(few, (value) => /^[-+]?\d+(?:[.,]\d+)?(?:e\+?\d+)?$/i.test(value));
  if (!isNumeric) return (trusted ? values.some(isWritten) : mostly(few, isWritten)) ? { fields: [field] } : undefined;

  const numbers = values.flatMap((value) => Math.abs(asNumber(value) ?? 0) || []).sort((a, b) => a - b);
  const typical = numbers[numbers.length >> 1] ?? 0;
  if (typical < 1e7) return undefined;
  // 20150115 and 20150115083000 are written dates.
  const written = values.filter((value) => /^(?:19|20)/.test(value) && isWritten(value)).length;
  if (written >= 0.9 * numbers.length) return { fields: [field] };
  if (typical < LEAST_EPOCH || values.every((value) => DATE_AND_HOUR.test(value))) return undefined;
  if (!trusted && !mostly(values, (value) => LIKELY_EPOCH.test(value))) return undefined;
  const epoch = EPOCHS.find(([, below]) => typical < below)?.[0];
  return epoch && { fields: [field], epoch };
}

/** One for each row of the sample. */
export function timesOf({ fields: [date, clock], epoch }: Moment): (number | undefined)[] {
  return date.cells.map((cell, row) => timeOf(cell, epoch, clock?.cells[row]));
}

/** Whether nearly all times are midnight, be it in a zone that has been converted to UTC, in summer and in winter. */
export function isWholeDays({ fields: [{ values }, clock], epoch }: Moment): boolean {
  if (clock) return false;
  const hours = new Set<number>();
  let exceptions = 0;
  for (const value of values) {
    const time = timeOf(value, epoch) ?? 0;
    if (time % HOUR === 0) hours.add(Math.abs(time % DAY));
    else exceptions++;
    if (hours.size > 2 || exceptions > values.length / 20) return false;
  }
  return true;
}

/** Whether a column holds times of day, and is filled well enough to rely on. */
export function isClock(field: Field): boolean {
  const { words, values, cells } = field;
  const isNamed = (says(words, "clock", "moment") || isHours(words)) && !says(words, "duration");
  if ((!isNamed && words.length > 0) || values.length === 0 || 2 * values.length < cells.length) return false;
  if (!mostly(values, (value) => /^\d+$/.test(value)))
    return mostly(values, (value) => parseClock(value) !== undefined);
  // 830 is 8:30 only if hardly any number has minutes above 59.
  const valid = values.filter((value) => parseClock(value.padStart(4, "0")) !== undefined);
  return isNamed && valid.length >= 0.95 * values.length && values.some((value) => value.length > 2);
}

/** The columns of times of day that may go with a column of dates. */
export function clocksFor(date: Field, clocks: Field[], dates: Field[]): Field[] {
  const stem = ({ words }: Field) => qualifiersOf(words).join();
  const isNext = (clock: Field) => clock.index === date.index + 1;
  if (date.words.length === 0) return clocks.filter(isNext);
  const namesakes = clocks.filter((clock) => stem(clock) === stem(date));
  if (namesakes.length > 0) return namesakes.some(isNext) ? namesakes.filter(isNext) : namesakes;
  const free = clocks.filter((clock) => !dates.some((other) => stem(other) === stem(clock)));
  return free.filter((clock) => {
    if (stem(clock) === "") return isNext(clock) || dates.length === 1;
    if (clock.standing === "other") return stem(date) === "" && isNext(clock);
    return clock.standing === date.standing || (stem(date) === "" && clock.standing !== "upkeep");
  });
}
