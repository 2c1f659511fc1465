/** The pieces of a time that have columns of their own, and the dates that they make. */
import { MALFORMED, MISSING } from "../columns.ts";
import type { PieceUnit } from "../table.ts";
import { DAY, HOUR } from "./calendar.ts";
import { isMissing } from "./missing.ts";
import { monthNumber } from "./months.ts";

/** The values of a `half`. */
const AM = 0;
const PM = 1;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
/** From the first day of the year 1. */
const DAYS_BEFORE_1970 = 719_162;

/** Whether a field has one of the words and signs that stand for "not known". */
export function saysUnknown(text: string): boolean {
  return /^(?:unk|unknown|unbekannt|inconnue?|desconocid[oa]|[-?]+)$/i.test(text.trim());
}

/** Whether a number is one of the codes that registers use for a day, an hour or a minute that is not known. */
export function isUnknownCode(value: number): boolean {
  return value === 99 || value === 98 || value === 88 || value === -1 || value === -9 || value === -99;
}

/** A piece as the number that it would be in a column of numbers. A year with its month is YYYYMM. */
export function parsePiece(written: string, unit: PieceUnit): number {
  const text = written.trim();
  if (isMissing(text) || saysUnknown(text)) return MISSING;
  if (unit === "half") return /^a\.? ?m\.?$/i.test(text) ? AM : /^p\.? ?m\.?$/i.test(text) ? PM : MALFORMED;
  if (unit === "year" && /^[12][,.\s]\d{3}$/.test(text)) return Number(text[0] + text.slice(2));
  const [, year, month] = (unit === "yearMonth" && /^(\d{4})[-/](\d\d?)$/.exec(text)) || [];
  if (year) return 100 * Number(year) + Number(month);
  if (/^[-+]?\d{1,9}(?:[.,]\d*)?$/.test(text)) return Number(text.replace(",", "."));
  if (unit !== "month") return MALFORMED;
  // A number may come first, so that the names sort.
  const [, number, name] = /^(?:(\d\d?)[-.\s_]+)?(.*)$/s.exec(text) ?? [];
  const named = monthNumber(name);
  return named && (!number || Number(number) === named) ? named : MALFORMED;
}

/** A piece's number if it is in its range, and otherwise `MISSING` or `MALFORMED`. A year is made whole. */
export function checkPiece(value: number, unit: PieceUnit): number {
  const whole = Number.isInteger(value);
  switch (unit) {
    case "shortYear":
      if (whole && value >= 0 && value < 100) return value + (value < 30 ? 2000 : 1900);
      return checkPiece(value, "year");
    case "year":
      if (whole && value >= 1000 && value < 3000) return value;
      return fault(value, value === 0 || value === 9998 || value === 9999);
    case "yearMonth": {
      const year = checkPiece(Math.trunc(value / 100), "year");
      const month = checkPiece(value % 100, "month");
      return Number.isFinite(year + month) ? value : fault(value, Number.isFinite(value) && Number.isNaN(year + month));
    }
    case "month":
      return whole && value >= 1 && value <= 12 ? value : fault(value, value === 0);
    case "day":
      return whole && value >= 1 && value <= 31 ? value : fault(value, value === 0);
    case "dayOfYear":
      return whole && value >= 1 && value <= 366 ? value : fault(value, value === 0 || value === 999);
    case "minute":
      return whole && value >= 0 && value < 60 ? value : fault(value, false);
    case "second":
      return value >= 0 && value < 61 ? value : fault(value, false);
    case "half":
      return value;
  }
}

function fault(value: number, isUnknown: boolean): number {
  return isUnknown || Number.isNaN(value) || isUnknownCode(value) ? MISSING : MALFORMED;
}

/** Milliseconds from 1970, or `MALFORMED` if the month is too short. With month 0, `day` is the day of the year. */
export function startOfDate(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const before = month === 0 ? 0 : DAYS_BEFORE_MONTH[month - 1] + (month > 2 ? leap : 0);
  const through = month === 0 ? 365 + leap : DAYS_BEFORE_MONTH[month] + (month > 1 ? leap : 0);
  if (before + day > through) return MALFORMED;
  const past = year - 1;
  const days = 365 * past + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0);
  return (days + before + day - 1 - DAYS_BEFORE_1970) * DAY;
}

/** Milliseconds into the day, from those on a 12-hour clock. An afternoon's hour cannot be AM. */
export function inHalf(elapsed: number, half: number): number {
  if (elapsed >= 13 * HOUR) return half === PM ? elapsed : MALFORMED;
  return (elapsed % (12 * HOUR)) + half * 12 * HOUR;
}
