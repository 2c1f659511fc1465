import type { Point } from "../../options/quantities.ts";
import { indexes } from "../../util/numbers.ts";

/**
 * Cuts the plane into columns, and each column into as many tiles. Every point lies in one tile. A cut is a point,
 * compared by both its coordinates, so that even points along one street can be parted.
 */
export interface Tiling {
  columns: Point[];
  /** For each column. */
  rows: Point[][];
}

export function tileOf({ columns, rows }: Tiling, x: number, y: number): number {
  const column = cutsPassed(columns, 0, x, y);
  return column * (rows[0].length + 1) + cutsPassed(rows[column], 1, y, x);
}

function cutsPassed(cuts: Point[], axis: number, along: number, across: number): number {
  let low = 0;
  for (let high = cuts.length; low < high; ) {
    const middle = (low + high) >> 1;
    const cut = cuts[middle];
    if (along > cut[axis] || (along === cut[axis] && across >= cut[1 - axis])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** As near a square as `tiles` allows. */
function shapeOf(tiles: number): { columns: number; rows: number } {
  let rows = Math.floor(Math.sqrt(tiles));
  while (tiles % rows !== 0) rows--;
  return { columns: tiles / rows, rows };
}

/** Equal cells over the sample's extent. Those at its edge also take what lies beyond. */
export function gridTiling(sample: Point[], tiles: number): Tiling {
  const shape = shapeOf(tiles);
  const rows = evenCuts(sample, 1, shape.rows);
  return { columns: evenCuts(sample, 0, shape.columns), rows: indexes(shape.columns).map(() => rows) };
}

function evenCuts(sample: Point[], axis: number, parts: number): Point[] {
  const sorted = sortedAlong(sample, axis);
  const [first, last] = [sorted[0][axis], sorted[sorted.length - 1][axis]];
  return indexes(parts - 1).map((cut) => {
    const share = (cut + 1) / parts;
    return sorted[0].with(axis, first * (1 - share) + last * share) as Point;
  });
}

/** The leaves of an R-tree packed over the sample by Sort-Tile-Recursive, grown until they meet. */
export function rtreeTiling(sample: Point[], tiles: number): Tiling {
  const shape = shapeOf(tiles);
  const columns = equalParts(sortedAlong(sample, 0), shape.columns);
  const cutsOf = (parts: Point[][]): Point[] => parts.slice(1).map(([first]) => first);
  return {
    columns: cutsOf(columns),
    rows: columns.map((column) => cutsOf(equalParts(sortedAlong(column, 1), shape.rows))),
  };
}

function sortedAlong(points: Point[], axis: number): Point[] {
  return points.toSorted((a, b) => a[axis] - b[axis] || a[1 - axis] - b[1 - axis]);
}

/** No part is empty: with too few points to go round, parts share them. */
function equalParts(points: Point[], parts: number): Point[][] {
  const edge = (part: number): number => (part * points.length) / parts;
  return indexes(parts).map((part) => points.slice(Math.floor(edge(part)), Math.ceil(edge(part + 1))));
}
