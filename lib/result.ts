import type { Geometry } from "geojson";
import type { Box } from "./settings/quantities.ts";
import type { Settings } from "./settings/schema.ts";

/** Of `summary.json` and the files beside it. A change that an older reader would misread needs a new one. */
export const RESULT_VERSION = 1;

/** A step that was left to the times has been chosen by the end of a run. */
type Settled<S> = S extends { cell: number } ? S & { step: string } : S;

export type Value = string | number | null;

/** One value for each column. Further entries are not printed: they are for `Answer.geometry`. */
export type Row = Value[];

export type Stage = "plan" | "map" | "reduce" | "score" | "publish";

/** Why a row was left out. */
export type SkipReason =
  | "malformed"
  | "missingLocation"
  | "missingTime"
  | "missingWeight"
  | "unknownZone"
  | "outsideArea"
  | "outsidePeriod"
  | "stray";

/** Inputs that were read alike. */
export interface InputSummary {
  /** The first few of their names. */
  names: string[];
  tables: number;
  bytes: number;
  /** Such as "CSV", "CSV in gzip" or "Parquet". */
  format: string;
  /** The name of the column taken for each role: lon, lat, point, zone, time, clock, weight. */
  columns: Record<string, string>;
}

/** What only some analyses report. */
export interface SummaryDetails {
  /** n: every cell of the cube, empty ones too. */
  cells?: number;
  mean?: number;
  stdDev?: number;
  places?: number;
  steps?: number;
  /** The outer edges of the places studied. */
  area?: Box;
  /** The starts of the first and the last step. */
  period?: { first: string; last: string };
  /** How many places have each pattern. */
  patterns?: Record<string, number>;
  /** How many rows or pairs a query matched. */
  count?: number;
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
  bytesRead: number;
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
}

/** What an analysis found. */
export interface Answer {
  /** Distinct names. */
  columns: string[];
  /** The rows in order, some at a time. May be called again. */
  rows(): AsyncIterable<Row[]> | Iterable<Row[]>;
  geometry(row: Row): Geometry | null;
  /** The answer is the one number in the one row, and text formats print it alone. */
  bare?: boolean;
  /** What the report draws besides the rows. Present when the job asked for it. */
  scene?: Scene;
}

export interface Result extends Answer {
  summary: Summary;
  timeline: TaskTiming[];
}

export type Scene = CubeScene | QueryScene;

export interface ScenePlace {
  /** As in the result's rows: `[x, y]` for a cell, `[zone]` for a zone. */
  key: Value[];
  /** Zones only. A cell's outline follows from its key and `CubeScene.cell`. */
  name?: string;
  geometry?: Geometry;
  /** Its value over the whole period. */
  total: number;
  /** One for each of `CubeScene.steps`. z is NaN where it is undefined. */
  values: ArrayLike<number>;
  z: ArrayLike<number>;
  confidence: ArrayLike<number>;
}

/** The least |z| of a cell that is significant at each confidence. Null where no cell is. */
export type Thresholds = Record<90 | 95 | 99, number | null>;

/** The part of a cube that is most worth showing. */
export interface CubeScene {
  kind: "cube";
  /** The side of a cell in degrees. Undefined where places are zones. */
  cell?: number;
  /** In order. Fewer than `Summary.steps` where the period is long: then the ranked rows' steps and the busiest. */
  steps: { t: number; time: string; total: number }[];
  /** The places of the first 50 ranked rows, then by their largest |z|. May be fewer than `Summary.places`. */
  places: ScenePlace[];
  /** The busiest cells over the whole period as x, y, total, to give the map its geography. */
  activity: [x: number, y: number, total: number][];
  /** A cell at the cube's edge may have a greater |z| and yet be less significant. */
  thresholds: Record<"hot" | "cold", Thresholds>;
}

export interface QueryScene {
  kind: "query";
  /** What was asked about: a rectangle, a circle, a point or zones. */
  shapes: { label: string; geometry: Geometry }[];
}

/** Every row of an answer, in memory. */
export async function allRows({ rows }: Pick<Answer, "rows">): Promise<Row[]> {
  const all: Row[] = [];
  for await (const some of rows()) for (const row of some) all.push(row);
  return all;
}
