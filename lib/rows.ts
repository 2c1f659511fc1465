/** The rows that the library returns, keyed as the command's columns. */
import type { Value } from "./answer.ts";
import type { Pattern } from "./stats/patterns.ts";

export interface Cell {
  x: number;
  y: number;
  /** Of the cell's centre. */
  lon: number;
  lat: number;
}

export interface Hexagon {
  /** Its H3 index. */
  h3: string;
  /** Of its centre. */
  lon: number;
  lat: number;
}

export interface Zone {
  zone: string | number;
  name: string;
}

export type Hotspot<Place = Cell> = Place & {
  rank: number;
  t: number;
  /** When step `t` starts: with a cycle "18:00", "Mon 18:00" or "Mar". Null with the step "all". */
  time: string | null;
  value: number;
  z: number;
  p: number;
  /** 99, 95, 90 or 0, and negative for a cold cell. */
  confidence: number;
};

export type Trend<Place = Cell> = Place & {
  pattern: Pattern;
  trend_z: number;
  trend_p: number;
  hot_steps: number;
  cold_steps: number;
  value: number;
};

export interface ZoneCount extends Zone {
  west: number;
  south: number;
  east: number;
  north: number;
  count: number;
}

/** A row of the input, under its own column names. */
export type InputRow = Record<string, Value>;

export type MeasuredRow = InputRow & { distance: number };

export interface PointInZone {
  zone: string | number;
  lon: number;
  lat: number;
}

export interface PointPair {
  lon1: number;
  lat1: number;
  lon2: number;
  lat2: number;
  distance: number;
}

/** The one row of a query with `count`. */
export interface Count {
  count: number;
}
