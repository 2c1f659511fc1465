import type { OneStep, Position, ReadReport, Repeats } from "../input/columns.ts";

/**
 * Consecutive events, as columns. Only the first `length` entries of the needed columns count, each is finite,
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
  /** Only for a consumer that takes them. Every id is then a number. */
  repeats?: Repeats;
  /** Any row's zone id as it was written. It is much slower than `zone`. */
  zoneText(row: number): string;
  /** The row's text in the column of `Needs.label`, and only with that. */
  label(row: number): string | null;
  /** The row's own fields, one for each of `Table.names`. Only with `Needs.records`. */
  record(row: number): string[];
}

export interface BatchConsumer {
  /** Reading waits for a returned promise. */
  add(batch: Batch): void | Promise<void>;
  /** Told of each further run of the object's bytes that has been read. It may throw to stop the scan. */
  progress(bytes: number): void;
  isOneStep?: OneStep;
  takesRepeats?(): boolean;
}

/** Why a row is no event. */
export type ReadSkip = "malformed" | "filtered" | "missingLocation" | "missingTime" | "missingWeight";

export interface BadRow extends Position {
  /** Such as `pickup_latitude is "abc", which is not a number`. */
  problem: string;
}

/** What `--where`, `--hours` and the like met, to explain a selection that keeps nothing. */
export interface SelectionReport {
  /** Rows of which `--where` is true. */
  matched: number;
  kept: number;
  /** The earliest and the latest time that was judged. */
  span?: [first: number, last: number];
  /** Whether any of those is not midnight. */
  hasClock: boolean;
}

/** Every row that was read is either in a batch or in `skipped`. */
export interface ScanReport extends ReadReport {
  skipped: Partial<Record<ReadSkip, number>>;
  /** The first few that are malformed. */
  badRows: BadRow[];
  selection?: SelectionReport;
}
