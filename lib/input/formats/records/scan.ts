/** Turns records into batches of typed columns. */
import { indexes } from "../../../util/numbers.ts";
import type { ColumnBatch, Dictionary, ReadReport, Scan } from "../../columns.ts";
import { type Converter, converterOf } from "./convert.ts";
import { type Cell, cellText, isPolygons, type RecordReader, type RecordsLayout, type Row } from "./reader.ts";

const BATCH_ROWS = 1024;
const NO_CELLS: Cell[] = [];

export async function scanRecords(scan: Scan<RecordsLayout>, reader: RecordReader): Promise<ReadReport> {
  const { store, table, piece, columns, records, consumer } = scan;
  const { name, object, layout, names } = table;
  const wanted = indexes(names.length).filter((index) => records || columns.some((each) => each.index === index));
  const converters: Converter[] = columns.map(converterOf);
  const held: Cell[][] = [];
  const batch: ColumnBatch = {
    length: 0,
    capacity: BATCH_ROWS,
    values: columns.map(() => new Float64Array(BATCH_ROWS)),
    irregular: false,
    misfits: new Map(),
    dictionary: (column) => converters[column].dictionary as Dictionary,
    text: (index, row) => cellText(held[row][index]),
    polygons(index, row) {
      const cell = held[row][index];
      return isPolygons(cell) ? cell : undefined;
    },
    record: (row) => names.map((_, index) => cellText(held[row][index])),
  };
  let rowsRead = 0;
  async function pass(): Promise<void> {
    batch.length = held.length;
    batch.irregular = batch.misfits.size > 0;
    for (const [column, converter] of converters.entries()) {
      if (!converter.fill(held, batch.values[column])) batch.irregular = true;
    }
    rowsRead += held.length;
    await consumer.add(batch);
    held.length = 0;
    batch.misfits.clear();
  }

  const source = { ...layout, name, object };
  for await (const rows of reader.rows({ store, source, layout, names, wanted, piece, progress: consumer.progress })) {
    for (let at = 0; at < rows.length; ) {
      at = hold(rows, at, held, batch.misfits);
      if (held.length === BATCH_ROWS) await pass();
    }
  }
  if (held.length > 0) await pass();
  return { began: piece.start, ended: piece.end, rowsRead, generalReaderRows: 0 };
}

/** Takes rows from `start` until the batch is full, and returns where it stopped. */
function hold(rows: Row[], start: number, held: Cell[][], misfits: ColumnBatch["misfits"]): number {
  const end = Math.min(rows.length, start + BATCH_ROWS - held.length);
  for (let at = start; at < end; at++) {
    const row = rows[at];
    if (typeof row === "string") misfits.set(held.length, row);
    held.push(typeof row === "string" ? NO_CELLS : row);
  }
  return end;
}
