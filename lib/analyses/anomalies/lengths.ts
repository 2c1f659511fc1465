/** `--max-radius` and `--max-length`, as numbers. */

import { parseSide } from "../../grids/metres/side.ts";
import { METRES_PER, parseDistance, parseStep } from "../../options/quantities.ts";

const DAYS = { min: 1 / 1440, h: 1 / 24, d: 1, w: 7, mo: 30.436875, y: 365.2425 };
/** Thirty days pass for a month. */
const MONTH_TOLERANCE = 1.02;

/** The metres in "3km", "500ft" or "0". */
export function parseRadius(value: unknown): number | undefined {
  const distance = parseDistance(value);
  if (distance?.unit) return distance.amount * METRES_PER[distance.unit];
  return distance?.amount === 0 ? 0 : typeof value === "string" ? parseSide(value) : undefined;
}

/** Months and years are of average length. NaN for what is no length. */
export function daysIn(length: unknown): number {
  const step = parseStep(length);
  return step === undefined || step === "all" ? Number.NaN : step.count * DAYS[step.unit];
}

/** How many whole steps fit. */
export function stepsIn(length: string, step: string): number {
  const isMonths = (text: string): boolean => /(mo|y)\s*$/i.test(text);
  const tolerance = isMonths(step) && !isMonths(length) ? MONTH_TOLERANCE : 1 + 1e-12;
  return Math.floor((tolerance * daysIn(length)) / daysIn(step));
}

/** "14d" for 14 steps of "1d". */
export function lengthText(steps: number, step: string): string {
  const { count, unit } = parseStep(step) as Exclude<ReturnType<typeof parseStep>, "all" | undefined>;
  return `${steps * count}${unit}`;
}
