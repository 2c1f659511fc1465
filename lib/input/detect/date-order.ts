/** Whether `1/2/2015` is in January or February. Only a date that has one reading, such as 13/1/2015, settles it. */
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { mapConcurrently } from "../../util/concurrency.ts";
import { quoted } from "../../util/words.ts";
import type { Table } from "../table.ts";
import { dateOrderOf } from "../values/time.ts";
import { type Evidence, mostly, shown } from "./sample.ts";

type Order = "mdy" | "dmy";

const FIRST = { mdy: "month first", dmy: "day first" };
const EITHER_ORDER = /^(?:[a-z]+\W+)?\d\d?[/-]\d\d?[/-]\d\d/i;
const SEARCHES_AT_ONCE = 8;

/** A table whose dates have not shown their order yet. */
export interface Doubt {
  table: Table;
  /** A date that has two readings, once one has been seen. */
  example?: string;
}

/** Sets a table's order if a flag or its sample gives it. Returns a doubt if it is needed and they do not. */
export function orderFromSample(table: Table, { fields, settings }: Evidence): Doubt | undefined {
  const time = fields.find(({ index }) => index === table.columns.time?.index);
  const dates = time?.values.filter((value) => EITHER_ORDER.test(value)) ?? [];
  if (settings.dateOrder) table.values.dateOrder = settings.dateOrder;
  if (!time || (dates.length === 0 && time.values.length > 0)) return undefined;
  const own = proofsIn(dates);
  if (settings.dateOrder) return checkFlag(table, own, { given: settings.dateOrder, dates: dates.length });

  // The other dates of a row are written as its own is.
  const others = () => fields.filter(({ values }) => mostly(values.slice(0, 3), (value) => EITHER_ORDER.test(value)));
  const { mdy, dmy } = own.mdy.length + own.dmy.length > 0 ? own : proofsIn(others().flatMap(({ values }) => values));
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

function checkFlag(
  table: Table,
  proofs: Record<Order, string[]>,
  { given, dates }: { given: Order; dates: number },
): undefined {
  const other = given === "mdy" ? "dmy" : "mdy";
  if (proofs[given].length > 0 || 10 * proofs[other].length <= dates) return undefined;
  throw new InputError(
    `${table.name} has dates such as ${quoted(proofs[other][0])}, which cannot be ${FIRST[given]}.`,
    `Pass --date-order ${other}, or leave the flag out.`,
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
export async function settleDateOrders(store: Store, tables: Table[], doubts: Doubt[]): Promise<void> {
  const layoutOf = ({ names, layout }: Table) => JSON.stringify([names, "separator" in layout && layout.separator]);
  const witnesses = new Map<string, Map<Order, string>>();
  function witness(table: Table): void {
    const { dateOrder } = table.values;
    const known = witnesses.get(layoutOf(table)) ?? new Map<Order, string>();
    if (dateOrder && !known.has(dateOrder)) witnesses.set(layoutOf(table), known.set(dateOrder, table.name));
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
    const { proof, example } = await searchDates(store, doubt);
    doubt.example = example;
    if (proof) settle(doubt.table, proof.order, `as ${quoted(proof.date)} shows`);
  });
  for (const { table } of open) witness(table);
  for (const doubt of open) {
    const { table, example } = doubt;
    if (table.values.dateOrder || borrow(doubt) || example === undefined) continue;
    throw new InputError(
      `The dates in ${shown(table.columns.time?.name ?? "")} of ${table.name}, such as ${quoted(example)}, could be month first or day first.`,
      "Pass --date-order mdy or --date-order dmy.",
    );
  }
}
