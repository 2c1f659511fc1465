/** What every format gives: any number of typed columns, some rows at a time. `lib/events/` makes events of them. */
import type { Store } from "../store/store.ts";
import type { Piece, Table, TableLayout, ValueFormat } from "./table.ts";

/**
 * Every value is a double.
 * - A time or a date is whole milliseconds from 1970-01-01 00:00 on the wall clock, and a clock is a `clockValue`.
 * - An id is a number, or `SEE_TEXT` for a word.
 * - A text is a code in its column's dictionary.
 * - `pointY` directly follows the `pointX` of its column.
 */
export type ColumnType = "number" | "id" | "pointX" | "pointY" | "time" | "date" | "clock" | "text";

export interface TypedColumn {
  /** Among the table's columns, from 0. One column may be read as several types. */
  index: number;
  name: string;
  type: ColumnType;
  format: ValueFormat;
  /** A row can do without it, so its value has no say in whether a line is a row. */
  optional?: boolean;
}

/** In place of a value. A stored NaN is missing, and an infinity malformed. */
export const MISSING = Number.NaN;
export const MALFORMED = Number.POSITIVE_INFINITY;
/** The value is sound, but only its text can tell it: an id that is a word, or a time of day in a named zone. */
export const SEE_TEXT = Number.NEGATIVE_INFINITY;

/** Texts by their codes. Code 0 is null, as is a code that is `MISSING`. It only grows, or is replaced by a new one. */
export type Dictionary = (string | null)[];

/** How many of a table's rows each row of a batch stands for, which may be 0, and how many that is in all. */
export interface Repeats {
  each: Uint32Array;
  rows: number;
}

/** Consecutive rows. Only the first `length` values of a column count. A consumer may change them, and the next batch does. */
export interface ColumnBatch {
  length: number;
  /** The most rows that any batch of the scan has. */
  capacity: number;
  /** One for each column asked for, and the same arrays for every batch of a scan. */
  values: Float64Array[];
  /** Only for a consumer that takes them. No row then has a `text`. */
  repeats?: Repeats;
  /** False only if every value is finite, and every row has the table's shape. */
  irregular: boolean;
  /** What is wrong with each row that lacks the table's shape. Its values mean nothing. */
  misfits: Map<number, string>;
  /** Of a column asked for, by its place among those. */
  dictionary(column: number): Dictionary;
  /** A field as it was written, by the table's own index of a column that was asked for. It is slow. */
  text(index: number, row: number): string;
  /** One field for each of `Table.names`. Only with `Scan.records`. */
  record(row: number): string[];
  /** A field's polygons, where the format has them as numbers. It then gives `text` for any column of a record. */
  polygons?(index: number, row: number): { coordinates: number[][][][]; positions: number } | undefined;
  /** Where a row of a text starts, and whether the text ends within it. */
  locate?(row: number): { byte: number; cutShort: boolean };
}

/** What a file says of a column's values in a run of rows. They may lie anywhere between the bounds. */
export interface ValueRange {
  bounds?: [least: number, most: number];
  /** Of text, in UTF-8. */
  textBounds?: [least: Uint8Array, most: Uint8Array];
  mayHaveNulls: boolean;
  mayHaveValues: boolean;
}

/** Whether all times from `first` to `last` count alike, so that any may stand for the others. */
export type OneStep = (first: number, last: number) => boolean;

export interface ColumnConsumer {
  /** Reading waits for a returned promise. */
  add(batch: ColumnBatch): void | Promise<void>;
  /** Told of each further run of the object's bytes that has been read. It may throw to stop the scan. */
  progress(bytes: number): void;
  /** With this, a format may leave out a run of rows of which none is wanted. */
  skipping?: { isWanted(rangeOf: (column: number) => ValueRange): boolean; passOver(rows: number): void };
  /** With this, a format need not read a run of that column's times which it knows to lie in one step. */
  steps?: { column: TypedColumn; isOneStep: OneStep; takesRepeats(): boolean };
}

export interface Scan<Layout = TableLayout> {
  store: Store;
  table: Table<Layout>;
  piece: Piece;
  columns: TypedColumn[];
  /** Whether `ColumnBatch.record` will be called. */
  records: boolean;
  consumer: ColumnConsumer;
}

export interface Position {
  /** Counted from 1 among the piece's rows. */
  row: number;
  /** Where it starts, if the table is a text. */
  byte?: number;
}

/** How many faults of a kind a report keeps. */
export const FAULTS_SHOWN = 5;

export interface ReadReport {
  /** Where the first row (or blank line) was taken to start. Undefined if none seemed to start in the piece. */
  began?: number;
  /** Where the first row at or after the piece's end starts, or the end of the data. */
  ended: number;
  /** Neither headers nor blank lines count. */
  rowsRead: number;
  /** Rows of text that the kernel handed to the general reader. */
  generalReaderRows: number;
  /** The first header among the rows that differs from the table's. `row` is the one below it. */
  changedHeader?: Position & { names: string[] };
  /** Quoted fields that hold lines shaped like rows: how many, how many such lines, and the first few fields. */
  quotedRows?: { fields: number; lines: number; shown: (Position & { text: string })[] };
}
