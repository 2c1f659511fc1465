import type { Store } from "../../../store/store.ts";
import { clamp, sum } from "../../../util/numbers.ts";
import type { ScanReport } from "../../batch.ts";
import type { ParquetLayout, Piece, Table } from "../../table.ts";
import type { Scan } from "../index.ts";
import { BatchFiller } from "./batches.ts";
import { countRows, readFooter } from "./footer.ts";
import { readingOf } from "./pages.ts";
import { type FieldReader, inStep, openField } from "./readers.ts";

/** Requests under way for each column, so that S3's delay passes while earlier pages are decoded. */
const WINDOWS = 3;
/** All columns share the `total`, so that a wide table's records take little more memory than a narrow one's. */
const WINDOW_BYTES = { least: 2 ** 16, most: 2 ** 22, total: 2 ** 26 };

/** Runs of whole row groups. A group belongs to the piece in which it starts. */
export async function cutParquet(store: Store, table: Table<ParquetLayout>, splitSize: number): Promise<Piece[]> {
  const { name, object } = table;
  const starts = [0];
  if (object.size > splitSize) {
    const { groups } = await readFooter({ store, object, name });
    // Cuts follow multiples of the size, so that rounding up to whole groups does not leave the last piece short.
    const share = (offset: number) => Math.floor(offset / splitSize);
    for (const { start } of groups.slice(1)) if (share(start) > share(starts[starts.length - 1])) starts.push(start);
  }
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? object.size, exact: true }));
}

export async function scanParquet({
  store,
  table,
  piece,
  records,
  consumer,
}: Scan<ParquetLayout>): Promise<ScanReport> {
  const file = { store, object: table.object, name: table.name };
  const footer = await readFooter(file);
  const groups = footer.groups.filter(({ start }) => start >= piece.start && start < piece.end);
  const needed = new Set(Object.values(table.columns).map((column) => column?.index));
  const wanted = [...footer.fields.entries()].filter(([index]) => records || needed.has(index));
  const share = Math.floor(WINDOW_BYTES.total / WINDOWS / sum(wanted.map(([, { leaves }]) => leaves.length)));
  const bytes = clamp(share, WINDOW_BYTES.least, WINDOW_BYTES.most);
  const reading = readingOf(file, groups, { bytes, count: WINDOWS });
  const fields: FieldReader[] = [];
  for (const [index, field] of wanted) fields[index] = openField(reading, field);

  const { start: began, end: ended } = piece;
  const report: ScanReport = { began, ended, rowsRead: 0, skipped: {}, generalReaderRows: 0, badRows: [] };
  const filler = new BatchFiller(table, fields, report);
  // Progress counts the columns that are passed over too, so that it adds up to the file's size.
  const bytesPerRow = (ended - began) / countRows(groups);
  let told = 0;
  for await (const count of inStep(reading, fields)) {
    filler.fill(count);
    if (filler.batch.length > 0) await consumer.add(filler.batch);
    const passed = Math.round(report.rowsRead * bytesPerRow);
    consumer.progress(passed - told);
    told = passed;
  }
  return report;
}
