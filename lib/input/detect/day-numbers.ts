/** Columns that hold a spreadsheet's numbers for dates, or for times of day. */
import { parseDigits } from "../values/digits.ts";
import { isPartOfYear, says } from "./names.ts";
import { asNumber } from "./place-candidates.ts";
import type { Field } from "./sample.ts";

/** 1982 to 2050. Other programs count days from 1960 or 1970, which gives smaller numbers for these years. */
const LIKELY = { least: 30_000, most: 55_000 };
/** 1954 to 2119. */
const POSSIBLE = { least: 20_000, most: 80_000 };

/** "likely" if its name says that it holds dates, and its values fit no other count. */
export function dayNumbersIn({ values, words }: Field): "likely" | "possible" | undefined {
  const numbers = values.flatMap((value) => asNumber(value) || []).sort((a, b) => a - b);
  const typical = numbers[numbers.length >> 1];
  if (!(typical > POSSIBLE.least && typical < POSSIBLE.most)) return undefined;
  const fitting = numbers.filter((number) => number > POSSIBLE.least / 2 && number < POSSIBLE.most);
  if (fitting.length < 0.9 * numbers.length || isShortDates(numbers)) return undefined;
  const isNamed = says(words, "moment") || (says(words, "date") && (words.includes("date") || !isPartOfYear(words)));
  return isNamed && typical > LIKELY.least && typical < LIKELY.most ? "likely" : "possible";
}

/** 41521 may be 15 April 2021 with its zero lost. Then all the numbers end alike. */
function isShortDates(numbers: number[]): boolean {
  const distinct = [...new Set(numbers)];
  const allAre = (layout: string) => distinct.every((number) => parseDigits(String(number), layout) !== undefined);
  const years = new Set(distinct.map((number) => number % 100));
  return distinct.length > 2 * years.size && (allAre("MMDDYY") || allAre("DDMMYY"));
}

/** Whether the values are parts of a day. Unless `trusted`, they must not be ones that could mean `0.30` for 0:30. */
export function holdsDayFractions({ values }: Field, trusted = false): boolean {
  const numbers = values.map((value) => asNumber(value) ?? Number.NaN);
  const fractions = numbers.filter((number) => number >= 0 && number <= 1);
  if (fractions.length < 0.95 * numbers.length || fractions.every(Number.isInteger)) return false;
  return values.some((value) => /^0?[.,](?:\d{3}|[6-9])/.test(value) || (trusted && /^0?[.,]\d$/.test(value)));
}
