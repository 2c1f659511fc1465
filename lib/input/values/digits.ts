import { HOUR, MINUTE, SECOND, startOfDay } from "./calendar.ts";
import { fullYear } from "./date.ts";

const WHOLE_NUMBER = /^(\d+)(?:[.,]0+)?$/;

/** The digits of a whole number, which may have been saved as `190110.0`. */
export function digitsOf(text: string): string | undefined {
  return WHOLE_NUMBER.exec(text)?.[1];
}

/** Milliseconds from 1970, from digits laid out as `YYMMDDhhmmssfff` or the like. A number may have lost a first zero. */
export function parseDigits(digits: string, layout: string): number | undefined {
  const padded = digits.length === layout.length - 1 ? `0${digits}` : digits;
  if (padded.length !== layout.length) return undefined;
  const part = (letter: string) =>
    layout.includes(letter) ? padded.slice(layout.indexOf(letter), layout.lastIndexOf(letter) + 1) : "";
  const year = fullYear(part("Y"));
  const date = startOfDay(year, Number(part("M")), Number(part("D") || 1));
  const [hour, minute, second, thousandths] = [..."hmsf"].map((letter) => Number(part(letter)));
  if (date === undefined || year < 1800 || year > 2099 || hour > 23 || minute > 59 || second > 59) return undefined;
  return date + hour * HOUR + minute * MINUTE + second * SECOND + thousandths;
}
