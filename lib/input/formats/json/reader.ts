import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import { declaredInJson, quoteInexactNumbers } from "../../../util/json.ts";
import { quoted } from "../../../util/words.ts";
import type { Source } from "../../codecs/container.ts";
import { headOf } from "../../codecs/unpack.ts";
import { encodingOf, startOfText } from "../../detect/content.ts";
import type { TextLayout } from "../../table.ts";
import type { TableSource } from "../format.ts";
import { chunksOf, longRecordError } from "../records/chunks.ts";
import type { Cell, Opened, Reading, RecordReader, Row } from "../records/reader.ts";
import { ColumnFinder, type ColumnPath, cellAt, isObject, type Json } from "./columns.ts";
import { type Located, locateRecords } from "./locate.ts";
import { linesOf, Splitter } from "./split.ts";

interface Placing extends Located {
  encoding: TextLayout["encoding"];
  /** Where the text begins, after any byte order mark. */
  start: number;
}

interface JsonLayout extends Placing {
  paths: ColumnPath[];
}

/** Unless every column is needed, names are looked for in so many characters of records. */
const NAMED_IN = 2 ** 23;
/** Map servers declare the system after the features. */
const TAIL_BYTES = 2 ** 12;
/** An integer that a double may not hold. */
const LONG_INTEGER = /:\s*-?\d{16}/;

export const jsonReader: RecordReader<JsonLayout> = {
  open,
  rows,
  mostPieces: ({ layout }) => (layout.lines && !layout.encoding.startsWith("utf-16") ? LIMITS.ranges : 1),
};

async function open(store: Store, source: TableSource): Promise<Opened<JsonLayout> | undefined> {
  const { name, object, container } = source;
  const placing = await place(store, source);
  const splitter = new Splitter(name, placing.path);
  const finder = new ColumnFinder(name);
  let [count, length, isWhole] = [0, 0, true];
  let first: unknown;
  for await (const texts of recordTexts({ store, source, layout: placing }, splitter)) {
    for (const text of texts) {
      const record = parse(text);
      if (typeof record !== "object" || record === null) continue;
      finder.add(record as Json);
      first ??= record;
      count++;
      length += text.length;
    }
    isWhole = source.everyColumn || length < NAMED_IN;
    if (!isWhole) break;
  }
  if (count <= 1) refuseMessage(name, placing.path === null ? first : undefined);
  if (count === 0) return undefined;

  const { names, paths } = finder.columns;
  const layout = { ...placing, paths };
  if (Array.isArray(first)) {
    const listed = listedNames(splitter.outside);
    const hasHeader = listed?.length === names.length;
    return { layout, hasHeader, names: hasHeader ? listed : names.map((_, index) => `column${index + 1}`) };
  }
  if (!finder.areFeatures) return { layout, names };
  const readsTail = !isWhole && container.kind === "plain" && placing.path !== null;
  const tail = readsTail ? await store.read(object, Math.max(0, object.size - TAIL_BYTES), object.size) : [];
  const outside = splitter.outside + (/\](?:[^[\]]|\[[-+\d.,e\s]*\])*$/i.exec(Buffer.from(tail).toString())?.[0] ?? "");
  const warnings = /"exceededTransferLimit"\s*:\s*true/.test(outside)
    ? [`${name} says that the server sent only some of the features. Download the rest too, or the whole layer.`]
    : [];
  return { layout, names, geometry: { index: names.length - 1, crs: declaredInJson(outside) }, warnings };
}

async function place(store: Store, source: Source): Promise<Placing> {
  const first = await headOf(store, source);
  if (/^\{\s*"type"\s*:\s*"Topology"/.test(startOfText(first))) throw topologyError(source.name);
  const found = encodingOf(source.name, first);
  // Bytes that are not UTF-8 are judged record by record.
  const encoding = found === "windows-1252" ? "utf-8" : found;
  let head: Buffer = Buffer.alloc(0);
  const placed = (isWhole: boolean): Placing | undefined => {
    const located = locateRecords(source.name, head, isWhole);
    return located && { ...located, encoding, start: head[0] === 0xef ? 3 : 0 };
  };
  let tried = 0;
  for await (const chunk of chunksOf(store, source, { encoding })) {
    head = Buffer.concat([head, chunk]);
    if (head.length < 2 * tried) continue;
    tried = head.length;
    const placing = placed(false);
    if (placing) return placing;
    if (head.length > LIMITS.recordBytes) throw longRecordError(source.name);
  }
  return placed(true) as Placing;
}

type TextReading = Pick<Reading<Placing>, "store" | "source" | "layout"> & Partial<Reading<Placing>>;

async function* recordTexts(reading: TextReading, splitter: Splitter): AsyncGenerator<string[]> {
  const { store, source, layout, piece, progress } = reading;
  const { encoding, lines } = layout;
  if (lines) {
    // The byte before a piece tells whether a line starts right at it.
    const isFirst = !piece || piece.start <= layout.start;
    const start = isFirst ? layout.start : piece.start - 1;
    const end = piece && piece.end < source.object.size ? piece.end : Number.POSITIVE_INFINITY;
    if (end <= layout.start) return;
    const chunks = chunksOf(store, source, { encoding, start, likelyEnd: end, progress });
    yield* linesOf(source.name, chunks, { start, end, isFirst });
    return;
  }
  for await (const chunk of chunksOf(store, source, { encoding, start: layout.start, progress }))
    yield splitter.add(chunk);
  splitter.end();
}

async function* rows(reading: Reading<JsonLayout>): AsyncGenerator<Row[]> {
  const { source, layout, wanted } = reading;
  function rowOf(text: string): Row {
    const record = parse(text);
    if (typeof record !== "object" || record === null) return `it is ${quoted(text, 40)}, which is not a JSON record`;
    const cells: Cell[] = [];
    for (const index of wanted) cells[index] = cellAt(record, layout.paths[index]);
    return cells;
  }
  for await (const texts of recordTexts(reading, new Splitter(source.name, layout.path))) yield texts.map(rowOf);
}

/** Python writes a missing number as NaN, which JSON does not have. */
const STRING_OR_NAN = /("[^"\\]*(?:\\.[^"\\]*)*"?)|\bNaN\b/g;

/** Undefined for what is not JSON. */
function parse(text: string): unknown {
  try {
    return JSON.parse(LONG_INTEGER.test(text) ? quoteInexactNumbers(text) : text);
  } catch {
    // A line may have kept the comma that it had in an array.
    const mended = text.replace(STRING_OR_NAN, (_, string) => string ?? "null").replace(/(?<=\}),\s*$/, "");
    return mended === text ? undefined : parse(mended);
  }
}

/** Where records are arrays: the names that pandas and Socrata list before them. */
function listedNames(outside: string): string[] | undefined {
  const whole = parse(outside.replace(/\[\s*$/, "[]}"));
  if (!isObject(whole)) return undefined;
  const columns = whole.columns ?? (whole as { meta?: { view?: Json } }).meta?.view?.columns;
  return Array.isArray(columns) ? columns.map((each) => String(isObject(each) ? each.name : each)) : undefined;
}

function topologyError(name: string): InputError {
  return new InputError(
    `${name} is TopoJSON, which gistar reads as zones.`,
    "Pass it to --zones, or export its points.",
  );
}

/** A server's complaint is often saved in place of the data. */
function refuseMessage(name: string, only: unknown): void {
  if (!isObject(only)) return;
  if (only.type === "Topology") throw topologyError(name);
  const text = JSON.stringify(only);
  const says = /"(?:message|error|detail)":"([^"]+)"/i.exec(text)?.[1];
  if (!says || !/^\{"(?:errors?|message|detail|code|status\w*|success)"/i.test(text)) return;
  throw new InputError(
    `${name} is a JSON error message (${quoted(says)}), not a table.`,
    "Download the file again from its direct link.",
  );
}
