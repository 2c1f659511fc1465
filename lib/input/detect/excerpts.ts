/** Parts of a text from beyond its first rows. A sorted file changes as it goes. */
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { clamp, indexes } from "../../util/numbers.ts";
import { fill, isSeekable, openText, readText, textSize } from "../codecs/open.ts";
import { guessRowStart, rowsOf, type TextRow } from "../formats/text/rows.ts";
import type { Table, TextLayout } from "../table.ts";

export type TextTable = Pick<Table<TextLayout>, "name" | "object" | "layout" | "names">;

/** A text's first bytes. */
export interface Head {
  bytes: Buffer;
  /** Whether this is the whole text. */
  final: boolean;
}

const EXCERPT_BYTES = 2 ** 14;
const LATER = { rows: 12, leastBytes: 2 ** 10, mostBytes: 2 ** 18 };
/** How many places a wider sample looks at. A text that must be read from its start is given up after 32 MiB. */
const WIDER = { probes: 32, strides: 128, strideBytes: 2 ** 18 };

/** A few rows from the middle and the last few: of the text if it can be entered midway, and else of its head. */
export async function laterRows(store: Store, table: TextTable, head: Head, first: TextRow[]): Promise<TextRow[]> {
  const { name, layout, names } = table;
  const start = first.at(-1)?.end ?? layout.dataStart;
  const size = isSeekable(layout) ? textSize(table) : head.bytes.length;
  const final = head.final || isSeekable(layout);
  const rowBytes = (start - layout.dataStart) / Math.max(1, first.length);
  const length = clamp(Math.ceil(LATER.rows * rowBytes), LATER.leastBytes, LATER.mostBytes);
  const read = async (from: number, to: number) =>
    to <= head.bytes.length ? head.bytes.subarray(from, to) : readText(store, table, from, to);
  if (size - start <= 3 * length) return [...rowsIn(table, await read(start, size), { from: 0, final })];

  const middle = Math.floor((start + size - length) / 2);
  const [some, last] = await Promise.all([read(middle, middle + length), read(size - length, size)]);
  if (last.subarray(-64).every((byte) => byte === 0)) {
    throw new InputError(`${name} ends in zero bytes, as a download that was cut short may.`, "Download it again.");
  }
  const isRow = ({ fields, terminated }: TextRow) => fields.length >= names.length || !terminated;
  return [...rowsIn(table, some), ...rowsIn(table, last, { final })].filter(isRow);
}

/** Many rows: all those at the top, then some from all over. */
export async function* widerRows(store: Store, table: TextTable, head: Head): AsyncGenerator<TextRow> {
  const { dataStart } = table.layout;
  const top = head.bytes.subarray(0, dataStart + 4 * EXCERPT_BYTES);
  yield* rowsIn(table, top, { from: dataStart });
  if (head.final && top.length === head.bytes.length) return;
  for await (const bytes of isSeekable(table.layout) ? probes(store, table, WIDER.probes) : strides(store, table)) {
    for (const row of rowsIn(table, bytes)) if (row.fields.length >= table.names.length) yield row;
  }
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

/** Excerpts at even distances, in a text that can be entered anywhere. */
export async function* probes(store: Store, table: TextTable, most: number): AsyncGenerator<Uint8Array> {
  const { layout } = table;
  const span = textSize(table) - layout.dataStart;
  const count = Math.min(most, Math.ceil(span / EXCERPT_BYTES));
  for (const index of indexes(count)) {
    const end = layout.dataStart + Math.ceil((span * (index + 1)) / count);
    yield await readText(store, table, Math.max(layout.dataStart, end - EXCERPT_BYTES), end);
  }
}

async function* strides(store: Store, table: TextTable): AsyncGenerator<Uint8Array> {
  let count = 0;
  for await (const chunk of chunksOfText(store, table, WIDER.strideBytes)) {
    yield chunk.subarray(-EXCERPT_BYTES);
    if (++count === WIDER.strides) return;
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

/** Where the last line starts, which may not be whole. */
export function lastLineStart(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
}
