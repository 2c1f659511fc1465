export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The Gregorian calendar repeats after 400 years. */
const CYCLE = 146_097 * DAY;

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Milliseconds from 1970 to the start of a day, if the calendar has such a day. Months count from 1. */
export function startOfDay(year: number, month: number, day: number): number | undefined {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 && isLeap ? 29 : MONTH_LENGTHS[month - 1];
  if (!(year >= 1 && day >= 1 && day <= length)) return undefined;
  // Date.UTC would take the years below 100 for 19xx.
  return Date.UTC(year + 400, month - 1, day) - CYCLE;
}

export const YEAR_1 = Date.UTC(401, 0, 1) - CYCLE;
export const YEAR_10000 = Date.UTC(10_000, 0, 1);

/** Whether a time lies in the years 1 to 9999. */
export function isInCalendar(time: number): boolean {
  return time >= YEAR_1 && time < YEAR_10000;
}
