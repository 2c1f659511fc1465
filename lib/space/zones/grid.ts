/**
 * A grid over the zones whose cells are sorted beforehand, so that most points need no polygon test. Each cell has a
 * list of the parts that cover it wholly or in part, and cells with the same parts share one list. A border cell into
 * which many points fall is cut up and sorted again, so the grid grows fine just where the events are.
 */
import { sum } from "../../util/numbers.ts";
import { union } from "../box.ts";
import { BORDER, coverCells, INSIDE, OUTSIDE, type Raster, windowOf } from "./cover.ts";
import type { Part } from "./part.ts";

/** The first `length` points of two columns. */
export interface Positions {
  lon: Float64Array;
  lat: Float64Array;
  length: number;
}

export const UNSETTLED = -2;

const LINK = 3;
const LARGEST_SIDE = 512;
/** Where zones overlap heavily the first grid is coarser, so that they reach no more cells than this in all. */
const MOST_REACHED = 2 ** 20;
const CUT_SIDE = 8;
/** By then the tests in a cell have cost about what it costs to cut it up. */
const TESTS_BEFORE_CUT = 32;
const MOST_CELLS = 2 ** 21;
const MOST_LINKS = 2 ** 21;
/** The least size of a cell for the size of its coordinates, which keeps rounding well within `cover`'s margin. */
const FINEST = 1e-10;

export class ZoneGrid {
  readonly #parts: readonly Part[];
  readonly #raster: Raster;
  readonly #columnsPerUnit: number;
  readonly #rowsPerUnit: number;
  /** The offset in `#links` of a cell's list. Below 0 the cell is cut up, and this is minus the offset of its cells. */
  #cells: Int32Array;
  #cellCount: number;
  /**
   * Threes of: a part's index, whether a point must be tested against it, and the rest of the list. 0 is empty. Next
   * come the lists of one part and no test, in order, so that their offsets alone say which part it is.
   */
  #links: Int32Array;
  #linksEnd = LINK;
  /** How many points in each cell have needed a test. */
  #tested: Uint8Array;
  /** What `settle` works in. */
  #room = new Int32Array();

  constructor(parts: readonly Part[]) {
    const raster = firstFrame(parts);
    this.#parts = parts;
    this.#raster = raster;
    this.#columnsPerUnit = 1 / raster.cellWidth;
    this.#rowsPerUnit = 1 / raster.cellHeight;
    this.#cells = new Int32Array(raster.side * raster.side);
    this.#cellCount = this.#cells.length;
    this.#tested = new Uint8Array(this.#cellCount);
    this.#links = new Int32Array(LINK);
    for (const part of parts.keys()) this.#link(part, 0, 0);
    this.#sortCells(raster, 0, Array.from(parts.keys()), () => true);
  }

  /**
   * For each point the part that alone holds it, −1 for none, or UNSETTLED where only `find` can say; until the next call.
   * All the points go down one level before any goes on, so that the processor fetches many cells at once.
   */
  settle(points: Positions): Int32Array {
    const { length } = points;
    if (this.#room.length < 2 * length) this.#room = new Int32Array(4 * length);
    const owners = this.#room.subarray(0, length);
    const deeper = this.#room.subarray(length, 2 * length);
    this.#enter(points, owners, deeper);
    let left = keepCut(deeper, length, owners);
    for (let scale = CUT_SIDE; left > 0; scale *= CUT_SIDE) {
      this.#descend(points, owners, deeper.subarray(0, left), scale);
      left = keepCut(deeper, left, owners);
    }
    nameOwners(owners, this.#parts.length);
    return owners;
  }

  /** Puts each point's entry in the first grid into `entries`, and every point's index into `chosen`. */
  #enter({ lon, lat, length }: Positions, entries: Int32Array, chosen: Int32Array): void {
    const { west, south, side } = this.#raster;
    const columnsPerUnit = this.#columnsPerUnit;
    const rowsPerUnit = this.#rowsPerUnit;
    const cells = this.#cells;
    for (let point = 0; point < length; point++) {
      const column = (lon[point] - west) * columnsPerUnit;
      const row = (lat[point] - south) * rowsPerUnit;
      const inside = column >= 0 && row >= 0 && column < side && row < side;
      entries[point] = inside ? cells[(row | 0) * side + (column | 0)] : 0;
      chosen[point] = point;
    }
  }

  /** Takes the chosen points into their cut cells, where `scale` cells span one of the first grid. */
  #descend({ lon, lat }: Positions, entries: Int32Array, chosen: Int32Array, scale: number): void {
    const { west, south } = this.#raster;
    const columnsPerUnit = this.#columnsPerUnit * scale;
    const rowsPerUnit = this.#rowsPerUnit * scale;
    const cells = this.#cells;
    for (let at = 0; at < chosen.length; at++) {
      const point = chosen[at];
      const column = ((lon[point] - west) * columnsPerUnit) & (CUT_SIDE - 1);
      const row = ((lat[point] - south) * rowsPerUnit) & (CUT_SIDE - 1);
      entries[point] = cells[row * CUT_SIDE + column - entries[point]];
    }
  }

  /** Puts the indexes of the parts that contain a point into `found`, in order, and returns how many there are. */
  find(x: number, y: number, found: Int32Array): number {
    const { west, south, side } = this.#raster;
    let column = (x - west) * this.#columnsPerUnit;
    let row = (y - south) * this.#rowsPerUnit;
    if (!(column >= 0 && row >= 0 && column < side && row < side)) return 0;
    const cells = this.#cells;
    let cell = (row | 0) * side + (column | 0);
    let scale = 1;
    while (cells[cell] < 0) {
      column = (column - (column | 0)) * CUT_SIDE;
      row = (row - (row | 0)) * CUT_SIDE;
      cell = (row | 0) * CUT_SIDE + (column | 0) - cells[cell];
      scale *= CUT_SIDE;
    }

    const links = this.#links;
    let count = 0;
    let tested = false;
    for (let link = cells[cell]; link !== 0; link = links[link + 2]) {
      if (links[link + 1] !== 0) {
        tested = true;
        if (!this.#parts[links[link]].contains(x, y)) continue;
      }
      found[count++] = links[link];
    }
    if (tested && ++this.#tested[cell] === TESTS_BEFORE_CUT) this.#cut(cell, this.#frameWithin(x, y, scale));
    return count;
  }

  /** The cut of the cell that holds a point, where `scale` such cells span one of the first grid. */
  #frameWithin(x: number, y: number, scale: number): Raster {
    const { west, south, cellWidth, cellHeight } = this.#raster;
    return {
      west: west + (Math.floor((x - west) * this.#columnsPerUnit * scale) / scale) * cellWidth,
      south: south + (Math.floor((y - south) * this.#rowsPerUnit * scale) / scale) * cellHeight,
      cellWidth: cellWidth / scale / CUT_SIDE,
      cellHeight: cellHeight / scale / CUT_SIDE,
      side: CUT_SIDE,
    };
  }

  #cut(cell: number, raster: Raster): void {
    const { west, south, cellWidth, cellHeight, side } = this.#raster;
    if (raster.cellWidth < FINEST * (Math.abs(west) + side * cellWidth)) return;
    if (raster.cellHeight < FINEST * (Math.abs(south) + side * cellHeight)) return;
    if (this.#cellCount >= MOST_CELLS || this.#linksEnd >= MOST_LINKS * LINK) return;
    const parts: number[] = [];
    const borders: boolean[] = [];
    for (let link = this.#cells[cell]; link !== 0; link = this.#links[link + 2]) {
      parts.push(this.#links[link]);
      borders.push(this.#links[link + 1] !== 0);
    }
    const start = this.#cellCount;
    this.#cellCount += CUT_SIDE * CUT_SIDE;
    if (this.#cellCount > this.#cells.length) {
      this.#cells = copyInto(new Int32Array(2 * this.#cellCount), this.#cells);
      this.#tested = copyInto(new Uint8Array(2 * this.#cellCount), this.#tested);
    }
    this.#sortCells(raster, start, parts, (at) => borders[at]);
    this.#cells[cell] = -start;
  }

  /** Makes the lists of a raster's cells, which begin at `start`. A part that has no border there covers them all. */
  #sortCells(raster: Raster, start: number, parts: number[], hasBorder: (at: number) => boolean): void {
    const { side } = raster;
    const cells = this.#cells.subarray(start, start + side * side);
    const kinds = new Uint8Array(side * side);
    const whole = { left: 0, bottom: 0, right: side - 1, top: side - 1 };
    // Lists grow at the front, so the last part goes in first.
    for (let at = parts.length - 1; at >= 0; at--) {
      if (!hasBorder(at)) kinds.fill(INSIDE);
      const { left, bottom, right, top } = hasBorder(at) ? coverCells(this.#parts[parts[at]], raster, kinds) : whole;
      const grown = new Map<number, number>();
      let key = -1;
      let list = 0;
      for (let row = bottom; row <= top; row++) {
        for (let cell = row * side + left; cell <= row * side + right; cell++) {
          if (kinds[cell] === OUTSIDE) continue;
          const test = kinds[cell] === BORDER ? 1 : 0;
          if (key !== cells[cell] + test) {
            key = cells[cell] + test;
            list = key === 0 ? (parts[at] + 1) * LINK : (grown.get(key) ?? this.#link(parts[at], test, cells[cell]));
            grown.set(key, list);
          }
          cells[cell] = list;
          kinds[cell] = OUTSIDE;
        }
      }
    }
  }

  #link(part: number, test: number, rest: number): number {
    const link = this.#linksEnd;
    this.#linksEnd += LINK;
    if (this.#linksEnd > this.#links.length) this.#links = copyInto(new Int32Array(2 * this.#linksEnd), this.#links);
    this.#links[link] = part;
    this.#links[link + 1] = test;
    this.#links[link + 2] = rest;
    return link;
  }
}

/** Keeps those of the first `count` chosen points whose cells are cut up, by their sign and with no branch. */
function keepCut(chosen: Int32Array, count: number, entries: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const point = chosen[at];
    chosen[kept] = point;
    kept += entries[point] >>> 31;
  }
  return kept;
}

function nameOwners(entries: Int32Array, parts: number): void {
  for (let point = 0; point < entries.length; point++) {
    entries[point] = entries[point] <= parts * LINK ? ((entries[point] / LINK) | 0) - 1 : UNSETTLED;
  }
}

function copyInto<T extends Int32Array | Uint8Array>(larger: T, values: T): T {
  larger.set(values);
  return larger;
}

function firstFrame(parts: readonly Part[]): Raster {
  const [west, south, east, north] = union(parts.map(({ bounds }) => bounds));
  const [left, width] = widened(west, east);
  const [bottom, height] = widened(south, north);
  const points = sum(parts.map(({ points }) => points.length / 2));
  for (let side = Math.min(LARGEST_SIDE, Math.ceil(16 * Math.sqrt(points))); ; side = Math.ceil(side / 2)) {
    const raster = { west: left, south: bottom, cellWidth: width / side, cellHeight: height / side, side };
    if (side === 1 || sum(parts.map((part) => cellsReached(part, raster))) <= MOST_REACHED) return raster;
  }
}

/** The start and length of a span that holds both ends well within it, even where they are equal. */
function widened(from: number, to: number): [start: number, length: number] {
  const slack = LARGEST_SIDE * FINEST * (Math.abs(from) + Math.abs(to) + 1);
  return [from - slack, to - from + 2 * slack];
}

function cellsReached(part: Part, raster: Raster): number {
  const { left, bottom, right, top } = windowOf(part, raster);
  return (right - left + 1) * (top - bottom + 1);
}
