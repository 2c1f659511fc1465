import type { ScanReport } from "../batch.ts";
import type { Scan } from "../index.ts";
import type { Piece, Table, TextLayout } from "../table.ts";
export function cutText(_table: Table<TextLayout>, _splitSize: number): Piece[] {
  throw new Error("Not built yet.");
}
export async function scanText(_scan: Scan<TextLayout>): Promise<ScanReport> {
  throw new Error("Not built yet.");
}
