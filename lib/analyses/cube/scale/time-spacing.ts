/** How finely the events' times are given: by the year, the month, the day or some minutes. */
import type { Batch } from "../../../input/batch.ts";
import { DAY, HOUR, MINUTE } from "../../../input/values/calendar.ts";
import { greatestDivisor } from "../../../util/numbers.ts";
import { counted } from "../../../util/words.ts";
import { longestLength } from "../clock.ts";

/** Of some times. Every difference between two is a multiple of `gap`, which is 0 if all are the same. */
export interface Spacing {
  first: number;
  last: number;
  gap: number;
  /** The gap in months, if each time is the very start of a month. */
  months: number | null;
}

/** A few times may share a long gap by chance. Over this many gaps it is taken for their spacing. */
const GAPS = 4;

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

  add({ length, time }: Batch): void {
    for (let row = 0; row < length; row++) {
      const { spacing } = this;
      if (spacing?.months === null && spacing.gap > 0 && spacing.gap <= this.#step) return;
      if (this.#seen.has(time[row])) continue;
      this.#seen.add(time[row]);
      const months = time[row] % DAY === 0 && new Date(time[row]).getUTCDate() === 1 ? 0 : null;
      this.spacing = together([spacing, { first: time[row], last: time[row], gap: 0, months }]);
    }
  }
}

export function together(spacings: (Spacing | undefined)[]): Spacing | undefined {
  return spacings.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    const months =
      a.months === null || b.months === null
        ? null
        : [a.months, b.months, monthOf(a.first) - monthOf(b.first)].reduce(greatestDivisor);
    const gap = [a.gap, b.gap, a.first - b.first].reduce(greatestDivisor);
    return { first: Math.min(a.first, b.first), last: Math.max(a.last, b.last), gap, months };
  }, undefined);
}

function monthOf(time: number): number {
  const date = new Date(time);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

/** "1y" for times that are all years, and "1mo" for months. One time alone may as well be a month as a year. */
export function calendarStep({ first, months }: Spacing): "1y" | "1mo" | undefined {
  if (months === null) return undefined;
  return months > 0 && months % 12 === 0 && monthOf(first) % 12 === 0 ? "1y" : "1mo";
}

export function fineStepWarnings(spacing: Spacing | undefined, step: string): string[] {
  const found = spacing && resolutionOf(spacing);
  if (!found || longestLength(found.step) <= longestLength(step)) return [];
  return [
    `The step of ${step} is finer than the times, which ${found.are}. ` +
      `Steps between them are empty, and that alone makes the others look hot. Use --step ${found.step}.`,
  ];
}

function resolutionOf(spacing: Spacing): { step: string; are: string } | undefined {
  const { first, last, gap, months } = spacing;
  if (months) {
    const step = calendarStep(spacing) === "1y" ? "1y" : "1mo";
    const isRegular = months > (step === "1y" ? 12 : 1) && monthOf(last) - monthOf(first) >= GAPS * months;
    if (isRegular) return months % 12 === 0 ? spacedBy(months / 12, "y") : spacedBy(months, "mo");
    return { step, are: `are all whole ${step === "1y" ? "years" : "months"}` };
  }
  const isRegular = gap > 0 && last - first >= GAPS * gap;
  if (first % DAY === 0 && gap % DAY === 0 && !(isRegular && gap > DAY)) {
    return { step: "1d", are: "are dates with no time of day" };
  }
  if (!isRegular) return undefined;
  const [length, unit] = LENGTHS.find(([each]) => gap % each === 0) ?? [];
  return length && unit ? spacedBy(gap / length, unit) : undefined;
}

function spacedBy(...[count, unit]: Length): { step: string; are: string } {
  return { step: count + unit, are: `come at intervals of ${counted(count, UNITS[unit])}` };
}
