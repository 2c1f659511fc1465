import type { ValueFormat } from "../table.ts";
import { startOfDay } from "./calendar.ts";
import { isWeekdayName, monthNumber } from "./months.ts";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const MONTH_NUMBERS = new Map([
  ...MONTHS.flatMap((name, index): [string, number][] => [
    [name, index + 1],
    [name.slice(0, 3), index + 1],
  ]),
  ["sept", 9],
]);

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|rs?|rsday|urday)?\.?,?\s+/i;

const YEAR = String.raw`(?<year>\d{4})`;
const ANY_YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const MONTH = String.raw`(?<month>\d\d?)`;
const NAME = "(?<name>[a-z]{3,9})";
const DAY = String.raw`(?<day>\d\d?)`;
const NTH = `${DAY}(?:st|nd|rd|th)?`;
const GAP = String.raw`[\s,./-]{1,3}`;

/** Day and month in either order. */
const EITHER_ORDER = String.raw`(?<first>\d\d?)[/-](?<second>\d\d?)[/-]${ANY_YEAR}`;

/** A date that may begin with its year as well as end with it. */
const YEAR_FIRST = new RegExp(String.raw`^(?<year>\d\d)(?<mark>[-/.]) ?(?:${MONTH}|${NAME})\k<mark> ?${DAY}$`, "i");

/** With hyphens, `15-01-20` begins with its year as often as not. */
const NEEDS_ORDER = /^\d\d?-\d\d?[/-]\d\d$/;

/** A table library saves a column of whole numbers with gaps as `2007.0`. */
const BARE_YEAR = /^(1\d|20)\d\d(?:[.,]0+)?$/;

const FORMS = [
  String.raw`${YEAR}(?<mark>[-/.])${MONTH}\k<mark>${DAY}`,
  EITHER_ORDER,
  String.raw`${DAY}\. ?${MONTH}\. ?${ANY_YEAR}`,
  String.raw`${YEAR}[-/](?<month>\d\d)`,
  String.raw`(?<year>[12]\d{3})(?<month>\d\d)(?<day>\d\d)`,
  `${NTH}(?:${GAP})?${NAME}(?:${GAP})?${ANY_YEAR}`,
  `${NAME}${GAP}${NTH}${GAP}${ANY_YEAR}`,
  `${YEAR}${GAP}${NAME}(?:${GAP}${NTH})?`,
  `${NAME}${GAP}${YEAR}`,
].map((form) => new RegExp(`^${form}$`, "i"));

/** `3. März 2021`, `mié., 3 de marzo de 2021`, `1er févr. 2021`, `3 марта 2021 г.` or `mars 2021`. */
const IN_ANY_LANGUAGE =
  /^(?:(?:(?<weekday>[^\d\s,]+),? )?(?:(?:den|le|el) )?(?<day>\d\d?)(?:er|[º°]|\.º?)?[ /-]?(?:de )?)?(?<name>[a-z\u00c0-\u04ff]{3,12})\.?,?[ /-]?(?:del? )?(?<year>\d{4}|\d\d)(?: ?(?:[гr]\.?|года|roku))?$/i;

type Parts = Partial<Record<"year" | "month" | "name" | "day" | "first" | "second", string>>;

/** Milliseconds from 1970 to the start of a date that has no time of day. A month alone means its first day. */
export function parseDate(text: string, order: ValueFormat["dateOrder"]): number | undefined {
  const parts = partsOf(text, order) ?? partsOf(text.replace(WEEKDAY, ""), order);
  if (!parts?.year || (parts.name && !MONTH_NUMBERS.has(parts.name.toLowerCase()))) return inAnyLanguage(text, order);
  const { year, name, first, second } = parts;
  if (first) return inOrder(fullYear(year), [Number(first), Number(second)], order === "ymd" ? undefined : order);
  const month = name ? MONTH_NUMBERS.get(name.toLowerCase()) : parts.month;
  return startOfDay(fullYear(year), Number(month), Number(parts.day ?? 1));
}

function inAnyLanguage(text: string, order: ValueFormat["dateOrder"]): number | undefined {
  const { weekday, day, name, year } = IN_ANY_LANGUAGE.exec(text.replace(/\s+/g, " "))?.groups ?? {};
  if (!name || (weekday && !isWeekdayName(weekday))) return undefined;
  if (year.length === 2 && !day) return undefined;
  const [first, last] = order === "ymd" && /^\d\d[-/.].*[-/.]\d\d$/.test(text) ? [year, day] : [day, year];
  return startOfDay(fullYear(last), monthNumber(name) ?? 0, Number(first ?? 1));
}

/** The start of a year from 1000 to 2099 that is written alone. */
export function parseYear(text: string): number | undefined {
  return BARE_YEAR.test(text) ? startOfDay(Number(text.slice(0, 4)), 1, 1) : undefined;
}

/** With no order given, only a date that has one reading is a date. */
function inOrder(year: number, [first, second]: number[], order: ValueFormat["dateOrder"]): number | undefined {
  if (!order && first !== second && first <= 12 && second <= 12) return undefined;
  const dayFirst = order ? order === "dmy" : first > 12;
  return dayFirst ? startOfDay(year, second, first) : startOfDay(year, first, second);
}

function partsOf(text: string, order: ValueFormat["dateOrder"]): Parts | undefined {
  const yearFirst = order === "ymd" ? YEAR_FIRST.exec(text) : null;
  if (yearFirst) return yearFirst.groups;
  if (!order && NEEDS_ORDER.test(text)) return undefined;
  for (const form of FORMS) {
    const parts: Parts | undefined = form.exec(text)?.groups;
    if (parts) return order === "ymd" && parts.year?.length === 2 && !parts.name ? undefined : parts;
  }
  return undefined;
}

/** Two digits mean 1930 to 2029, as they do to Excel. */
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 30 ? 2000 : 1900);
}
