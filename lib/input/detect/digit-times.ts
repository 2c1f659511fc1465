/** Times that are runs of digits, such as 190110083000, other than those that begin `YYYYMMDD`. */
import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";
import type { DateOrder } from "../table.ts";
import { digitsOf, parseDigits } from "../values/digits.ts";
import { isMonth } from "./names.ts";
import { highest } from "./rank.ts";
import { type Evidence, type Field, shown } from "./sample.ts";
import { closerReading } from "./year-first.ts";

const withClocks = (date: string) => [date, `${date}hhmm`, `${date}hhmmss`];

const LAYOUTS = [
  ...["YYYYMM", "YYYYMMDDhh", "YYMMDDhh", "YYYYMMDDhhmmssfff", "YYMMDDhhmmssfff"],
  ...["YYMMDD", "DDMMYY", "MMDDYY", "DDMMYYYY", "MMDDYYYY"].flatMap(withClocks),
];

/** The layouts that fit the most of a column's numbers, if that is nearly all, and how many they fit. */
export function fittingLayouts({ values }: Field): { layouts: string[]; fitted: number } {
  const runs = values.map((value) => digitsOf(value) ?? "").filter((digits) => digits === "" || Number(digits) > 0);
  // Five digits are a spreadsheet's number for a date, unless others beside them have six.
  if (!runs.some((digits) => digits.length > 5)) return { layouts: [], fitted: 0 };
  const fits = LAYOUTS.map((layout) => ({
    layout,
    count: runs.filter((digits) => parseDigits(digits, layout) !== undefined).length,
  }));
  const best = highest(fits, ({ count }) => [count]).filter(({ count }) => count >= 0.95 * runs.length);
  return { layouts: best.map(({ layout }) => layout), fitted: best[0]?.count ?? 0 };
}

/** The `--date-order` that asks for a layout. */
export function orderOfLayout(layout: string): DateOrder | undefined {
  if (layout.startsWith("YYYY")) return undefined;
  return layout[0] === "Y" ? "ymd" : layout[0] === "D" ? "dmy" : "mdy";
}

/** One of the layouts that fit: by the flag, by a year of four digits, or by the dates lying closer together. */
export function chooseLayout({ name, settings, warnings }: Evidence, field: Field, layouts: string[]): string {
  const [whole, ymd, dmy, mdy] = [undefined, "ymd", "dmy", "mdy"].map((order) =>
    layouts.find((layout) => orderOfLayout(layout) === order),
  );
  const timesIn = (layout: string) => field.values.map((value) => parseDigits(digitsOf(value) ?? "", layout));
  const subject = `${shown(field.name)} of ${name}, such as ${quoted(field.values[0])},`;
  function assume(layout: string, other: string): string {
    const remedy = orderOfLayout(other) ? `pass --date-order ${orderOfLayout(other)}` : "leave out --date-order";
    warnings.push(`Read the numbers in ${subject} as ${layout}. If they are ${other}, ${remedy}.`);
    return layout;
  }
  const flagged = settings.dateOrder && { ymd, dmy, mdy }[settings.dateOrder];
  if (flagged) return whole && flagged === ymd ? assume(flagged, whole) : flagged;
  if (whole) return ymd && !isMonth(field.words) ? assume(whole, ymd) : whole;
  const yearLast = [dmy, mdy].filter((layout) => layout !== undefined);
  if (ymd && yearLast.length === 0) return ymd;
  if (ymd) {
    const closer = closerReading(timesIn(ymd), yearLast.map(timesIn));
    if (closer !== "last") return closer === "first" && new Set(field.values).size > 6 ? ymd : assume(ymd, yearLast[0]);
  }
  if (yearLast.length === 1) return yearLast[0];
  throw new InputError(
    `The dates in ${subject} could be month first or day first.`,
    "Pass --date-order mdy or --date-order dmy.",
  );
}
