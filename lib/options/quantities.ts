import { toNumber } from "./option.ts";

export type Point = [x: number, y: number];
export type Box = [west: number, south: number, east: number, north: number];

function amountAndUnit(value: unknown): [number | undefined, string] {
  if (typeof value !== "string") return [toNumber(value), ""];
  const unit = /[a-z]{0,16}$/i.exec(value.trim())?.[0] ?? "";
  return [toNumber(value.trim().slice(0, value.trim().length - unit.length)), unit.toLowerCase()];
}

/** Bytes in "64MB" (powers of 1,000), "64MiB" (of 1,024) or a bare number. */
export function parseBytes(value: unknown): number | undefined {
  const [amount, unit] = amountAndUnit(value);
  const match = /^(?:([kmgt])(i?))?b?$/.exec(unit);
  if (amount === undefined || !match) return undefined;
  const bytes = Math.floor(amount * (match[1] ? (match[2] ? 1024 : 1000) ** ("kmgt".indexOf(match[1]) + 1) : 1));
  return bytes >= 1 && Number.isSafeInteger(bytes) ? bytes : undefined;
}

/** A percentage from "5%" or 5. */
export function parsePercent(value: unknown): number | undefined {
  const percent = toNumber(typeof value === "string" ? value.replace(/\s?%$/, "") : value);
  return percent !== undefined && percent >= 0 && percent <= 100 ? percent : undefined;
}

export const METRES_PER = { m: 1, km: 1000, mi: 1609.344 } as const;
export type Unit = keyof typeof METRES_PER;

/** With a unit it is measured along great circles, and without one in the plane of the coordinates. */
export interface Distance {
  amount: number;
  unit?: Unit;
}

export function parseDistance(value: unknown): Distance | undefined {
  const [amount, unit] = amountAndUnit(value);
  if (amount === undefined || amount < 0) return undefined;
  if (unit === "") return { amount };
  return Object.hasOwn(METRES_PER, unit) ? { amount, unit: unit as Unit } : undefined;
}

const STEP_UNITS = ["min", "h", "d", "w", "mo", "y"] as const;

export type Step = { count: number; unit: (typeof STEP_UNITS)[number] } | "all";

export function parseStep(value: unknown): Step | undefined {
  if (value === "all") return value;
  const [count, name] = amountAndUnit(value);
  const unit = STEP_UNITS.find((known) => known === name);
  return unit && count && Number.isInteger(count) && count > 0 && count <= 100_000 ? { count, unit } : undefined;
}

/** The first and last millisecond that a bound such as "2015-01-31" covers, on the wall clock. */
export interface Span {
  first: number;
  last: number;
}

const BOUND = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(\.\d{1,3})?)?)?)?)?$/;

/** A year, a month or a date covers all of itself; with a time of day it is one instant. */
export function parseSpan(value: unknown): Span | undefined {
  const match = typeof value === "string" ? BOUND.exec(value.trim()) : null;
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction] = match;
  const whole = `${year}-${month ?? "01"}-${day ?? "01"}T${hour ?? "00"}:${minute ?? "00"}:${second ?? "00"}`;
  const date = new Date(`${whole}${fraction ?? ""}Z`);
  const first = date.getTime();
  if (Number.isNaN(first) || !date.toISOString().startsWith(whole)) return undefined;
  if (hour) return { first, last: first };
  return { first, last: (day ? first + 86_400_000 : date.setUTCMonth(date.getUTCMonth() + (month ? 1 : 12))) - 1 };
}
