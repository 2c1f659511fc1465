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

/** The first usable rows of a piece, read just as a mapper would read them. */
export async function previewRows(store: Store, table: Table, piece: Piece): Promise<ParsedRow[]> {
  const rows: ParsedRow[] = [];
  function add(batch: Batch): void {
    for (let row = 0; row < batch.length; row++) {
      if (rows.push(parsedRow(table, batch, row)) === ROWS) throw ENOUGH;
    }
  }
  await scanPiece({ store, table, piece, records: false, consumer: { add, progress() {} } }).catch((error) => {
    if (error !== ENOUGH) throw error;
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
