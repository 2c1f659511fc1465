/** What every way of cutting space into places gives. A place is two whole numbers, x and y, whose order breaks ties. */
import type { Geometry } from "geojson";
import type { Workspace } from "../analysis.ts";
import type { Value } from "../answer.ts";
import type { Batch } from "../events/batch.ts";
import type { Table } from "../input/table.ts";
import type { Box, Point } from "../options/quantities.ts";
import type { Longitudes } from "../space/earth.ts";

/** The first and the last cell or step, both included. */
export type Axis = [first: number, last: number];

export function lengthOf([first, last]: Axis): number {
  return last - first + 1;
}

export interface Area {
  x: Axis;
  y: Axis;
}

export interface GridSettings {
  cell: number | string;
  gridCrs?: string;
  bbox?: Box;
  mask?: string;
  zones?: string;
  zoneId?: string;
  zoneName?: string;
  layer?: string;
  crs?: string;
  zoneColumn?: string;
  radius: number;
}

export type GridJob = Workspace<GridSettings>;

/** What is settled before events are counted. It is JSON, and travels to every task. */
export interface GridPlan {
  /** Without it the events give the bounds. */
  area?: Area;
  /** Coordinates beyond these are no place. */
  longitudes: Longitudes;
  /** A projection: what `--grid-crs` would call it, and its PROJ string. */
  crs?: { name: string; definition: string };
  /** Set where the grid is centred on the events. */
  centre?: Point;
  /** Only the places in a saved set exist. */
  masked?: boolean;
  warnings?: string[];
}

export interface GridModule {
  /** `centre` gives that of the events, or a guess at it. */
  plan(job: GridJob, centre: () => Promise<Point>): Promise<GridPlan>;
  open(job: GridJob, plan: GridPlan): Promise<Grid>;
}

/** No place or step of the globe and the calendar lies beyond this; wilder values are pulled in to it. */
export const FARTHEST = 2 ** 30 - 1;

export function withinReach(index: number): number {
  return Math.min(FARTHEST, Math.max(-FARTHEST, index));
}

/** In place of an x: why an event has no place. */
export const NO_LOCATION = -FARTHEST - 1;
export const UNKNOWN_ZONE = -FARTHEST - 2;
export const OUTSIDE = -FARTHEST - 3;

/** Writes the place of each event of a batch. */
export type Locator = (batch: Batch, xs: Int32Array, ys: Int32Array) => void;

/** Places are hashed into this many buckets, and a reducer's share is a run of them. */
export const BUCKETS = 256;

/** For a tile of neighbouring places. A bucket holds whole tiles, so that few places have a neighbour in another share. */
export function bucketOfTile(x: number, y: number): number {
  const mixed = Math.imul(x, 0x9e37_79b1) ^ Math.imul(y, 0x85eb_ca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2_ae35) >>> 24;
}

export interface Grid {
  /** What the report calls the places: "cells of 250 m". */
  name: string;
  /** The columns that identify a place, and those that only locate it. */
  columns: [identity: string[], position: string[]];
  /** About the side of a cell, in degrees of latitude. Zones have none. */
  side?: number;
  /** Whether only places that have an event exist. */
  occupiedOnly?: boolean;
  locator(table: Table): Locator;
  /** Given where some places that `locator` gives are masked out. */
  exists?(x: number, y: number): boolean;
  bucketOf(x: number, y: number): number;
  placesIn(area: Area): Places;
  /** The values of `columns`. */
  label(x: number, y: number): Value[];
  centre(x: number, y: number): Point;
  outline(x: number, y: number): Geometry;
  /** Larger values of `--cell` that would still give a map, with how many times as large their cells are. */
  coarser(area: Area): { cell: number | string; growth: number }[];
  /** Of a grid that does not suit the area. */
  warnings?(area: Area): string[];
  /** Given where x and y are the columns and rows of a plane. */
  squares?: Squares;
  /** Lets places that are no squares be counted in an array. */
  serials?(table: Table): Serials | undefined;
}

/** Whole numbers for places: their ids, or numbers from 1 of which the busiest tend to get the first. They hold within one thread. */
export interface Serials {
  /** The least and the greatest, where the numbers are the events' own ids. */
  ids?: Axis;
  /** One for each event. Any that is not a place's number, such as a negative one, leaves the event to the locator. */
  serialsOf(batch: Batch): Float64Array;
  /** An id may have `UNKNOWN_ZONE` or `OUTSIDE` for its x. */
  placeOf(serial: number): [x: number, y: number];
}

export interface Squares {
  /** An event lies in cell floor(coordinate / size). */
  size: number;
  coordinates(batch: Batch): [xs: Float64Array, ys: Float64Array];
  /** The cells in which any coordinates are a place, but for 0,0. */
  whole: Area;
  /** In degrees: a box that reaches the centres of an area's outermost cells. */
  centresOf(area: Area): Box;
}

/** Places that have equally many neighbours. */
export interface PlaceGroup {
  neighbours: number;
  count: number;
  /** By x, then y. */
  places(): Iterable<[x: number, y: number]>;
}

/** The places of a study. Each is its own neighbour. */
export interface Places {
  count: number;
  /** Their outer edges, in degrees. Unknown where only the occupied ones exist. */
  bounds?: Box;
  eachNeighbour(x: number, y: number, visit: (x: number, y: number) => void): void;
  /** Visits the bucket of each neighbour, at least once. */
  eachBucketNear(x: number, y: number, visit: (bucket: number) => void): void;
  /** Every place is in exactly one. */
  groups(): PlaceGroup[];
}
