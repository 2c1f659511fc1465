import type { Store } from "../../store/store.ts";
import type { ScanReport } from "../batch.ts";
import type { Scan } from "../index.ts";
import type { ParquetLayout, Piece, Table } from "../table.ts";
export async function cutParquet(_store: Store, _table: Table<ParquetLayout>, _splitSize: number): Promise<Piece[]> {
  throw new Error("Not built yet.");
}
export async function scanParquet(_scan: Scan<ParquetLayout>): Promise<ScanReport> {
  throw new Error("Not built yet.");
}
