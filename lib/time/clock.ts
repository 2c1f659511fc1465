import { DAY, HOUR, MINUTE } from "../input/values/calendar.ts";
import { parseStep } from "../options/quantities.ts";

const MILLISECONDS = { min: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };
export const MONDAY_BEFORE_1970 = -3 * DAY;

/** Numbers the steps of time. Step 0 begins at `origin`. */
export interface Clock {
  stepOf(time: number): number;
  startOf(step: number): number;
  /** In milliseconds, if all steps are equally long. */
  length?: number;
  /** The first and the last step, where no time lies beyond them. */
  steps?: [first: number, last: number];
}

/** Longer than the calendar. Dividing by it rounds nothing. */
const AGE = 2 ** 50;

/** Step 0 is all that lies before `time`, and step 1 the rest. */
export function splitClock(time: number): Clock {
  return {
    stepOf: (each) => (each < time ? 0 : 1),
    startOf: (step) => time + (step - 1) * AGE,
    length: AGE,
    steps: [0, 1],
  };
}

/** Undefined for the step "all". Without an origin, weeks begin on Monday and all else counts from 1970. */
export function clockOf(stepText: string, origin?: number): Clock | undefined {
  const step = parseStep(stepText);
  if (step === undefined || step === "all") return undefined;
  const { count, unit } = step;
  if (unit === "mo" || unit === "y") return calendarClock(unit === "y" ? 12 * count : count, origin ?? 0);
  const length = count * MILLISECONDS[unit];
  const zero = origin ?? (unit === "w" ? MONDAY_BEFORE_1970 : 0);
  return { stepOf: (time) => Math.floor((time - zero) / length), startOf: (index) => zero + index * length, length };
}

/** In milliseconds, to compare steps by: a month counts as 31 days, and "all" as endless. */
export function longestLength(stepText: string): number {
  const step = parseStep(stepText);
  if (step === undefined || step === "all") return Number.POSITIVE_INFINITY;
  return step.count * { ...MILLISECONDS, mo: 31 * DAY, y: 12 * 31 * DAY }[step.unit];
}

function calendarClock(months: number, origin: number): Clock {
  const typical = months * 30.436875 * DAY;
  const starts = new Map<number, number>();
  function startOf(step: number): number {
    let start = starts.get(step);
    if (start === undefined) {
      start = addMonths(origin, step * months);
      starts.set(step, start);
    }
    return start;
  }
  function stepOf(time: number): number {
    const guess = Math.floor((time - origin) / typical);
    if (time < startOf(guess)) return guess - 1;
    return time >= startOf(guess + 1) ? guess + 1 : guess;
  }
  return { stepOf, startOf };
}

/** The same day and time of another month, or that month's last day if it is shorter. */
function addMonths(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** ISO 8601 with no zone, as the times are the wall clock's. */
export function isoTime(time: number): string {
  return new Date(time).toISOString().replace(/(\.000)?Z$/, "");
}
