/** The inputs' own columns in a result. Layouts may differ, so the result has every column that any table has. */

import type { Row } from "../../answer.ts";
import type { Batch } from "../../events/batch.ts";
import type { Table } from "../../input/table.ts";

export interface OwnColumns {
  /** What columns of different tables are matched by. */
  keys: string[];
  /** The result's columns: one for each key, then the added ones. */
  names: string[];
}

/** A name in any case, and how many columns before it in the table have that name. */
function keysOf({ names }: Table): string[] {
  const seen = new Map<string, number>();
  return names.map((name) => {
    const folded = name.toLowerCase();
    const earlier = seen.get(folded) ?? 0;
    seen.set(folded, earlier + 1);
    return `${earlier} ${folded}`;
  });
}

/** In the order in which they first appear. A name that is taken, also by one of `added`, gets a number. */
export function ownColumns(tables: readonly Table[], added: readonly string[] = []): OwnColumns {
  const names = new Map<string, string>();
  const taken = new Set(added);
  for (const table of tables) {
    for (const [index, key] of keysOf(table).entries()) {
      if (names.has(key)) continue;
      const wanted = table.names[index] || `column${index + 1}`;
      let name = wanted;
      for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
      taken.add(name);
      names.set(key, name);
    }
  }
  return { keys: [...names.keys()], names: [...names.values(), ...added] };
}

/** Makes a row's JSON: its fields as they were written, its distance if it has one, and its coordinates. */
export type RecordEncoder = (batch: Batch, row: number, distance?: number) => string;

export function recordEncoder({ keys }: OwnColumns, table: Table): RecordEncoder {
  const fieldOfKey = new Map(keysOf(table).map((key, field) => [key, field]));
  const sources = keys.map((key) => fieldOfKey.get(key));
  return (batch, row, distance) => {
    const fields = batch.record(row);
    const values: Row = sources.map((field) => (field === undefined ? null : fields[field]));
    if (distance !== undefined) values.push(distance);
    values.push(batch.lon[row], batch.lat[row]);
    return JSON.stringify(values);
  };
}
