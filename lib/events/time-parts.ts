/** A time that is written in several columns. */
import { MALFORMED, SEE_TEXT } from "../input/columns.ts";
import type { ValueFormat } from "../input/table.ts";
import { DAY, isInCalendar } from "../input/values/calendar.ts";
import { atClock, atClockValue } from "../input/values/time.ts";

interface Parts {
  length: number;
  dates: Float64Array;
  clocks: Float64Array;
  clockText(row: number): string;
}

/** Adds each time of day to its date. One that gives no time becomes malformed. Returns whether any did. */
export function addClocks({ length, dates, clocks, clockText }: Parts, format: ValueFormat): boolean {
  let anyMalformed = false;
  for (let row = 0; row < length; row++) {
    const date = dates[row];
    const clock = clocks[row];
    if (clock >= 0 && clock <= DAY && isInCalendar(date + clock)) {
      dates[row] = date + clock;
      continue;
    }
    const isRead = clock === SEE_TEXT || Number.isFinite(clock);
    if (isRead || format.optionalClock) clocks[row] = 0;
    if (!isRead || !Number.isFinite(date)) continue;
    const time =
      clock === SEE_TEXT ? atClock(date, clockText(row), format) : atClockValue(date, clock, format.timezone);
    if (time !== undefined) dates[row] = time;
    else if (!format.optionalClock) [clocks[row], anyMalformed] = [MALFORMED, true];
  }
  return anyMalformed;
}
