import type { Part } from "./part.ts";

/** A square of `side` × `side` equal cells, numbered row by row from the south-west. */
export interface Raster {
  west: number;
  south: number;
  cellWidth: number;
  cellHeight: number;
  side: number;
}

/** The columns and rows of a raster that something reaches, ends included. Empty if a first is beyond its last. */
export interface Window {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

export const OUTSIDE = 0;
export const INSIDE = 1;
export const BORDER = 2;

/** An edge counts for every cell that it comes this near, in cells. Rounding is a hundred times less. */
const MARGIN = 1e-3;

function firstCell(position: number): number {
  return Math.max(0, Math.floor(position - MARGIN));
}

function lastCell(position: number, side: number): number {
  return Math.min(side - 1, Math.floor(position + MARGIN));
}

export function windowOf({ bounds }: Part, { west, south, cellWidth, cellHeight, side }: Raster): Window {
  return {
    left: firstCell((bounds[0] - west) / cellWidth),
    bottom: firstCell((bounds[1] - south) / cellHeight),
    right: lastCell((bounds[2] - west) / cellWidth, side),
    top: lastCell((bounds[3] - south) / cellHeight, side),
  };
}

/** Sorts the cells that a part reaches into outside, inside and border. `kinds` must come in as all `OUTSIDE`. */
export function coverCells(part: Part, raster: Raster, kinds: Uint8Array): Window {
  const window = windowOf(part, raster);
  if (part.isRectangle) {
    const [west, south, east, north] = part.bounds;
    const outline = [west, south, east, south, east, north, west, north, west, south];
    markEdges(Float64Array.from(outline), RECTANGLE_EDGES, raster, kinds);
  } else {
    const { south, cellHeight, side } = raster;
    const edges = part.edgesBetween(south - MARGIN * cellHeight, south + (side + MARGIN) * cellHeight);
    markEdges(part.points, edges, raster, kinds);
  }
  fillRuns(part, raster, window, kinds);
  return window;
}

const RECTANGLE_EDGES = Int32Array.of(0, 2, 4, 6);

function markEdges(points: Float64Array, edges: Int32Array, raster: Raster, kinds: Uint8Array): void {
  const { west, south, cellWidth, cellHeight, side } = raster;
  for (let at = 0; at < edges.length; at++) {
    const edge = edges[at];
    const ax = (points[edge] - west) / cellWidth;
    const bx = (points[edge + 2] - west) / cellWidth;
    if (firstCell(Math.min(ax, bx)) > lastCell(Math.max(ax, bx), side)) continue;
    const ay = (points[edge + 1] - south) / cellHeight;
    const by = (points[edge + 3] - south) / cellHeight;
    const low = Math.min(ay, by);
    const high = Math.max(ay, by);
    for (let row = firstCell(low), top = lastCell(high, side); row <= top; row++) {
      // Where the edge enters and leaves this row, as shares of its length.
      const enters = low === high ? 0 : (Math.max(low, row - MARGIN) - ay) / (by - ay);
      const leaves = low === high ? 1 : (Math.min(high, row + 1 + MARGIN) - ay) / (by - ay);
      const from = ax + (bx - ax) * enters;
      const to = ax + (bx - ax) * leaves;
      const last = lastCell(Math.max(from, to), side);
      for (let column = firstCell(Math.min(from, to)); column <= last; column++) kinds[row * side + column] = BORDER;
    }
  }
}

/** No edge parts a run of cells between borders, so one test settles it. */
function fillRuns(part: Part, raster: Raster, { left, bottom, right, top }: Window, kinds: Uint8Array): void {
  const { west, south, cellWidth, cellHeight, side } = raster;
  for (let row = bottom; row <= top; row++) {
    let kind = BORDER;
    for (let column = left, cell = row * side + left; column <= right; column++, cell++) {
      if (kinds[cell] === BORDER) kind = BORDER;
      else if (kind === BORDER) {
        kind = part.contains(west + (column + 0.5) * cellWidth, south + (row + 0.5) * cellHeight) ? INSIDE : OUTSIDE;
      }
      kinds[cell] = kind;
    }
  }
}
