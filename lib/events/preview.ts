import type { Piece, Table } from "../input/table.ts";
import type { Store } from "../store/store.ts";
import type { Batch } from "./batch.ts";
import { scanPiece } from "./scan.ts";

const ROWS = 5;
const ENOUGH = Symbol("enough");

/** What was understood of a row. */
export interface ParsedRow {
  lon?: number;
  lat?: number;
  zone?: number | string;
  /** On the wall clock, in ISO 8601. */
  time?: string;
  weight?: number;
}

/** Gives `take` the events of a piece, read just as a mapper would read them, until it says that it has enough. */
export async function firstEvents(
  store: Store,
  { table, piece }: { table: Table; piece?: Piece },
  take: (batch: Batch) => boolean,
): Promise<void> {
  if (!piece) return;
  function add(batch: Batch): void {
    if (take(batch)) throw ENOUGH;
  }
  await scanPiece({ store, table, piece, records: false, consumer: { add, progress() {} } }).catch((error) => {
    if (error !== ENOUGH) throw error;
  });
}

export async function previewRows(store: Store, table: Table, piece?: Piece): Promise<ParsedRow[]> {
  const rows: ParsedRow[] = [];
  await firstEvents(store, { table, piece }, (batch) => {
    for (let row = 0; row < batch.length && rows.length < ROWS; row++) rows.push(parsedRow(table, batch, row));
    return rows.length === ROWS;
  });
  return rows;
}

function parsedRow({ columns }: Table, batch: Batch, row: number): ParsedRow {
  return {
    ...(columns.zone
      ? { zone: Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : batch.zone[row] }
      : { lon: batch.lon[row], lat: batch.lat[row] }),
    ...(columns.time && { time: new Date(batch.time[row]).toISOString().replace(/(\.000)?Z$/, "") }),
    ...(columns.weight && { weight: batch.weight[row] }),
  };
}
