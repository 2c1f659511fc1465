/** How finely the events' times are given: by the year, the month, the day or some minutes. */
import type { Batch } from "../../events/batch.ts";
import { DAY, HOUR, MINUTE } from "../../input/values/calendar.ts";
import { longestLength } from "../../time/clock.ts";
import { greatestDivisor } from "../../util/numbers.ts";
import { counted } from "../../util/words.ts";

/** Of some times. Every difference between two is a multiple of `gap`, which is 0 if all are the same. */
export interface Spacing {
  first: number;
  last: number;
  gap: number;
  /** The gap in months, and whether each time is the very start of one. */
  months: number;
  startMonths: boolean;
  /** The least and the greatest day of the month, where a month's last day is 0. */
  days: [number, number];
  /** The distinct times of day. Null if they are more than a zone's midnights are in UTC. */
  clocks: number[] | null;
}

/** A few times may share a long gap by chance. Over this many gaps it is taken for their spacing. */
const GAPS = 4;
/** Fewer may fall on neighbouring days of the month, or hours of the day, by chance. */
const LEAST_EVENTS = 10;

const UNITS = { y: "year", mo: "month", w: "week", d: "day", h: "hour", min: "minute" };
type Length = [count: number, unit: keyof typeof UNITS];
const LENGTHS: Length[] = [
  [7 * DAY, "w"],
  [DAY, "d"],
  [HOUR, "h"],
  [MINUTE, "min"],
];

/** Looks at times only until they prove as fine as the step, which in most files is at the second. */
export class SpacingMeter {
  spacing: Spacing | undefined;
  readonly #step: number;
  readonly #seen = new Set<number>();

  constructor(step: string) {
    this.#step = longestLength(step);
  }

  add({ length, time }: Pick<Batch, "length" | "time">): void {
    for (let row = 0; row < length; row++) {
      if (this.isSettled) return;
      if (this.#seen.has(time[row])) continue;
      this.#seen.add(time[row]);
      this.spacing = together([this.spacing, spacingOf(time[row])]);
    }
  }

  get isSettled(): boolean {
    const { spacing } = this;
    if (!spacing) return false;
    const mayBeDates = spacing.clocks !== null && this.#step < DAY;
    return spacing.gap > 0 && spacing.gap <= this.#step && !isMonthly(spacing) && !mayBeDates;
  }
}

function spacingOf(time: number): Spacing {
  const day = new Date(time + DAY).getUTCDate() - 1;
  const clock = ((time % DAY) + DAY) % DAY;
  const startMonths = day === 1 && clock === 0;
  return { first: time, last: time, gap: 0, months: 0, startMonths, days: [day, day], clocks: [clock] };
}

/** A month may be dated by its first day, its middle or its last, and in a zone that has been converted to UTC. */
function isMonthly({ days, clocks }: Spacing): boolean {
  return clocks !== null && days[1] - days[0] <= 1;
}

export function together(spacings: (Spacing | undefined)[]): Spacing | undefined {
  return spacings.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    const clocks = a.clocks && b.clocks && [...new Set([...a.clocks, ...b.clocks])];
    const isAnHourApart = clocks?.length === 2 && [HOUR, DAY - HOUR].includes(Math.abs(clocks[0] - clocks[1]));
    return {
      first: Math.min(a.first, b.first),
      last: Math.max(a.last, b.last),
      gap: [a.gap, b.gap, a.first - b.first].reduce(greatestDivisor),
      months: [a.months, b.months, monthOf(a.first) - monthOf(b.first)].reduce(greatestDivisor),
      startMonths: a.startMonths && b.startMonths,
      days: [Math.min(a.days[0], b.days[0]), Math.max(a.days[1], b.days[1])],
      clocks: clocks?.length === 1 || isAnHourApart ? clocks : null,
    };
  }, undefined);
}

/** A month's last day counts as the next month's. */
function monthOf(time: number): number {
  const date = new Date(time + DAY);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

/** "1y" for times that are all years, and "1mo" for months. One time alone may as well be a month as a year. */
export function calendarStep({ first, months, startMonths }: Spacing): "1y" | "1mo" | undefined {
  if (!startMonths) return undefined;
  return months > 0 && months % 12 === 0 && monthOf(first) % 12 === 0 ? "1y" : "1mo";
}

/** The step that the times themselves have. */
export interface Resolution {
  step: string;
  /** Completes "the times, which". */
  are: string;
  /** Whether they may be dates that were converted from another zone. */
  mayBeShifted?: boolean;
}

export function fineStepWarnings(found: Resolution | undefined, step: string): string[] {
  if (!found || longestLength(found.step) <= longestLength(step)) return [];
  const zone = found.mayBeShifted ? " If they are midnights in another zone, also name it with --timezone." : "";
  return [
    `The step of ${step} is finer than the times, which ${found.are}. ` +
      `Steps between them are empty, and that alone makes the others look hot. Use --step ${found.step}.${zone}`,
  ];
}

export function resolutionOf(spacing: Spacing, events: number): Resolution | undefined {
  const { first, last, gap, months, clocks } = spacing;
  const spansMonths = months > 0 && monthOf(last) - monthOf(first) >= GAPS * months;
  const inMonths = (): Resolution => (months % 12 === 0 ? spacedBy(months / 12, "y") : spacedBy(months, "mo"));
  if (spacing.startMonths && months > 0) {
    const step = calendarStep(spacing) === "1y" ? "1y" : "1mo";
    if (spansMonths && months > (step === "1y" ? 12 : 1)) return inMonths();
    return { step, are: `are all whole ${step === "1y" ? "years" : "months"}` };
  }
  const mayBeShifted = clocks?.some((clock) => clock !== 0);
  if (events >= LEAST_EVENTS && spansMonths && isMonthly(spacing)) return { ...inMonths(), mayBeShifted };
  if (events >= LEAST_EVENTS && clocks?.length === 2 && last - first >= GAPS * DAY) {
    return { step: "1d", are: "are all at one of two hours", mayBeShifted };
  }
  const isRegular = gap > 0 && last - first >= GAPS * gap;
  if (first % DAY === 0 && gap % DAY === 0 && !(isRegular && gap > DAY)) {
    return { step: "1d", are: "are dates with no time of day" };
  }
  if (!isRegular) return undefined;
  const [length, unit] = LENGTHS.find(([each]) => gap % each === 0) ?? [];
  return length && unit ? { ...spacedBy(gap / length, unit), mayBeShifted } : undefined;
}

function spacedBy(...[count, unit]: Length): Resolution {
  return { step: count + unit, are: `come at intervals of ${counted(count, UNITS[unit])}` };
}
