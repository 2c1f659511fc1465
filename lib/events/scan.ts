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
const latest: { maker?: Pick<EventMaker, "make"> } = {};

/** Gives the events of one piece to a consumer, in order. */
export async function scanPiece({ selection, consumer, ...scan }: EventScan): Promise<ScanReport> {
  const maker = new EventMaker(scan.table, selection);
  const { crs } = scan.table;
  const source = crs ? new (await import("./convert.ts")).ConvertingMaker(maker, scan.table, crs) : maker;
  latest.maker = source;
  function add(rows: ColumnBatch): void | Promise<void> {
    const events = source.make(rows);
    return events.length > 0 ? consumer.add(events) : undefined;
  }
  const { columns, skipping, plainTimes: column } = maker;
  const { progress, isOneStep } = consumer;
  const takesRepeats = (): boolean => !selection && consumer.takesRepeats?.() === true;
  const read = await formatOf(scan.table).scan({
    ...scan,
    columns,
    consumer: { add, progress, skipping, steps: column && isOneStep && { column, isOneStep, takesRepeats } },
  });
  return { ...read, ...maker.report };
}
