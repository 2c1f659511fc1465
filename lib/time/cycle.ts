/** Time folded onto one day, week or year. */

import { InputError } from "../errors.ts";
import { DAY } from "../input/values/calendar.ts";
import { parseStep } from "../options/quantities.ts";
import { WEEKDAYS } from "../options/week.ts";
import { listed } from "../util/words.ts";
import { type Clock, clockOf, isoTime, MONDAY_BEFORE_1970 } from "./clock.ts";

export type CycleName = "day" | "week" | "year";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

interface CycleKind {
  origin: number;
  /** In milliseconds. A year is counted in months. */
  length?: number;
  /** Round steps that it divides into, from the finest, and the one that is used if none is given. */
  steps: string[];
  usual: string;
  label(start: Date): string;
}

const clockText = (start: Date): string => isoTime(start.getTime()).slice(11, 16);

export const CYCLES: Record<CycleName, CycleKind> = {
  day: { origin: 0, length: DAY, steps: ["1h", "2h", "3h", "6h"], usual: "1h", label: clockText },
  week: {
    origin: MONDAY_BEFORE_1970,
    length: 7 * DAY,
    steps: ["1h", "3h", "6h", "1d"],
    usual: "1d",
    label: (start) => `${WEEKDAYS[(start.getUTCDay() + 6) % 7].slice(0, 3)} ${clockText(start)}`,
  },
  year: { origin: 0, steps: ["1mo", "2mo", "3mo"], usual: "1mo", label: (start) => MONTHS[start.getUTCMonth()] },
};

export interface Cycle {
  name: CycleName;
  steps: number;
  /** Its step 0 begins a cycle. */
  clock: Clock;
  /** "18:00", "Mon 18:00" or "Mar". */
  label(t: number): string;
}

/** Throws unless the cycle is a whole number of steps, and more than one. */
export function cycleOf(name: CycleName, step: string): Cycle {
  const { origin, length, label, steps: advised } = CYCLES[name];
  const clock = clockOf(step, origin);
  const parsed = parseStep(step);
  const months = parsed !== "all" && parsed?.unit === "mo" ? parsed.count : Number.NaN;
  const steps = length ? length / (clock?.length ?? Number.NaN) : 12 / months;
  if (!clock || !Number.isInteger(steps) || steps < 2) {
    const problem =
      steps === 1 || step === "all" || step === "1y"
        ? `--step ${step} leaves a ${name} in one piece`
        : `A ${name} is not a whole number of steps of ${step}`;
    throw new InputError(
      `${problem}, so --cycle ${name} cannot fold time.`,
      `Use a --step such as ${listed(advised, "or")}.`,
    );
  }
  return { name, steps, clock, label: (t) => label(new Date(clock.startOf(t))) };
}

/** A step's place in its cycle. */
export function folded(step: number, steps: number): number {
  return ((step % steps) + steps) % steps;
}
