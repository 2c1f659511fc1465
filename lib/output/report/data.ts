/** What `report.html` carries, as the page's script reads it. Users' text in it is cut short and printable. */

import type { Change, CubeScene, FindingsScene, Value } from "../../answer.ts";
import type { Presentation } from "../../command.ts";
import type { Box, Point } from "../../options/quantities.ts";
import type { Stage, Summary } from "../../result.ts";

/** The ids of the two elements that hold a `PageContent` and an `Account`, each as JSON, gzipped, in base64. */
export const ELEMENTS = { content: "content-data", account: "account-data" } as const;

/** Each path is x, y, x, y, … An area's paths are rings, and a ring within another is a hole. */
export interface Outline {
  kind: "area" | "line" | "point";
  paths: number[][];
}

/** One entry for each step of the page. */
export interface Series {
  values: number[];
  z: (number | null)[];
  /** From −5 to 5: negative if cold; 1 to 3 for a confidence of 90, 95 and 99 %; beyond that, by `Bands`. */
  grades: number[];
}

/** A cell, a zone, a match or what a query asked about. */
export interface Place {
  outline: Outline;
  /** A cell or a match has none, and goes by its position and the nearest town. */
  name?: string;
  /** That town, and the way from it: "0.8 km NE", or nothing. */
  near?: [town: string, way: string];
  /** Of a cell, in degrees. */
  centre?: Point;
  change?: Omit<Change, "centre" | "geometry">;
  total?: number;
  series?: Series;
}

/** The least |z| of grades 1 to 5. Null for a grade that no cell has. */
export type Bands = Record<"hot" | "cold", (number | null)[]>;

/** What was counted, by place and by step. */
export type Counts = Pick<CubeScene, "placesName" | "cell" | "steps" | "activity">;

export type Label = [town: string, lon: number, lat: number, population: number];

export interface Land {
  coasts: number[][];
  lakes: number[][];
  borders: number[][];
}

/** The findings, or as much of them as fits. */
export interface PageContent {
  presentation: Presentation;
  columns: string[];
  /** `place` is an index of `places`. */
  rows: { values: Value[]; place?: number }[];
  places: Place[];
  asked: Place[];
  counts?: Counts;
  /** Where places have a score in each step. */
  bands?: Bands;
  /** Where rows are findings: for the first of them. */
  findings?: FindingsScene["rows"];
  /** Around all that is drawn. */
  area: Box;
  /** Whether the coordinates can be longitudes and latitudes. */
  geographic: boolean;
  land?: Land;
  labels: Label[];
  /** Sentences on what was left out. */
  omissions: string[];
}

export interface StageAccount {
  stage: Stage;
  tasks: number;
  bytesRead: number;
  bytesWritten: number;
}

/** How the run went. */
export interface Account {
  summary: Summary;
  stages: StageAccount[];
  /** In milliseconds from the start of the run. An even sample if there are very many. */
  tasks: [stage: Stage, started: number, ended: number][];
}
