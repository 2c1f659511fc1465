/** What an analysis gives. `result.ts` adds how the run went. */
import type { Geometry } from "geojson";
import type { Box, Point } from "./options/quantities.ts";

export type Value = string | number | null;

/** One value for each column. Further entries are not printed: they are for `Answer.geometry`. */
export type Row = Value[];

/** Why a row was left out. */
export type SkipReason =
  | "malformed"
  | "filtered"
  | "missingLocation"
  | "missingTime"
  | "missingWeight"
  | "unknownZone"
  | "outsideArea"
  | "outsidePeriod"
  | "stray";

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
  /** The starts of the first and the last step, before any cycle folds them. */
  period?: { first: string; last: string };
  /** How many whole cycles were folded. */
  cycles?: number;
  /** The projection of cells in metres, as `--grid-crs` takes it. */
  grid?: string;
  /** What `auto` chose, as flags. */
  scale?: string;
  /** How many places have each pattern. */
  patterns?: Record<string, number>;
  /** How many rows or pairs a query matched. */
  count?: number;
  /** What was found, in words: what, where, when, how many against how many expected, and how sure. */
  finding?: string;
  /** Whether anything stands out beyond chance. A query has no test, and says whether anything matched. */
  significant?: boolean;
  /** Of a comparison: the events on each side, and with a split the earliest time and the latest. */
  sides?: { before: number; after: number; first?: string; last?: string };
  /** What a scan for anomalies tried. `cylinders` are those of one replicate. */
  scan?: { maxRadius: string; maxLength: string; adjust: "weekday" | "none"; discs: number; cylinders: number };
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

export type Scene = CubeScene | FindingsScene | QueryScene;

export interface ScenePlace {
  /** Its values in the columns of `CubeScene.identity`. */
  key: Value[];
  centre: Point;
  geometry: Geometry;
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
  /** Such as "cells of 250 m". */
  placesName: string;
  /** The columns that tell which place a row is about. */
  identity: string[];
  /** About the side of a cell in degrees. Undefined where places are zones. */
  cell?: number;
  /** In order. Fewer than `Summary.steps` where the period is long: then the ranked rows' steps and the busiest. */
  steps: { t: number; time: string; total: number }[];
  /** The places of the first 50 ranked rows, then by their largest |z|. May be fewer than `Summary.places`. */
  places: ScenePlace[];
  /** Whether there was no room for more of them. */
  isFull?: boolean;
  /** The busiest cells over the whole period by their centres, to give the map its geography. */
  activity: [lon: number, lat: number, total: number][];
  /** A cell at the cube's edge may have a greater |z| and yet be less significant. */
  thresholds: Record<"hot" | "cold", Thresholds>;
}

/** A finding's values step by step. Of a long period it has the steps around those that matter. */
export interface ObservedSeries {
  /** The first one's `t`. */
  first: number;
  times: string[];
  observed: number[];
  expected: number[];
}

/** A place of a comparison, with the sums of its neighbourhood. */
export interface Change {
  centre: Point;
  geometry: Geometry;
  before: number;
  after: number;
  z: number;
  confidence: number;
}

/** Rows that each are a finding, with a shape of its own. */
export interface FindingsScene extends Pick<CubeScene, "placesName" | "cell" | "activity"> {
  kind: "findings";
  /** Where the period is long, each stands for those up to the next. None where time plays no part. */
  steps: CubeScene["steps"];
  /** For the first rows: words to follow the name, and whether it deserves a line among the main findings. */
  rows: { words: string; isMain: boolean; series?: ObservedSeries }[];
  /** The places that were compared, in the order of the rows and on beyond them. */
  changes?: Change[];
}

export interface QueryScene {
  kind: "query";
  /** What was asked about: a rectangle, a circle, a point or zones. */
  shapes: { label: string; geometry: Geometry }[];
}

/** In the order in which they appear. Whoever sees `summary.json` may rely on the others. */
export const RESULT_FILES = ["result.csv", "result.geojson", "result.qml", "report.html", "summary.json"] as const;
export type ResultFile = (typeof RESULT_FILES)[number];
