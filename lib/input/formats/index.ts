import type { Store } from "../../store/store.ts";
import type { BatchConsumer, ScanReport } from "../batch.ts";
import type { ParquetLayout, Piece, Table, TextLayout } from "../table.ts";
import { cutText, scanText } from "./text/scan.ts";

/** Cuts a table into consecutive pieces of about `splitSize` bytes, or one if it cannot be entered midway. */
export async function cutTable(store: Store, table: Table, splitSize: number): Promise<Piece[]> {
  if (isText(table)) return cutText(table, splitSize);
  return (await import("./parquet/scan.ts")).cutParquet(store, table as Table<ParquetLayout>, splitSize);
}

export interface Scan<Layout = TextLayout | ParquetLayout> {
  store: Store;
  table: Table<Layout>;
  piece: Piece;
  /** Whether `Batch.record` will be called. */
  records: boolean;
  consumer: BatchConsumer;
}

/** Gives the rows of one piece to a consumer, in order. */
export async function scanPiece(scan: Scan): Promise<ScanReport> {
  if (isText(scan.table)) return scanText(scan as Scan<TextLayout>);
  return (await import("./parquet/scan.ts")).scanParquet(scan as Scan<ParquetLayout>);
}

export function isText(table: Table): table is Table<TextLayout> {
  return table.layout.format === "text";
}

/** Such as "CSV", "TSV in gzip" or "Parquet". */
export function describeFormat({ layout }: Table): string {
  if (layout.format === "parquet") return "Parquet";
  const { kind } = layout.container;
  return `${layout.separator === "\t" ? "TSV" : "CSV"}${kind === "plain" ? "" : ` in ${kind}`}`;
}
