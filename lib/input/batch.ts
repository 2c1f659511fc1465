/**
 * Consecutive usable rows, as columns. Only the first `length` entries of the needed columns count, each is finite,
 * and the next batch overwrites them.
 */
export interface Batch {
  length: number;
  lon: Float64Array;
  lat: Float64Array;
  /** Whole milliseconds from 1970-01-01 00:00 on the wall clock: no zone is left to apply. */
  time: Float64Array;
  weight: Float64Array;
  /** The zone id as the nearest double, or NaN where it is no number. */
  zone: Float64Array;
  /** Any row's zone id as it was written. It is much slower than `zone`. */
  zoneText(row: number): string;
  /** The row's own fields, one for each of `Table.names`. Only with `Needs.records`. */
  record(row: number): string[];
}

export interface BatchConsumer {
  /** Reading waits for a returned promise. */
  add(batch: Batch): void | Promise<void>;
  /** Told of each further run of the object's bytes that has been read. It may throw to stop the scan. */
  progress(bytes: number): void;
}

/** Why a reader leaves a row out. The first that applies counts. */
export type ReadSkip = "malformed" | "missingLocation" | "missingTime" | "missingWeight";

export interface Position {
  /** Counted from 1 among the piece's rows. */
  row: number;
  /** Where it starts in the text. Parquet has none. */
  byte?: number;
}

export interface BadRow extends Position {
  /** Such as `pickup_latitude is "abc", which is not a number`. */
  problem: string;
}

/** How many malformed rows a report keeps. */
export const BAD_ROWS_SHOWN = 5;

export interface ScanReport {
  /** Where the first row (or blank line) was taken to start. Undefined if none seemed to start in the piece. */
  began?: number;
  /** Where the first row at or after the piece's end starts, or the end of the data. */
  ended: number;
  /** Neither headers nor blank lines count. Every row is either in a batch or in `skipped`. */
  rowsRead: number;
  skipped: Partial<Record<ReadSkip, number>>;
  /** Rows of text that the kernel handed to the general reader. */
  generalReaderRows: number;
  badRows: BadRow[];
  /** The first header among the rows that differs from the table's. `row` is the one below it. */
  changedHeader?: Position & { names: string[] };
  /** Quoted fields that hold lines shaped like rows: how many, how many such lines, and the first few fields. */
  quotedRows?: { fields: number; lines: number; shown: (Position & { text: string })[] };
}
