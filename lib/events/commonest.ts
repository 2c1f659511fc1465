/** The commonest values of some columns, to write a filter from. */

import type { ColumnBatch, TypedColumn } from "../input/columns.ts";
import { formatOf } from "../input/formats/index.ts";
import type { Table } from "../input/table.ts";
import type { Store } from "../store/store.ts";
import { grouped } from "../util/words.ts";
import { typedRoles } from "./roles.ts";

/** Of a larger table, about this many rows are read, from the starts of so many evenly spread pieces. */
const READ = { rows: 200_000, fields: 3_000_000, pieces: 8, wholeBytes: 8e6 };
/** Values that first occur after this many others are not counted. */
const MOST_DISTINCT = 20_000;
const COLUMNS_AT_ONCE = 200;
const LONGEST = 60;
const ENOUGH = Symbol("enough");

export interface ColumnValues {
  /** The commonest first. Null is an empty field. */
  counts: [value: string | null, rows: number][];
  /** Whether it has further values, which were not counted. */
  hasMore: boolean;
}

export interface Commonest {
  /** How many were read, and whether those are all. */
  rows: number;
  isWhole: boolean;
  columns: ColumnValues[];
}

export async function commonestValues(store: Store, table: Table, indexes: number[]): Promise<Commonest> {
  if (indexes.length > COLUMNS_AT_ONCE) {
    const first = await commonestValues(store, table, indexes.slice(0, COLUMNS_AT_ONCE));
    const rest = await commonestValues(store, table, indexes.slice(COLUMNS_AT_ONCE));
    return { ...first, columns: [...first.columns, ...rest.columns] };
  }
  const { size } = table.object;
  const format = formatOf(table);
  const pieces = await format.cut(store, table, Math.max(READ.wholeBytes, Math.ceil(size / READ.pieces)));
  const share = Math.min(READ.rows, READ.fields / table.names.length) / pieces.length;
  const columns = indexes.map(
    (index): TypedColumn => ({ index, name: table.names[index], type: "text", format: table.values, optional: true }),
  );
  // The roles tell the reader which lines are headers.
  columns.push(...typedRoles(table));
  const tallies = indexes.map(() => new Map<string | null, number>());
  let [rows, isWhole] = [0, true];
  for (const piece of pieces) {
    const enough = rows + share;
    function add(batch: ColumnBatch): void {
      if (rows >= enough) throw ENOUGH;
      for (const [column, tally] of tallies.entries()) countValues(batch, column, tally);
      rows += batch.length - batch.misfits.size;
    }
    await format
      .scan({ store, table, piece, columns, records: false, consumer: { add, progress() {} } })
      .catch((error) => {
        if (error !== ENOUGH) throw error;
        isWhole = false;
      });
  }
  const sorted = tallies.map((tally) => ({
    counts: [...tally].sort((a, b) => b[1] - a[1]),
    hasMore: tally.size >= MOST_DISTINCT,
  }));
  return { rows, isWhole, columns: sorted };
}

function countValues(batch: ColumnBatch, column: number, tally: Map<string | null, number>): void {
  const [texts, codes] = [batch.dictionary(column), batch.values[column]];
  for (let row = 0; row < batch.length; row++) {
    if (batch.misfits.has(row)) continue;
    const text = texts[codes[row] | 0];
    const count = tally.get(text);
    if (count !== undefined || tally.size < MOST_DISTINCT) tally.set(text, (count ?? 0) + 1);
  }
}

/** As a filter would write it. */
export function asLiteral(value: string | null, isNumber: boolean): string {
  if (value === null) return "null";
  return isNumber
    ? value
    : `'${(value.length > LONGEST ? `${value.slice(0, LONGEST)}…` : value).replaceAll("'", "''")}'`;
}

/** "'THEFT' (1,204), null (17) and 40 more". */
export function listValues(
  { counts, hasMore }: ColumnValues,
  { most, isNumber }: { most: number; isNumber: boolean },
): string {
  const shown = counts
    .slice(0, most)
    .map(([value, rows]) => `${asLiteral(value, isNumber)} (${grouped(rows)})`)
    .join(", ");
  return counts.length > most ? `${shown} and ${hasMore ? "over " : ""}${grouped(counts.length - most)} more` : shown;
}
