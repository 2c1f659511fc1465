/** Reads a spreadsheet's numbers for times, as `values/day-numbers.ts` does. */
import { DAYS_TO_1970, FIRST_DAY_NUMBER, LAST_DAY_NUMBER } from "../layout";

export function fromDayNumber(days: f64): f64 {
  return days >= FIRST_DAY_NUMBER && days <= LAST_DAY_NUMBER ? rounded(days) - f64(DAYS_TO_1970) * 86_400_000 : f64.NaN;
}

export function fromDayFraction(days: f64): f64 {
  return days >= 0 && days <= 1 ? rounded(days) : f64.NaN;
}

function rounded(days: f64): f64 {
  const seconds = days * 86_400;
  const minute = floor(seconds / 60 + 0.5) * 60;
  const isShort = floor(days * 1e4 + 0.5) / 1e4 === days;
  return (isShort && abs(seconds - minute) < 4.33 ? minute : floor(seconds + 0.5)) * 1000;
}
