import { type Piece, type Table, timeColumns } from "../input/table.ts";
import type { Store } from "../store/store.ts";
import type { Batch } from "./batch.ts";
import { scanPiece } from "./scan.ts";

const ROWS = 5;
const JOINED_ROWS = 3;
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
  { table, piece, records = false }: { table: Table; piece?: Piece; records?: boolean },
  take: (batch: Batch) => boolean,
): Promise<void> {
  if (!piece) return;
  function add(batch: Batch): void {
    if (take(batch)) throw ENOUGH;
  }
  await scanPiece({ store, table, piece, records, consumer: { add, progress() {} } }).catch((error) => {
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

/** A time beside the pieces of which it was joined, as they are written. */
export interface JoinedTime {
  pieces: string[];
  time: string;
}

/** The first few, if the table has its time in pieces. */
export async function previewJoins(store: Store, table: Table, piece?: Piece): Promise<JoinedTime[] | undefined> {
  const columns = timeColumns(table.columns);
  if (columns.length < 2) return undefined;
  const joins: JoinedTime[] = [];
  await firstEvents(store, { table, piece, records: true }, (batch) => {
    for (let row = 0; row < batch.length && joins.length < JOINED_ROWS; row++) {
      const record = batch.record(row);
      joins.push({ pieces: columns.map(({ index }) => record[index]), time: isoTime(batch.time[row]) });
    }
    return joins.length === JOINED_ROWS;
  });
  return joins;
}

function isoTime(time: number): string {
  return new Date(time).toISOString().replace(/(\.000)?Z$/, "");
}

function parsedRow({ columns }: Table, batch: Batch, row: number): ParsedRow {
  return {
    ...(columns.zone
      ? { zone: Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : batch.zone[row] }
      : { lon: batch.lon[row], lat: batch.lat[row] }),
    ...(columns.time && { time: isoTime(batch.time[row]) }),
    ...(columns.weight && { weight: batch.weight[row] }),
  };
}
