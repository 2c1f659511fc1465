import type { Answer, Row, SkipReason, SummaryDetails } from "./answer.ts";

import type { Settings } from "./settings/schema.ts";

/** Of `summary.json` and the files beside it. A change that an older reader would misread needs a new one. */
export const RESULT_VERSION = 1;

/** A step that was left to the times has been chosen by the end of a run. */
type Settled<S> = S extends { cell: number | string } ? S & { step: string } : S;

export type Stage = "plan" | "map" | "reduce" | "score" | "publish";

/** Inputs that were read alike. */
export interface InputSummary {
  /** The first few of their names. */
  names: string[];
  tables: number;
  bytes: number;
  /** Such as "CSV", "CSV in gzip" or "Parquet". */
  format: string;
  /**
   * The name of the column taken for each role: lon, lat, point, zone, time, clock, weight. A time in pieces has its first under time, and
   * the others under month, day, dayOfYear, clock, minute, second and half.
   */
  columns: Record<string, string>;
  /** The system from which its coordinates were converted, such as "EPSG:27700". */
  crs?: string;
}

/** What a run on AWS used, and its cost in US dollars at list prices. */
export interface CloudUsage {
  run: string;
  requests: { s3Reads: number; s3Writes: number; invocations: number; transitions: number };
  gbSeconds: number;
  cost: number;
}

export interface Summary extends SummaryDetails {
  formatVersion: number;
  /** The settings in force, after defaults. */
  settings: Settled<Settings>;
  /** The command that repeats the run. */
  command: string;
  inputs: InputSummary[];
  /** The result's columns, in order. */
  columns: string[];
  /** `rowsUsed` and the counts in `skipped` add up to this. Headers and blank lines are not rows. */
  rowsRead: number;
  rowsUsed: number;
  skipped: Partial<Record<SkipReason, number>>;
  /** Rows of text that the SIMD kernel handed to the slower general reader. */
  generalReaderRows: number;
  /** The first few malformed rows. `row` counts from 1 below the header. */
  badRows: { input: string; row: number; byte?: number; problem: string }[];
  warnings: string[];
  /** The inputs' size. */
  bytesRead: number;
  /** The size of those that were scanned, since no counts of them had been kept. */
  bytesScanned: number;
  bytesShuffled: number;
  tasks: Record<"map" | "reduce" | "score", number>;
  seconds: Record<Stage | "total", number>;
  cloud?: CloudUsage;
}

/** One task, or one step of planning between the stages. Times are milliseconds since the epoch. */
export interface TaskTiming {
  stage: Stage;
  started: number;
  ended: number;
  /** Of the inputs. */
  bytesRead: number;
  bytesWritten: number;
  requests: { reads: number; writes: number };
  /** On Lambda: the function that planned this task ran it too. */
  inPlace?: boolean;
}

export interface Result extends Answer {
  summary: Summary;
  timeline: TaskTiming[];
}

/** Every row of an answer, in memory. */
export async function allRows({ rows }: Pick<Answer, "rows">): Promise<Row[]> {
  const all: Row[] = [];
  for await (const some of rows()) for (const row of some) all.push(row);
  return all;
}
