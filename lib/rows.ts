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

export interface HotArea {
  rank: number;
  name: string;
  /** Of its busiest place. */
  lon: number;
  lat: number;
  places: number;
  km2: number;
  value: number;
  /** Its part of all that was counted, from 0 to 1. Null where weights add up to 0 or less. */
  share: number | null;
  /** Of its peak. */
  z: number;
  p: number;
  confidence: number;
  /** Null with fewer than three steps. */
  trend: "rising" | "falling" | "steady" | null;
  trend_z: number | null;
  /** When its fullest step starts. Null with the step "all". */
  busiest: string | null;
}

export type Change<Place = Cell> = Place & {
  rank: number;
  name: string;
  lon: number;
  lat: number;
  /** The events of its neighbourhood. */
  before: number;
  after: number;
  /** Its change over that of the whole map. Null where there was no event before. */
  ratio: number | null;
  z: number;
  p: number;
  /** 99, 95, 90 or 0, and negative for a fall. */
  confidence: number;
};

export interface Anomaly {
  rank: number;
  name: string;
  /** Of its disc's centre. */
  lon: number;
  lat: number;
  radius_m: number;
  places: number;
  /** Its first step, and how many it has. */
  t: number;
  steps: number;
  /** Its first second and its last. */
  start: string;
  end: string;
  observed: number;
  expected: number;
  ratio: number;
  llr: number;
  /** Null with no replicates. */
  p: number | null;
  /** With `latest`: the days in which chance would give one such. */
  recurrence: number | null;
}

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
