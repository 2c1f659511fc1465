/** Whether `1/2/2015` is in January or February. Only a date that has one reading, such as 13/1/2015, settles it. */

import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { mapConcurrently } from "../../util/concurrency.ts";
import { quoted } from "../../util/words.ts";
import type { DateOrder, Table } from "../table.ts";
import { isText } from "../table.ts";
import { dateOf, dateOrderOf } from "../values/time.ts";
import { type Evidence, mostly, type Sampled, shown } from "./sample.ts";
import { settleYearFirst, shortDatesOf } from "./year-first.ts";

type Order = "mdy" | "dmy";

const FIRST = { mdy: "month first", dmy: "day first", ymd: "year first" };
const ORDERS = ["mdy", "dmy", "ymd"] as const;
const EITHER_ORDER = /^(?:[a-z]+\W+)?\d\d?[/-]\d\d?[/-]\d\d/i;
const SEARCHES_AT_ONCE = 8;

/** What a table's sample shows of the order of its dates. */
export interface DateSample {
  table: Table;
  /** Whether the time column has shown no value at all. */
  isEmpty: boolean;
  /** Its values that have a day and a month in either order. */
  dates: string[];
  /** The like in all columns, if its own prove nothing: the other dates of a row are written as its own is. */
  others: string[];
  /** Its distinct dates, if they may begin with a year of two digits. */
  shortDates: string[];
}

/** A table whose dates have not shown their order yet. */
interface Doubt {
  table: Table;
  /** A date that has two readings, once one has been seen. */
  example?: string;
  /** Whether the year may be first, too. */
  orYearFirst?: boolean;
}

/** Undefined for a table whose time is not read. */
export async function sampleDates(
  { table, sampled }: { table: Table; sampled: Sampled },
  { fields, settings }: Evidence,
): Promise<DateSample | undefined> {
  const time = fields.find(({ index }) => index === table.columns.time?.index);
  if (!time) return undefined;
  const isDate = (value: string) => EITHER_ORDER.test(value);
  const dates = time.values.filter(isDate);
  const isEmpty = time.values.length === 0;
  const isOpen = (isEmpty || dates.length > 0) && dates.every((date) => (dateOrderOf(date) ?? "either") === "either");
  const others = isOpen ? fields.filter(({ values }) => mostly(values.slice(0, 3), isDate)) : [];
  const shortDates = settings.dateOrder ? [] : await shortDatesOf(sampled, time.index, time.values);
  return { table, isEmpty, dates, others: others.flatMap(({ values }) => values), shortDates };
}

/** Sets the order of each table whose dates need one. Stops if a date that has two readings is left. */
export async function settleDateOrders(store: Store, samples: DateSample[], given?: DateOrder): Promise<void> {
  if (given) {
    for (const sample of samples) applyFlag(sample, given);
    return;
  }
  const layouts = new Map<string, DateSample[]>();
  for (const sample of samples.filter(({ shortDates, isEmpty }) => shortDates.length > 0 || isEmpty)) {
    const key = layoutOf(sample.table);
    if (!layouts.get(key)?.push(sample)) layouts.set(key, [sample]);
  }
  const open = new Set<Table>();
  for (const alike of layouts.values()) {
    const dates = [...new Set(alike.flatMap(({ shortDates }) => shortDates))];
    const tables = alike.toSorted((a, b) => Number(a.isEmpty) - Number(b.isEmpty)).map(({ table }) => table);
    if (dates.length > 0 && settleYearFirst(tables, dates) === "open") for (const table of tables) open.add(table);
  }
  const doubts = samples
    .flatMap((sample) => (sample.table.values.dateOrder ? [] : (orderFromSample(sample) ?? [])))
    .map((doubt) => ({ ...doubt, orYearFirst: open.has(doubt.table) }));
  const tables = samples.map(({ table }) => table);
  if (doubts.length > 0) await settleDoubts(store, tables, doubts);
}

function layoutOf(table: Table): string {
  return JSON.stringify([table.names, isText(table) && table.layout.separator]);
}

/** Sets a table's order if its sample gives it. Returns a doubt if it is needed and the sample does not. */
function orderFromSample({ table, isEmpty, dates, others }: DateSample): Doubt | undefined {
  if (dates.length === 0 && !isEmpty) return undefined;
  const own = proofsIn(dates);
  const { mdy, dmy } = own.mdy.length + own.dmy.length > 0 ? own : proofsIn(others);
  const [fewer, more] = [mdy.length, dmy.length].sort((a, b) => a - b);
  if (more === 0) return { table, example: own.either[0] };
  if (4 * fewer > more) {
    throw new InputError(
      `${table.name} has dates both month first (${quoted(mdy[0])}) and day first (${quoted(dmy[0])}).`,
      "Write them all one way, or pass --date-order to skip the others as malformed.",
    );
  }
  settle(
    table,
    mdy.length > dmy.length ? "mdy" : "dmy",
    `as ${quoted((mdy.length > dmy.length ? mdy : dmy)[0])} shows`,
  );
  return undefined;
}

function proofsIn(dates: string[]): Record<Order | "either", string[]> {
  const proofs: Record<Order | "either", string[]> = { mdy: [], dmy: [], either: [] };
  for (const date of dates) {
    const order = dateOrderOf(date);
    if (order) proofs[order].push(date);
  }
  return proofs;
}

/** Refuses a flag that the dates rule out. */
function applyFlag({ table, dates }: DateSample, given: DateOrder): void {
  table.values.dateOrder = given;
  const fitting = (order: DateOrder) => dates.filter((date) => dateOf(date, order) !== undefined);
  const misfits = dates.filter((date) => dateOf(date, given) === undefined);
  // A file that has both orders is read in the one asked for.
  if (10 * misfits.length <= dates.length || (given !== "ymd" && proofsIn(dates)[given].length > 0)) return;
  const most = Math.max(dates.length - misfits.length + 1, ...ORDERS.map((order) => fitting(order).length));
  const better = ORDERS.filter((order) => fitting(order).length === most);
  if (better.length === 0) return;
  throw new InputError(
    `${table.name} has dates such as ${quoted(misfits[0])}, which cannot be ${FIRST[given]}.`,
    `Pass ${better.map((order) => `--date-order ${order}`).join(" or ")}, or leave the flag out.`,
  );
}

function settle({ values, columns }: Table, order: Order, why: string): void {
  values.dateOrder = order;
  if (columns.time) columns.time.reason += `; ${FIRST[order]}, ${why}`;
}

/**
 * Settles each doubt by the tables of the same layout, if they agree, or else by searching the table itself: a month of
 * daily files has twelve that cannot tell alone. Stops if a date that has two readings is left.
 */
async function settleDoubts(store: Store, tables: Table[], doubts: Doubt[]): Promise<void> {
  const witnesses = new Map<string, Map<Order, string>>();
  function witness(table: Table): void {
    const { dateOrder } = table.values;
    const known = witnesses.get(layoutOf(table)) ?? new Map<Order, string>();
    if (dateOrder && dateOrder !== "ymd" && !known.has(dateOrder))
      witnesses.set(layoutOf(table), known.set(dateOrder, table.name));
  }
  function borrow({ table }: Doubt): boolean {
    const known = [...(witnesses.get(layoutOf(table)) ?? [])];
    if (known.length === 1) settle(table, known[0][0], `as in ${known[0][1]}`);
    return known.length === 1;
  }
  tables.forEach(witness);

  const { searchDates } = await import("./date-search.ts");
  // A small table is searched in any case: its own dates are better evidence than its neighbours'.
  const open = doubts.filter((doubt) => doubt.table.object.size < 2 ** 20 || !borrow(doubt));
  await mapConcurrently(open, SEARCHES_AT_ONCE, async (doubt) => {
    const { proof, example } = await searchDates(store, doubt.table, doubt.example);
    doubt.example = example;
    if (proof) settle(doubt.table, proof.order, `as ${quoted(proof.date)} shows`);
  });
  for (const { table } of open) witness(table);
  for (const doubt of open) {
    const { table, example } = doubt;
    if (table.values.dateOrder || borrow(doubt) || example === undefined) continue;
    throw new InputError(
      `The dates in ${shown(table.columns.time?.name ?? "")} of ${table.name}, such as ${quoted(example)}, could be month first or day first.`,
      `Pass --date-order mdy or --date-order dmy.${doubt.orYearFirst ? " If the year is first, pass --date-order ymd." : ""}`,
    );
  }
}
