import type { Row } from "../answer.ts";
import { RESULT_FILES } from "../answer.ts";
import type { Result, Summary } from "../result.ts";
import type { Store } from "../store/store.ts";
import { encodeRows } from "./encoder.ts";
import { type Append, type Destination, writeResultFolder } from "./folder.ts";
import { encoderOf } from "./format.ts";
import { qgisStyle } from "./qgis.ts";
import type { PageContent } from "./report/data.ts";
import { prepareReport } from "./report/html.ts";
import { readResultFile, readStoredResult } from "./stored.ts";

interface Publication extends Destination {
  /** May add to the summary, just before it and the report are written. `content` is what the report shows. */
  amend?(summary: Summary, content: PageContent): void | Promise<void>;
}

/** Writes a result's files, all or none. The time that takes is added to the result's own summary and timeline. */
export function publish(store: Store, result: Result, { amend, ...destination }: Publication): Promise<void> {
  const started = performance.now();
  return writeResultFolder(store, destination, async (append) => {
    const report = await prepareReport(result, writingRows(result, append));
    addPublishingTime(result, Math.round(performance.now() - started));
    await amend?.(result.summary, report.content);
    await append("report.html", report.render());
    await append("summary.json", `${JSON.stringify(result.summary, null, 2)}\n`);
  });
}

/** Writes the CSV, the GeoJSON and its style, and passes the rows on, so that a long result is read only once. */
async function* writingRows(result: Result, append: Append): AsyncGenerator<Row[]> {
  const files = (["csv", "geojson"] as const).map((format) => [`result.${format}`, encoderOf(result, format)] as const);
  for (const [file, encoder] of files) await append(file, encoder.head);
  let first: Row | undefined;
  for await (const rows of result.rows()) {
    first ??= rows[0];
    for (const [file, encoder] of files) for (const text of encodeRows(encoder, rows)) await append(file, text);
    yield rows;
  }
  for (const [file, encoder] of files) await append(file, encoder.end());
  await append("result.qml", qgisStyle(result, first));
}

function addPublishingTime({ summary: { seconds }, timeline }: Result, milliseconds: number): void {
  for (const stage of ["publish", "total"] as const) {
    seconds[stage] = Math.round(seconds[stage] * 1000 + milliseconds) / 1000;
  }
  const last = timeline.at(-1);
  if (last?.stage === "publish") last.ended += milliseconds;
}

/** Copies the files that were published in `from`, all or none. `store` must reach both folders. */
export function copyResult(store: Store, { from, ...destination }: Destination & { from: string }): Promise<void> {
  return writeResultFolder(store, destination, async (append) => {
    for (const file of RESULT_FILES) {
      // A result of an earlier release has no style.
      if (file === "result.qml" && !(await store.stat(`${from}/${file}`)))
        await append(file, await storedStyle(store, from));
      else for await (const bytes of readResultFile(store, from, file)) await append(file, bytes);
    }
  });
}

async function storedStyle(store: Store, folder: string): Promise<string> {
  const result = await readStoredResult(store, folder);
  for await (const [first] of result.rows()) if (first) return qgisStyle(result, first);
  return qgisStyle(result, undefined);
}
