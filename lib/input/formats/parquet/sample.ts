/** What detection sees of a Parquet file: text, so that it chooses columns as it does for a CSV. */

import { isS3, type Store } from "../../../store/store.ts";
import { mapConcurrently } from "../../../util/concurrency.ts";
import { indexes } from "../../../util/numbers.ts";
import type { Source } from "../../codecs/container.ts";
import { asObject } from "../../codecs/unpack.ts";
import type { Sampled } from "../../detect/sample.ts";
import type { Input } from "../../table.ts";
import type { TableSource } from "../format.ts";
import { type Reading, readerOf, readingOf } from "./chunk-bytes.ts";
import { countRows, type ParquetFile, type RowGroup, readFooter, WHOLE_BYTES, withTail } from "./footer.ts";
import { withKernels } from "./kernel.ts";
import { KernelReader } from "./kernel-reader.ts";
import { inStep, openField } from "./readers.ts";
import type { Field, Meaning } from "./schema.ts";

/** What a column holds by its type. "other" is a list, a map or a truth value, which no analysis reads, or a column that is passed over. */
export type ColumnKind = "number" | "text" | "timestamp" | "date" | "clock" | "point" | "other";

export interface ParquetSample {
  /** In the file's order. A structure's members are columns, named like `pickup.lon`. */
  names: string[];
  kinds: ColumnKind[];
  /** Rows as a CSV would have them, with "" for a null or a list. */
  rows: string[][];
  rowCount: number;
  /** The columns of 32-bit floats. */
  singles: Set<number>;
  /** GeoParquet's primary geometry column, and the systems that are declared. */
  geometry?: Sampled["geometry"];
}

const KINDS: Record<Meaning["is"], ColumnKind> = {
  float: "number",
  decimal: "number",
  text: "text",
  bytes: "text",
  uuid: "text",
  timestamp: "timestamp",
  date: "date",
  clock: "clock",
  wkb: "point",
  boolean: "other",
};

/** From each row group that is looked at: this many rows, spread over what its first page or two will hold. */
const ROWS = { taken: 200, among: 16_000 };
/** Typed columns that another file has already been read by need only confirm that. */
const CONFIRMING_ROWS = 40;
/** A page is decompressed whole, so a large group costs enough to be looked at only for good reason. */
const SMALL_GROUP_BYTES = 2 ** 20;
const WINDOW = { bytes: 2 ** 18, count: 1 };
const COLUMNS_AT_ONCE = 4;

/** Rows of the first row group, and of the last and the middle one if that is cheap or a column has been empty. */
export async function sampleParquet(
  store: Store,
  input: Input,
  passOver?: TableSource["passOver"],
): Promise<ParquetSample> {
  const stored = { store, object: input, name: input.name };
  const footer = await readFooter(stored);
  const [file, { fields, groups }] = [withTail(stored, footer), footer];
  const names = fields.map(({ name }) => name);
  const passed = new Set(passOver?.(names));
  const kinds = fields.map((field, index) => (passed.has(index) ? "other" : kindOf(field)));
  const wanted = fields.map((field, index) => (field.shape === "nested" || passed.has(index) ? undefined : field));
  const most = passed.size > 0 && !kinds.includes("text") ? CONFIRMING_ROWS : ROWS.taken;
  const rows: string[][] = [];
  const isUnseen = (kind: ColumnKind, index: number) => kind !== "other" && rows.every((row) => row[index] === "");
  for (const group of new Set([groups[0], groups.at(-1), groups[groups.length >> 1]])) {
    if (!group) break;
    if (isSmall(group) || rows.length === 0 || kinds.some(isUnseen))
      rows.push(...(await sampleGroup(file, group, wanted, most)));
  }
  const index = fields.findIndex(({ geometry }, at) => geometry?.primary && kinds[at] === "point");
  const others = fields.flatMap(({ geometry }, at) => (geometry?.crs && at !== index ? [[at, geometry.crs]] : []));
  const isSpatial = index >= 0 || others.length > 0;
  const geometry = isSpatial
    ? { index, crs: fields[index]?.geometry?.crs, others: Object.fromEntries(others) }
    : undefined;
  const singles = new Set([...fields.keys()].filter((at) => fields[at].leaves[0]?.element.type === "FLOAT"));
  return { names, kinds, rows, rowCount: countRows(groups), singles, geometry };
}

export async function sampleTable(store: Store, source: TableSource): Promise<Sampled> {
  const { name, object, container } = source;
  const file = await asObject(store, source);
  const { names, kinds, rows, geometry, singles } = await sampleParquet(
    file.store,
    { ...file.object, name },
    source.passOver,
  );
  const where = (test: (kind: ColumnKind) => boolean): Set<number> =>
    new Set([...kinds.keys()].filter((at) => test(kinds[at])));
  return {
    name,
    object,
    layout: { format: "parquet", container },
    names,
    hasHeader: true,
    rows,
    typed: where((kind) => kind !== "text"),
    unreadable: where((kind) => kind === "other"),
    singles,
    geometry,
    warnings: [],
    column: (index) => columnTexts(store, source, index),
  };
}

function isSmall({ start, end }: RowGroup): boolean {
  return end - start <= SMALL_GROUP_BYTES;
}

function kindOf({ shape, leaves }: Field): ColumnKind {
  if (shape === "single") return KINDS[leaves[0].meaning.is];
  return shape === "point" ? "point" : "other";
}

async function sampleGroup(
  file: ParquetFile,
  group: RowGroup,
  fields: (Field | undefined)[],
  most: number,
): Promise<string[][]> {
  const among = Math.min(group.rows, ROWS.among);
  const taken = Math.min(among, most);
  const picks = indexes(taken).map((pick) => Math.floor((pick * among) / taken));
  const reading = readingOf(file, [group], WINDOW);
  if (isSmall(group) || (isS3(file.object.location) && group.end - group.start <= WHOLE_BYTES)) {
    // One request, not one for each column: a folder may hold thousands of small files.
    const { read } = reading;
    const bytes = await read(group.start, group.end);
    reading.read = async (start, end) =>
      start >= group.start && end <= group.end
        ? bytes.subarray(start - group.start, end - group.start)
        : read(start, end);
  }
  const columns = await mapConcurrently(fields, isS3(file.object.location) ? COLUMNS_AT_ONCE : 1, async (field) =>
    field ? pickTexts(reading, field, picks) : [],
  );
  return picks.map((_, row) => columns.map((texts) => texts[row] ?? ""));
}

/** `picks` are row numbers, ascending. */
function pickTexts(reading: Reading, field: Field, picks: number[]): Promise<string[]> {
  return withKernels(async (borrow) => {
    const reader = openField(reading, field, (leaf) => {
      const kernel = borrow();
      return kernel && new KernelReader(reading, leaf, kernel);
    });
    const texts: string[] = [];
    let passed = 0;
    for await (const count of inStep(reading, [reader])) {
      while (picks[texts.length] < passed + count) texts.push(reader.text(picks[texts.length] - passed));
      if (texts.length === picks.length) break;
      passed += count;
    }
    return texts;
  });
}

/** All of one column's text, a batch at a time, for what a sample leaves open, such as the order of day and month. */
async function* columnTexts(store: Store, source: Source, index: number): AsyncGenerator<string[]> {
  const file = { ...(await asObject(store, source)), name: source.name };
  const { fields, groups } = await readFooter(file);
  const reading = { ...readingOf(file, groups, WINDOW), read: readerOf(file, groups, fields[index].leaves) };
  const reader = openField(reading, fields[index]);
  for await (const count of inStep(reading, [reader])) yield indexes(count).map((row) => reader.text(row));
}
