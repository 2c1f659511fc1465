/** Values as people read them, in the terminal's table and in the report. It runs in the browser too. */

import type { Value } from "../answer.ts";
import type { Meaning, Presentation } from "../command.ts";
import { isNumeral } from "../util/csv.ts";
import { grouped, percentage, roughly } from "../util/words.ts";

const MOST_DECIMALS = 6;

export interface ColumnStyle {
  meaning: Meaning;
  numeric: boolean;
  show(value: Value): string;
}

/** How to show each column, judged from some of its rows. */
export function columnStyles(
  columns: readonly string[],
  rows: readonly (readonly Value[])[],
  meanings: Presentation["meanings"] = {},
): ColumnStyle[] {
  return columns.map((name, index) => {
    const meaning = Object.hasOwn(meanings, name) ? meanings[name] : "plain";
    const values = rows.map((row) => row[index]).filter((value) => value !== null && value !== "");
    const showNumber = numberStyle(meaning, values.filter(isFiniteNumber));
    const showText = meaning === "time" ? timeStyle(values.map(String)) : String;
    return {
      meaning,
      numeric: values.length > 0 && values.every((value) => typeof value !== "string" || isNumeral(value)),
      show: (value) => (typeof value === "string" ? showText(value) : isFiniteNumber(value) ? showNumber(value) : ""),
    };
  });
}

function isFiniteNumber(value: Value): value is number {
  return Number.isFinite(value);
}

function numberStyle(meaning: Meaning, values: number[]): (value: number) => string {
  if (meaning === "score") return (z) => z.toFixed(3).replace(/^-(?=0\.0+$)/, "");
  if (meaning === "probability") return probability;
  if (meaning === "amount") return amount;
  if (meaning === "estimate") return roughly;
  if (meaning === "share") return percentage;
  const decimals = values.reduce((most, value) => Math.max(most, decimalsOf(value)), 0);
  return (value) => (isTiny(value) ? value.toExponential(2) : value.toFixed(Math.max(decimals, decimalsOf(value))));
}

function decimalsOf(value: number): number {
  if (Number.isInteger(value) || isTiny(value)) return 0;
  return value.toFixed(MOST_DECIMALS).slice(-MOST_DECIMALS).replace(/0+$/, "").length;
}

function isTiny(value: number): boolean {
  return value !== 0 && Math.abs(value) < 1e-4;
}

function probability(p: number): string {
  if (p < 1e-300) return "<1e-300";
  return p < 0.001 ? p.toExponential(1) : p.toFixed(4);
}

/** A count, or a sum of weights: "12,345", "12,345.68", "0.0123". */
export function amount(value: number): string {
  if (Number.isInteger(value)) return grouped(value);
  if (Math.abs(value) < 1) return value.toPrecision(3);
  const [whole, fraction] = value.toFixed(2).split(".");
  return `${grouped(Number(whole))}.${fraction}`;
}

/** Drops the seconds, and the time of day too if every time is the first or the last second of its day. */
function timeStyle(times: string[]): (time: string) => string {
  const midnight = /T(00:00(:00)?|23:59:59)$/;
  const datesOnly = times.every((time) => midnight.test(time));
  return (time) => (datesOnly ? time.replace(midnight, "") : time).replace(/T(\d\d:\d\d)(:00$|:59$)?/, " $1");
}

/** "12 ms", "1.24 s", "3 min 5 s". */
export function duration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 99.95) return `${seconds.toPrecision(3)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** US dollars, to the cent or to two figures of a smaller sum. */
export function dollars(cost: number): string {
  const decimals = cost > 0 ? 1 - Math.floor(Math.log10(cost)) : 2;
  return `$${cost.toFixed(Math.min(8, Math.max(2, decimals)))}`;
}

/** To four significant figures. */
export function figures(value: number): string {
  return Math.abs(value) >= 1000 ? grouped(value) : String(Number(value.toPrecision(4)));
}
