import type { ColumnBatch } from "../input/columns.ts";
import { formatOf } from "../input/formats/index.ts";
import type { Piece, Table } from "../input/table.ts";
import type { Store } from "../store/store.ts";
import type { BatchConsumer, ScanReport } from "./batch.ts";
import { EventMaker } from "./event-maker.ts";
import type { Selection } from "./selection.ts";

export interface EventScan {
  store: Store;
  table: Table;
  piece: Piece;
  /** Whether `Batch.record` will be called. */
  records: boolean;
  selection?: Selection;
  consumer: BatchConsumer;
}

/** Held only to keep it alive: once no object of a class is left, V8 drops the code that it optimized for them. */
const latest: { maker?: EventMaker } = {};

/** Gives the events of one piece to a consumer, in order. */
export async function scanPiece({ selection, consumer, ...scan }: EventScan): Promise<ScanReport> {
  const maker = new EventMaker(scan.table, selection);
  latest.maker = maker;
  const convert = scan.table.crs && (await import("./convert.ts")).conversionOf(scan.table, scan.table.crs);
  function add(rows: ColumnBatch): void | Promise<void> {
    convert?.(rows);
    const events = maker.make(rows);
    return events.length > 0 ? consumer.add(events) : undefined;
  }
  const { columns, skipping } = maker;
  const read = await formatOf(scan.table).scan({
    ...scan,
    columns,
    consumer: { add, progress: consumer.progress, skipping },
  });
  return { ...read, ...maker.report };
}
