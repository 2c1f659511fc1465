/** Hive's `key=value` folders stand for columns that the files below them lack. This adds those to any format. */
import { unescape as percentDecoded } from "node:querystring";
import type { Source } from "../codecs/container.ts";
import type { ColumnBatch, ColumnConsumer, Dictionary, ReadReport, Scan, TypedColumn, ValueRange } from "../columns.ts";
import type { Sampled } from "../detect/sample.ts";
import type { Table, TableLayout } from "../table.ts";
import { parseValue } from "../values/typed.ts";
import type { Format } from "./format.ts";

const FOLDER = /(?<=^|[/\\])([^/\\=]+)=([^/\\]*)(?=[/\\])/g;
const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";
/** In a member's name, its archive stands where a folder would. */
const ARCHIVE = /\.(?:zip|tar|tgz|tar\.\w+)$/i;

export function withFolders(format: Format): Format {
  return {
    ...format,
    async sample(store, source, ...rest) {
      const sampled = await format.sample(store, source, ...rest);
      return sampled && addFolders(sampled, source);
    },
    cut: (store, table, splitSize) => format.cut(store, withoutFolders(table), splitSize),
    scan: (scan) => (scan.table.folders ? scanWithFolders(format, scan) : format.scan(scan)),
  };
}

/** How many columns the file itself has. */
export function ownWidth({ names, folders = [] }: Pick<Table, "names" | "folders">): number {
  return names.length - folders.length;
}

/** The table as its file has it. */
export function withoutFolders<Layout extends TableLayout>(table: Table<Layout>): Table<Layout> {
  if (!table.folders) return table;
  const width = ownWidth(table);
  const roles = Object.entries(table.columns).filter(([, column]) => column && column.index < width);
  return { ...table, names: table.names.slice(0, width), columns: Object.fromEntries(roles), folders: undefined };
}

/** Of a key that recurs, the innermost folder gives the value. Null is "". */
function foldersOf({ name, object }: Source, taken: string[]): { key: string; value: string }[] {
  const byKey = new Map<string, { key: string; value: string }>();
  for (const [folder, written, value] of name.matchAll(FOLDER)) {
    if (ARCHIVE.test(value) || object.location.split(/[/\\]/).at(-1) === folder) continue;
    const key = percentDecoded(written);
    byKey.set(key.toLowerCase(), { key, value: value === NULL_VALUE ? "" : percentDecoded(value) });
  }
  if (byKey.size > 0) for (const each of taken) byKey.delete(each.toLowerCase());
  return [...byKey.values()];
}

function addFolders(sampled: Sampled, source: Source): Sampled {
  const { names, rows, typed, moreRows, column } = sampled;
  const found = foldersOf(source, names);
  if (found.length === 0) return sampled;
  const folders = found.map(({ value }) => value);
  const extended = (row: string[]): string[] => [...names.map((_, index) => row[index] ?? ""), ...folders];
  async function* furtherRows(): AsyncGenerator<string[]> {
    for await (const row of moreRows?.() ?? []) yield extended(row);
  }
  async function* wholeColumn(index: number): AsyncGenerator<string[]> {
    yield* index < names.length ? (column?.(index) ?? []) : [[folders[index - names.length]]];
  }
  const numbers = folders.flatMap((value, at) => (/^-?[\d.]+$/.test(value) ? names.length + at : []));
  return {
    ...sampled,
    names: [...names, ...found.map(({ key }) => key)],
    folders,
    rows: rows.map(extended),
    typed: typed && new Set([...typed, ...numbers]),
    moreRows: moreRows && furtherRows,
    column: column && wholeColumn,
  };
}

/** A folder's column, as it was asked for. */
interface Constant {
  value: number;
  dictionary: Dictionary;
  range: ValueRange;
}

function constantOf(text: string, { type, format }: TypedColumn): Constant {
  if (type === "text") {
    const bytes = Buffer.from(text);
    const isNull = text === "";
    const range: ValueRange = {
      textBounds: isNull ? undefined : [bytes, bytes],
      mayHaveNulls: isNull,
      mayHaveValues: !isNull,
    };
    return { value: Number(!isNull), dictionary: [null, text], range };
  }
  // How the file writes its decimals says nothing of the folder's name.
  const value = parseValue(text, type, { ...format, decimalComma: text.includes(",") && format.decimalComma });
  const isKnown = Number.isFinite(value);
  const range: ValueRange = {
    bounds: isKnown ? [value, value] : undefined,
    mayHaveNulls: !isKnown,
    mayHaveValues: !Number.isNaN(value),
  };
  return { value, dictionary: [null], range };
}

function scanWithFolders(format: Format, scan: Scan): Promise<ReadReport> {
  const { table, columns, consumer } = scan;
  const { folders = [] } = table;
  const width = ownWidth(table);
  const constants = columns.map((each) =>
    each.index < width ? undefined : constantOf(folders[each.index - width], each),
  );
  const isIrregular = constants.some((constant) => constant && !Number.isFinite(constant.value));
  const own = columns.filter(({ index }) => index < width);
  const places = columns.map((column) => own.indexOf(column));
  // It takes a column to tell how many rows there are.
  if (own.length === 0)
    own.push({ index: 0, name: table.names[0], type: "text", format: table.values, optional: true });

  let inner: ColumnBatch;
  let outer: ColumnBatch | undefined;
  function add(batch: ColumnBatch): void | Promise<void> {
    inner = batch;
    outer ??= {
      ...batch,
      values: places.map((place) => batch.values[place] ?? new Float64Array(batch.capacity)),
      dictionary: (column) => constants[column]?.dictionary ?? inner.dictionary(places[column]),
      text: (index, row) => (index < width ? inner.text(index, row) : folders[index - width]),
      record: (row) => [...inner.record(row), ...folders],
      polygons: undefined,
      locate: batch.locate && ((row) => (inner as Required<ColumnBatch>).locate(row)),
    };
    outer.length = batch.length;
    outer.irregular = batch.irregular || isIrregular;
    outer.repeats = batch.repeats;
    outer.misfits = batch.misfits;
    for (const [column, constant] of constants.entries()) {
      if (constant) outer.values[column].fill(constant.value, 0, batch.length);
    }
    return consumer.add(outer);
  }
  const asked = consumer.skipping;
  const skipping: ColumnConsumer["skipping"] = asked && {
    isWanted: (rangeOf) => asked.isWanted((column) => constants[column]?.range ?? rangeOf(places[column])),
    passOver: (rows) => asked.passOver(rows),
  };
  return format.scan({ ...scan, table: withoutFolders(table), columns: own, consumer: { ...consumer, add, skipping } });
}
