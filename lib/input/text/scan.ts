import { LIMITS } from "../../limits.ts";
import { BAD_ROWS_SHOWN, type Batch, type ScanReport } from "../batch.ts";
import { isSeekable, openText } from "../container/open.ts";
import type { Scan } from "../index.ts";
import type { TextLayout } from "../table.ts";
import { interpretRow } from "./general.ts";
import { dialectOf, findFirstRow } from "./pieces.ts";
import { type Excerpt, readRow } from "./rows.ts";

export { cutText } from "./pieces.ts";

const CHUNK_BYTES = 2 ** 18;
const BATCH_ROWS = 4096;

export async function scanText(scan: Scan<TextLayout>): Promise<ScanReport> {
  const { store, table, piece, consumer } = scan;
  const began = await findFirstRow(scan);
  const report: ScanReport = { began, ended: piece.end, rowsRead: 0, skipped: {}, generalReaderRows: 0, badRows: [] };
  if (began === undefined) return report;
  const end = isSeekable(table.layout) ? piece.end : Infinity;
  const dialect = dialectOf(table);
  const text = Buffer.allocUnsafeSlow(LIMITS.rowBytes + CHUNK_BYTES);
  const column = () => new Float64Array(BATCH_ROWS);
  const records: string[][] = [];
  const batch: Batch = {
    length: 0,
    lon: column(),
    lat: column(),
    time: column(),
    weight: column(),
    zone: column(),
    record: (row) => table.names.map((_, index) => records[row][index] ?? ""),
    zoneText: (row) => records[row][table.columns.zone?.index ?? 0],
  };
  async function flush(): Promise<void> {
    if (batch.length > 0) await consumer.add(batch);
    batch.length = 0;
  }
  const stream = openText(store, table, { start: began, likelyEnd: piece.end, progress: consumer.progress });
  try {
    let excerpt: Excerpt = { name: table.name, bytes: text.subarray(0, 0), final: false };
    let base = began;
    let at = 0;
    while (base + at < end) {
      const row = readRow(excerpt, at, dialect);
      if (!row) {
        if (excerpt.final) break;
        const kept = excerpt.bytes.length - at;
        text.copyWithin(0, at, excerpt.bytes.length);
        const length = await stream.read(text.subarray(kept, kept + Math.max(kept, CHUNK_BYTES)));
        excerpt = { name: table.name, bytes: text.subarray(0, kept + length), final: length === 0 };
        base += at;
        at = 0;
        continue;
      }
      at = row.end;
      const outcome = interpretRow(row, table);
      if (!outcome) continue;
      report.rowsRead++;
      report.generalReaderRows++;
      if ("skip" in outcome) {
        report.skipped[outcome.skip] = (report.skipped[outcome.skip] ?? 0) + 1;
        if (outcome.problem && report.badRows.length < BAD_ROWS_SHOWN) {
          report.badRows.push({ row: report.rowsRead, byte: base + row.start, problem: outcome.problem });
        }
        continue;
      }
      for (const name of ["lon", "lat", "time", "weight", "zone"] as const) batch[name][batch.length] = outcome[name];
      records[batch.length++] = row.fields;
      if (batch.length === BATCH_ROWS) await flush();
    }
    await flush();
    report.ended = base + at;
    return report;
  } finally {
    await stream.close();
  }
}
