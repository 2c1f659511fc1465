import type { Row } from "../answer.ts";
import { RESULT_FILES } from "../answer.ts";
import type { Result, Summary } from "../result.ts";
import type { Store } from "../store/store.ts";
import { encodeRows } from "./encoder.ts";
import { type Append, type Destination, writeResultFolder } from "./folder.ts";
import { encoderOf } from "./format.ts";
import { prepareReport } from "./report/html.ts";
import { readResultFile } from "./stored.ts";

interface Publication extends Destination {
  /** May add to the summary, just before it and the report are written. */
  amend?(summary: Summary): void | Promise<void>;
}

/** Writes a result's four files, all or none. The time that takes is added to the result's own summary and timeline. */
export function publish(store: Store, result: Result, { amend, ...destination }: Publication): Promise<void> {
  const started = performance.now();
  return writeResultFolder(store, destination, async (append) => {
    const renderReport = await prepareReport(result, writingRows(result, append));
    addPublishingTime(result, Math.round(performance.now() - started));
    await amend?.(result.summary);
    await append("report.html", renderReport());
    await append("summary.json", `${JSON.stringify(result.summary, null, 2)}\n`);
  });
}

/** Writes the CSV and the GeoJSON, and passes the rows on, so that a long result is read only once. */
async function* writingRows(result: Result, append: Append): AsyncGenerator<Row[]> {
  const files = (["csv", "geojson"] as const).map((format) => [`result.${format}`, encoderOf(result, format)] as const);
  for (const [file, encoder] of files) await append(file, encoder.head);
  for await (const rows of result.rows()) {
    for (const [file, encoder] of files) for (const text of encodeRows(encoder, rows)) await append(file, text);
    yield rows;
  }
  for (const [file, encoder] of files) await append(file, encoder.end());
}

function addPublishingTime({ summary: { seconds }, timeline }: Result, milliseconds: number): void {
  for (const stage of ["publish", "total"] as const) {
    seconds[stage] = Math.round(seconds[stage] * 1000 + milliseconds) / 1000;
  }
  const last = timeline.at(-1);
  if (last?.stage === "publish") last.ended += milliseconds;
}

/** Copies the four files that were published in `from`, all or none. `store` must reach both folders. */
export function copyResult(store: Store, { from, ...destination }: Destination & { from: string }): Promise<void> {
  return writeResultFolder(store, destination, async (append) => {
    for (const file of RESULT_FILES) {
      for await (const bytes of readResultFile(store, from, file)) await append(file, bytes);
    }
  });
}
