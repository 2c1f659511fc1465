/** How a spreadsheet keeps a time: as days from 1899-12-30, with the time of day as their fraction. */
import { DAYS_TO_1970, FIRST_DAY_NUMBER, LAST_DAY_NUMBER } from "../kernel/layout.ts";
import { DAY, SECOND } from "./calendar.ts";

/** Milliseconds from 1970. Undefined outside the years 1908 to 2173. */
export function fromDayNumber(days: number): number | undefined {
  return days >= FIRST_DAY_NUMBER && days <= LAST_DAY_NUMBER ? rounded(days) - DAYS_TO_1970 * DAY : undefined;
}

/** Milliseconds into the day. */
export function fromDayFraction(days: number): number | undefined {
  return days >= 0 && days <= 1 ? rounded(days) : undefined;
}

/** To the second. Four decimals are 8.64 seconds apart, so such a number is the whole minute that it may stand for. */
function rounded(days: number): number {
  const seconds = days * 86_400;
  const minute = Math.floor(seconds / 60 + 0.5) * 60;
  const isShort = Math.floor(days * 1e4 + 0.5) / 1e4 === days;
  return (isShort && Math.abs(seconds - minute) < 4.33 ? minute : Math.floor(seconds + 0.5)) * SECOND;
}
