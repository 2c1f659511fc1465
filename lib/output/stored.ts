import type { ResultFile, Row } from "../answer.ts";
import { InputError } from "../errors.ts";
import { RESULT_VERSION, type Result, type Summary } from "../result.ts";
import type { Store } from "../store/store.ts";
import { decodeFeature } from "./geojson.ts";
import { LIST_END } from "./json.ts";

const READ_BYTES = 2 ** 20;

/** A published result, which prints as it did when it was made. Its scene and timeline live on only in its report. */
export async function readStoredResult(store: Store, folder: string): Promise<Result> {
  const summary = await readSummary(store, folder);
  const { columns, settings } = summary;
  return {
    summary,
    columns,
    timeline: [],
    bare: "count" in settings && settings.count && columns.length === 1,
    rows: () => readRows(store, folder, columns),
    geometry: (row) => JSON.parse(String(row[columns.length])),
  };
}

async function readSummary(store: Store, folder: string): Promise<Summary> {
  let text = "";
  for await (const piece of readText(store, folder, "summary.json")) text += piece;
  const summary: Summary | null = intact(`${folder}/summary.json`, () => JSON.parse(text));
  if (summary?.formatVersion === RESULT_VERSION) return summary;
  throw new InputError(
    `${folder} holds a result of format version ${summary?.formatVersion ?? "unknown"}; this gistar reads version ${RESULT_VERSION}.`,
    "Use the version of gistar that wrote it, or run the analysis again.",
  );
}

async function* readRows(store: Store, folder: string, columns: string[]): AsyncGenerator<Row[]> {
  const location = `${folder}/result.geojson`;
  let rest = "";
  let lastLine = "";
  for await (const text of readText(store, folder, "result.geojson")) {
    const lines = text.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    lastLine = lines.at(-1) ?? lastLine;
    const rows = intact(location, () => lines.map((line) => decodeFeature(line, columns)));
    yield rows.filter((row) => row !== undefined);
  }
  if (lastLine !== LIST_END) throw damaged(location);
}

function intact<T>(location: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw damaged(location);
  }
}

function damaged(location: string): InputError {
  return new InputError(`${location} was cut short or changed after gistar wrote it.`, "Run the analysis again.");
}

async function* readText(store: Store, folder: string, file: ResultFile): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const bytes of readResultFile(store, folder, file)) yield decoder.decode(bytes, { stream: true });
}

/** One file of a published result, in pieces. Each is overwritten by the next. */
export async function* readResultFile(store: Store, folder: string, file: ResultFile): AsyncGenerator<Uint8Array> {
  const object = await store.stat(`${folder}/${file}`);
  if (!object) throw new InputError(`${folder} has no ${file}.`, "Check the name, or run the analysis again.");
  const buffer = new Uint8Array(Math.min(READ_BYTES, object.size + 1));
  const stream = store.open(object, 0);
  try {
    for (let length = await stream.read(buffer); length > 0; length = await stream.read(buffer)) {
      yield buffer.subarray(0, length);
    }
  } finally {
    await stream.close();
  }
}
