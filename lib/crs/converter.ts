/**
 * Converts columns of coordinates to degrees. proj4 takes many times as long as reading a row, so the plane is cut into
 * square tiles, each with a polynomial that is checked against it. A tile whose fit fails is quartered, and in the
 * smallest proj4 is used. A tile's fit depends on nothing but the tile, so neither does a row's result.
 */
import type { Crs } from "./crs.ts";
import { evaluate, fitSquare, TERMS } from "./fit.ts";
import { type Placeholders, placeholdersOf } from "./placeholders.ts";
import { hasOneShift, shiftsOf } from "./shifts.ts";
import { type Convert, type Pair, planeOf, toDegrees } from "./to-degrees.ts";

/** The largest tiles have about this side in metres, and lie in a square of so many each way around the origin. */
const LARGEST = { metres: 2 ** 19, across: 256 };
const QUARTERINGS = 8;
/** A fit is its terms, and then 1 if its tile may hold placeholders. */
const FIT = 2 * TERMS + 1;
/** When either is full, all tiles are forgotten. They take 12 MB. */
const MOST = { fits: 2 ** 15, tiles: LARGEST.across ** 2 + 2 ** 17 };

/** A tile's entry is one of these, or where its fit starts, or the negated index of the first of its quarters. */
const UNSEEN = 0;
const NO_FIT = -1;

export interface Coordinates {
  xs: Float64Array;
  ys: Float64Array;
  length: number;
}

export class Converter {
  readonly #exact: Convert;
  readonly #isSmooth: (places: Pair[]) => boolean;
  readonly #placeholders: Placeholders;
  /** Of the largest tiles, in the system's unit: a power of two, so that dividing by it is exact. */
  readonly #side: number;
  readonly #tiles = new Int32Array(MOST.tiles);
  readonly #fits = new Float64Array(FIT * MOST.fits);
  #tilesEnd = LARGEST.across ** 2;
  #fitsEnd = FIT;

  constructor(crs: Crs) {
    const shifts = shiftsOf(crs);
    this.#exact = toDegrees(crs);
    this.#isSmooth = (places) => hasOneShift(shifts, places);
    this.#placeholders = placeholdersOf(crs);
    this.#side = 2 ** Math.round(Math.log2(LARGEST.metres / planeOf(crs).unit));
  }

  /** In place. A row with a coordinate that is not finite is left alone. Returns whether any other became NaN. */
  convert(columns: Coordinates): boolean {
    const { xs, ys, length } = columns;
    let isAnyLost = false;
    for (let row = this.#convertFitted(columns, 0); row < length; row = this.#convertFitted(columns, row)) {
      const x = xs[row];
      const y = ys[row];
      if (!Number.isFinite(x) || !Number.isFinite(y)) row++;
      else if (this.#placeholders.has(x, y)) {
        xs[row++] = Number.NaN;
        isAnyLost = true;
      } else if (!this.#findFit(x, y)) {
        [xs[row], ys[row]] = this.#exact(x, y);
        if (Number.isNaN(xs[row++])) isAnyLost = true;
      }
    }
    return isAnyLost;
  }

  /** Stops at the first row that has no fit or is a placeholder, and returns it. */
  #convertFitted({ xs, ys, length }: Coordinates, from: number): number {
    const tiles = this.#tiles;
    const fits = this.#fits;
    const scale = 1 / this.#side;
    // The bundle makes variables of a module's constants, which a loop would load and check in each turn.
    const across = LARGEST.across | 0;
    const half = across >> 1;
    const terms = TERMS | 0;
    for (let row = from; row < length; row++) {
      let u = xs[row] * scale;
      let v = ys[row] * scale;
      if (!(Math.abs(u) < half && Math.abs(v) < half)) return row;
      const column = Math.floor(u);
      const line = Math.floor(v);
      u -= column;
      v -= line;
      let entry = tiles[((line + half) * across + column + half) | 0];
      while (entry < -1) {
        const right = +(u >= 0.5);
        const upper = +(v >= 0.5);
        u = 2 * u - right;
        v = 2 * v - upper;
        entry = tiles[2 * upper + right - entry];
      }
      if (entry <= 0 || (fits[entry + 2 * terms] !== 0 && this.#placeholders.has(xs[row], ys[row]))) return row;
      const lon = evaluate(fits, entry, 2 * u - 1, 2 * v - 1);
      xs[row] = lon > 180 ? lon - 360 : lon < -180 ? lon + 360 : lon;
      ys[row] = evaluate(fits, entry + terms, 2 * u - 1, 2 * v - 1);
    }
    return length;
  }

  /** Fits the tiles that hold a point, from the largest down, and says whether one will do. */
  #findFit(x: number, y: number): boolean {
    const half = LARGEST.across / 2;
    let side = this.#side;
    let [u, v] = [x / side, y / side];
    if (!(Math.abs(u) < half && Math.abs(v) < half)) return false;
    if (this.#fitsEnd === this.#fits.length || this.#tilesEnd + 4 * QUARTERINGS > MOST.tiles) this.#forget();
    const [column, line] = [Math.floor(u), Math.floor(v)];
    let [west, south] = [column * side, line * side];
    [u, v] = [u - column, v - line];
    let tile = (line + half) * LARGEST.across + column + half;
    for (let depth = 0; ; depth++) {
      if (this.#tiles[tile] === UNSEEN) this.#tiles[tile] = this.#entryFor([west, south], side, depth);
      const entry = this.#tiles[tile];
      if (entry >= NO_FIT) return entry !== NO_FIT;
      const [right, upper] = [+(u >= 0.5), +(v >= 0.5)];
      side /= 2;
      [u, v] = [2 * u - right, 2 * v - upper];
      [west, south] = [west + right * side, south + upper * side];
      tile = 2 * upper + right - entry;
    }
  }

  #entryFor([west, south]: Pair, side: number, depth: number): number {
    const within: Convert = (u, v) => this.#exact(west + ((u + 1) * side) / 2, south + ((v + 1) * side) / 2);
    const terms = fitSquare(within, this.#isSmooth);
    if (terms) {
      this.#fits.set([...terms, +this.#placeholders.mayLieIn(west, south, side)], this.#fitsEnd);
      this.#fitsEnd += FIT;
      return this.#fitsEnd - FIT;
    }
    if (depth === QUARTERINGS) return NO_FIT;
    this.#tilesEnd += 4;
    return 4 - this.#tilesEnd;
  }

  #forget(): void {
    this.#tiles.fill(UNSEEN);
    this.#tilesEnd = LARGEST.across ** 2;
    this.#fitsEnd = FIT;
  }
}

/** How many systems' tiles a thread keeps from one piece to the next. */
const KEPT = 4;
const converters = new Map<string, Converter>();

export function converterFor(crs: Crs): Converter {
  const converter = converters.get(crs.definition) ?? new Converter(crs);
  converters.delete(crs.definition);
  converters.set(crs.definition, converter);
  for (const definition of [...converters.keys()].slice(0, -KEPT)) converters.delete(definition);
  return converter;
}
