/** A sample of a text: its first rows, and some from further on where it can be entered midway. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { indexes } from "../../util/numbers.ts";
import { counted } from "../../util/words.ts";
import { fill, isSeekable, openText, type TextSource } from "../container/open.ts";
import type { Table, TextLayout } from "../table.ts";
import { guessRowStart, readRow, rowsOf, type TextRow } from "../text/rows.ts";
import { encodingOf, refuseOtherText, wrappingOf } from "./content.ts";
import { findHeading } from "./header.ts";
import type { Sampled } from "./sample.ts";

export const HEAD_BYTES = 2 ** 16;
/** Room for a header and the longest row. */
const LONGEST_HEAD = 2 * LIMITS.rowBytes;
const LEAST_LINES = 8;
const PROBE = { bytes: 2 ** 14, rows: 16 };
/** How many places a wider sample looks at, and how far apart they are in a text that must be read from its start. */
const WIDER = { probes: 32, stride: 2 ** 20 };

const LF = 0x0a;
const CR = 0x0d;

export type TextTable = Pick<Table<TextLayout>, "name" | "object" | "layout" | "names">;

interface Head {
  bytes: Buffer;
  /** Whether this is the whole text. */
  final: boolean;
}

/** Undefined for a text with nothing in it. `stored` is the object's own first bytes. */
export async function sampleText(
  store: Store,
  source: Pick<TextSource, "name" | "object"> & Pick<TextLayout, "container">,
  stored: Buffer,
): Promise<Sampled | undefined> {
  const { name, object, container } = source;
  const raw =
    container.kind === "plain"
      ? { bytes: stored, final: stored.length === object.size }
      : await readHead(store, { name, object, layout: { container, encoding: "utf-8" } }, HEAD_BYTES);
  const inner = wrappingOf(raw.bytes);
  if (inner)
    throw new InputError(`${name} is a ${inner} file inside a ${container.kind} file.`, "Unpack the outer one.");
  const encoding = encodingOf(name, raw.bytes);
  const text: TextSource = { name, object, layout: { container, encoding } };
  const head = await withEnoughLines(
    store,
    text,
    encoding.startsWith("utf-16") ? await readHead(store, text, HEAD_BYTES) : raw,
  );

  const lines = head.final ? head.bytes : head.bytes.subarray(0, lastLineEnd(head.bytes));
  const heading = findHeading({ name, bytes: lines, final: true }, encoding);
  if (!heading) return undefined;
  const { separator, dataStart, hasHeader, names, titleLines } = heading;
  const layout: TextLayout = { format: "text", container, encoding, separator, dataStart, hasHeader };
  const table: TextTable = { name, object, layout, names };
  const later = await laterRows(store, table, head, heading.rows.at(-1)?.end ?? dataStart);
  const rows = [...heading.rows, ...later];
  const warnings = warnIfCutShort(table, rows);
  if (titleLines > 0) warnings.push(`Took the first ${counted(titleLines, "line")} of ${name} for a title.`);
  const isData = ({ fields }: TextRow) => !hasHeader || names.some((each, at) => each !== fields[at]);
  async function* moreRows(): AsyncGenerator<string[]> {
    yield* [...rowsIn(table, lines, { from: dataStart, final: true })].filter(isData).map(({ fields }) => fields);
    if (head.final) return;
    for await (const bytes of spreadExcerpts(store, table)) {
      for (const row of rowsIn(table, bytes)) if (isData(row) && row.fields.length >= names.length) yield row.fields;
    }
  }
  return { ...table, hasHeader, rows: rows.filter(isData).map(({ fields }) => fields), warnings, moreRows };
}

async function readHead(store: Store, source: TextSource, length: number): Promise<Head> {
  const { container } = source.layout;
  const buffer = Buffer.allocUnsafe(length);
  const stream = openText(store, source, {
    start: 0,
    likelyEnd: (container.kind === "zip" ? container.start : 0) + length,
  });
  try {
    const filled = await fill(stream, buffer);
    return { bytes: buffer.subarray(0, filled), final: filled < length };
  } finally {
    await stream.close();
  }
}

async function withEnoughLines(store: Store, source: TextSource, first: Head): Promise<Head> {
  refuseOtherText(source.name, first.bytes);
  let head = first;
  while (!head.final && countLines(head.bytes) < LEAST_LINES && head.bytes.length < LONGEST_HEAD) {
    head = await readHead(store, source, head.bytes.length * 16);
  }
  if (head.final) return head;
  // The grammar refuses a row that is too long. Any separator will do, and one that is rare is quick.
  const excerpt = { name: source.name, bytes: head.bytes, final: false };
  readRow(excerpt, lastLineEnd(head.bytes), { separator: "|", encoding: "windows-1252" });
  if (countLines(head.bytes) > 0) return head;
  throw new InputError(`${source.name} begins with millions of blank lines.`, "Check that it is a table.");
}

/** The lines that are not blank, up to `LEAST_LINES`. */
function countLines(bytes: Buffer): number {
  let count = 0;
  let filled = false;
  for (let at = 0; at < bytes.length && count < LEAST_LINES; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR) {
      if (filled) count++;
      filled = false;
    } else if (byte > 0x20 && byte !== 0x2c && byte !== 0x3b && byte !== 0x7c) filled = true;
  }
  return count;
}

/** Where the last line starts, which may not be whole. */
export function lastLineEnd(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
}

/** The whole rows in some bytes. Without `from`, the first quarter serves to get out of any quoted field. */
function rowsIn(
  { name, layout, names }: TextTable,
  bytes: Uint8Array,
  { from, final = false }: { from?: number; final?: boolean } = {},
): Iterable<TextRow> {
  const dialect = { separator: layout.separator, encoding: layout.encoding, width: names.length };
  const start = from ?? guessRowStart({ name, bytes, final }, 1 + (bytes.length >> 2), dialect);
  return start === undefined ? [] : rowsOf({ name, bytes, final }, start, dialect);
}

/** A few rows from the middle and the last few, of those after `start`. A sorted file changes as it goes. */
async function laterRows(store: Store, table: TextTable, head: Head, start: number): Promise<TextRow[]> {
  const isWhole = head.final || isSeekable(table.layout);
  const size = isSeekable(table.layout) ? table.object.size : head.bytes.length;
  const rowBytes = Math.max(64, (start - table.layout.dataStart) / 40);
  const length = Math.min(PROBE.bytes * 16, Math.ceil(PROBE.rows * rowBytes));
  const read = async (from: number, to: number) =>
    Math.min(to, size) <= head.bytes.length ? head.bytes.subarray(from, to) : store.read(table.object, from, to);
  if (size - start <= 3 * length) return [...rowsIn(table, await read(start, size), { from: 0, final: isWhole })];
  const middle = Math.floor((start + size - length) / 2);
  const [some, last] = await Promise.all([read(middle, middle + length), read(size - length, size)]);
  if (last.subarray(-64).every((byte) => byte === 0)) {
    throw new InputError(
      `${table.name} ends in zero bytes, as a download that was cut short may.`,
      "Download it again.",
    );
  }
  const isRow = ({ fields, terminated }: TextRow) => fields.length >= table.names.length || !terminated;
  return [...rowsIn(table, some), ...rowsIn(table, last, { final: isWhole })].filter(isRow);
}

function warnIfCutShort({ name, names }: TextTable, rows: TextRow[]): string[] {
  const [before, last] = [rows.at(-2), rows.at(-1)];
  if (!last || last.terminated || last.fields.length >= Math.min(names.length, before?.fields.length ?? Infinity))
    return [];
  return [`${name} ends in the middle of a row, as a download that was cut short would.`];
}

/** Excerpts from all over a text, or from all over the start of one that cannot be entered midway. */
async function* spreadExcerpts(store: Store, table: TextTable): AsyncGenerator<Uint8Array> {
  if (isSeekable(table.layout)) return yield* probes(store, table, WIDER.probes);
  let count = 0;
  for await (const chunk of chunksOfText(store, table, WIDER.stride)) {
    yield chunk.subarray(-PROBE.bytes);
    if (++count === WIDER.probes) return;
  }
}

/** Excerpts at even distances, in a text that can be entered anywhere. */
export async function* probes(store: Store, { object, layout }: TextTable, most: number): AsyncGenerator<Uint8Array> {
  const span = object.size - layout.dataStart;
  const count = Math.min(most, Math.ceil(span / PROBE.bytes));
  for (const index of indexes(count)) {
    const end = layout.dataStart + Math.ceil((span * (index + 1)) / count);
    yield await store.read(object, Math.max(layout.dataStart, end - PROBE.bytes), end);
  }
}

/** The text from its first row on. Each chunk is overwritten by the next. */
export async function* chunksOfText(store: Store, table: TextTable, length: number): AsyncGenerator<Buffer> {
  const stream = openText(store, table, { start: table.layout.dataStart });
  const buffer = Buffer.allocUnsafe(length);
  try {
    for (let filled = await fill(stream, buffer); filled > 0; filled = await fill(stream, buffer)) {
      yield buffer.subarray(0, filled);
    }
  } finally {
    await stream.close();
  }
}
