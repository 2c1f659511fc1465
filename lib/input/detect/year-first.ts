/** Whether `21/03/01` begins or ends with its year. Both are dates, so it takes the whole column to tell. */
import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";
import type { Table } from "../table.ts";
import { dateOf } from "../values/time.ts";
import { type Sampled, shown } from "./sample.ts";

const SHORT_DATE = /^(?:[a-z]+\W+)?(\d\d([-/.]) ?(?:\d\d?|[a-z]{3,9})\2 ?\d\d?)(?!\d)/i;

/** A reading is closer than another if its dates span less than a third of the time. */
const CLOSER = 3;
/** The fewest distinct dates that can show a year to come first, and as many as are looked for. */
const DATES = { least: 7, enough: 60 };
const MOST_ROWS = 2_000_000;

type Times = (number | undefined)[];

/**
 * Under which reading the dates lie closer together. Read the wrong way round, the days of one month are spread over
 * thirty years.
 */
export function closerReading(yearFirst: Times, yearLast: Times[]): "first" | "last" | undefined {
  function span(times: Times, other: Times): number {
    const both = times.filter((time, at): time is number => time !== undefined && other[at] !== undefined);
    return Math.max(...both) - Math.min(...both);
  }
  if (yearLast.some((last) => CLOSER * span(last, yearFirst) < span(yearFirst, last))) return "last";
  return yearLast.every((last) => CLOSER * span(yearFirst, last) < span(last, yearFirst)) ? "first" : undefined;
}

/** With "lean", year first fits better, but the dates may as well be one day of the month in several years. */
type Verdict = "first" | "lean" | "open" | "last";

function verdictOn(dates: string[]): Verdict {
  const [first, ...both] = (["ymd", "dmy", "mdy"] as const).map((order) => dates.map((date) => dateOf(date, order)));
  const read = (times: Times) => times.filter((time) => time !== undefined).length;
  const most = Math.max(...both.map(read));
  if (read(first) === 0 || most - read(first) > dates.length / 10) return "last";
  if (read(first) - most > dates.length / 10) return "first";
  const lasts = both.filter((times) => read(times) === most);
  const closer = closerReading(first, lasts);
  if (closer === "last" || lasts.every((last) => last.join() === first.join())) return "last";
  // Months and years are dated by their first day.
  if (!closer || dates.every((date) => date.startsWith("01"))) return "open";
  const parts = first.flatMap((time) => (time === undefined ? [] : new Date(time)));
  const days = parts.map((date) => date.getUTCDate());
  const isGapped =
    new Set(parts.map((date) => date.getUTCMonth())).size > 2 && Math.max(...days) - Math.min(...days) < 22;
  return dates.length < DATES.least || isGapped ? "lean" : "first";
}

/** The distinct dates of a table whose times may all begin with a year of two digits. None for any other table. */
export async function shortDatesOf(sampled: Sampled, index: number, times: string[]): Promise<string[]> {
  const dateIn = (time: string) => SHORT_DATE.exec(time)?.[1];
  const dated = times.filter((time) => /^(?:[a-z]+\W+)?\d+[-/.]/i.test(time));
  const found = dated.flatMap((time) => dateIn(time) ?? []);
  if (found.length === 0 || found.length < 0.9 * dated.length) return [];
  const dates = new Set(found);
  const isEnough = () => dates.size >= DATES.enough || (dates.size >= DATES.least && verdictOn([...dates]) === "last");
  if (isEnough()) return [...dates];
  let rows = 0;
  for await (const some of laterTimes(sampled, index)) {
    const before = dates.size;
    for (const date of some.map(dateIn)) if (date) dates.add(date);
    rows += some.length;
    if (rows > MOST_ROWS || (dates.size > before && isEnough())) break;
  }
  return [...dates];
}

async function* laterTimes({ moreRows, column }: Sampled, index: number): AsyncGenerator<string[]> {
  if (moreRows) for await (const row of moreRows()) yield [row[index] ?? ""];
  else if (column) yield* column(index);
}

/**
 * Settles, for tables of one layout together, whether the year comes first. Where it is left open, the year is last,
 * with a warning.
 */
export function settleYearFirst(tables: Table[], dates: string[]): Verdict {
  const verdict = verdictOn(dates);
  const [{ name, columns }] = tables;
  const subject = `dates in ${shown(columns.time?.name ?? "")} of ${name}, such as ${quoted(dates[0])},`;
  const yearLast = dates.every((date) => dateOf(date, "dmy") !== undefined) ? "dmy" : "mdy";
  if (verdict === "first") {
    for (const { values, columns } of tables) {
      values.dateOrder = "ymd";
      if (columns.time) columns.time.reason += "; year first, as the whole column shows";
    }
    if (dates.every((date) => dateOf(date, yearLast) !== undefined)) {
      tables[0].warnings.push(`Read the ${subject} as year first. If the year is last, pass --date-order ${yearLast}.`);
    }
    return verdict;
  }
  // Around a month's name, the day comes first in all but a few files.
  if (verdict === "last" || /[a-z]/i.test(dates[0])) return "last";
  if (verdict === "lean" || dates[0].includes("-")) {
    const isEither = !dates[0].includes(".") && dates.every((date) => dateOf(date, "mdy") !== undefined);
    const orders = isEither && yearLast === "dmy" ? "dmy or --date-order mdy" : yearLast;
    throw new InputError(
      `The ${subject} could begin or end with the year.`,
      `If the year is first, pass --date-order ymd. If it is last, pass --date-order ${orders}.`,
    );
  }
  tables[0].warnings.push(`Read the ${subject} with the year last. If the year is first, pass --date-order ymd.`);
  return verdict;
}
