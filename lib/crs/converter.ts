/**
 * Converts columns of coordinates to degrees. proj4 takes many times as long as reading a row, so the plane is cut into
 * square tiles, each with a polynomial that is checked against it. A tile whose fit fails is quartered, and in the
 * smallest proj4 is used. A tile's fit depends on nothing but the tile, so neither does a row's result.
 */
import { instantiate } from "../util/wasm.ts";
import type { Crs } from "./crs.ts";
import { fitSquare, TERMS } from "./fit.ts";
import { type Placeholders, placeholdersOf } from "./placeholders.ts";
import { hasOneShift, shiftsOf } from "./shifts.ts";
import {
  ACROSS,
  CHUNK,
  FIT_BYTES,
  FITS,
  MEMORY_BYTES,
  MOST_TILES,
  NO_FIT,
  REST,
  TILES,
  UNSEEN,
  XS,
  YS,
} from "./tile-layout.ts";
import { type Convert, type Pair, planeOf, toDegrees } from "./to-degrees.ts";

/** The largest tiles have about this side in metres. */
const LARGEST = 2 ** 19;
const QUARTERINGS = 8;

/** What `assembly/index.ts` exports. */
interface Evaluator {
  convertAll(rows: number, scale: number): number;
  convertOne(row: number, scale: number): void;
}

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
  readonly #instance = instantiate<Evaluator>("fits.wasm", MEMORY_BYTES);
  readonly #xs = new Float64Array(this.#instance.buffer, XS, CHUNK);
  readonly #ys = new Float64Array(this.#instance.buffer, YS, CHUNK);
  readonly #rest = new Int32Array(this.#instance.buffer, REST, CHUNK);
  readonly #tiles = new Int32Array(this.#instance.buffer, TILES, MOST_TILES);
  #tilesEnd = ACROSS ** 2;
  #fitsEnd = FITS;

  constructor(crs: Crs) {
    const shifts = shiftsOf(crs);
    this.#exact = toDegrees(crs);
    this.#isSmooth = (places) => hasOneShift(shifts, places);
    this.#placeholders = placeholdersOf(crs);
    this.#side = 2 ** Math.round(Math.log2(LARGEST / planeOf(crs).unit));
  }

  /** In place. Adds to `lost`, in order, the rows that are no place. Their coordinates then mean nothing. */
  convert({ xs, ys, length }: Coordinates, lost: number[]): void {
    for (let start = 0; start < length; start += CHUNK) {
      const count = Math.min(CHUNK, length - start);
      this.#xs.set(xs.subarray(start, start + count));
      this.#ys.set(ys.subarray(start, start + count));
      const left = this.#instance.exports.convertAll(count, 1 / this.#side);
      for (let index = 0; index < left; index++) {
        if (!this.#convertLeft(this.#rest[index])) lost.push(start + this.#rest[index]);
      }
      xs.set(this.#xs.subarray(0, count), start);
      ys.set(this.#ys.subarray(0, count), start);
    }
  }

  /** For a row whose tile has no fit, or none yet, or that may be a placeholder. Says whether it is a place. */
  #convertLeft(row: number): boolean {
    const x = this.#xs[row];
    const y = this.#ys[row];
    if ((x === 0 && y === 0) || this.#placeholders.has(x, y)) return false;
    if (this.#findFit(x, y)) this.#instance.exports.convertOne(row, 1 / this.#side);
    else [this.#xs[row], this.#ys[row]] = this.#exact(x, y);
    return !Number.isNaN(this.#xs[row]);
  }

  /** Fits the tiles that hold a point, from the largest down, and says whether one will do. */
  #findFit(x: number, y: number): boolean {
    const half = ACROSS / 2;
    let side = this.#side;
    let [u, v] = [x / side, y / side];
    if (!(Math.abs(u) < half && Math.abs(v) < half)) return false;
    if (this.#fitsEnd === MEMORY_BYTES || this.#tilesEnd + 4 * QUARTERINGS > MOST_TILES) this.#forget();
    const [column, line] = [Math.floor(u), Math.floor(v)];
    let [west, south] = [column * side, line * side];
    [u, v] = [u - column, v - line];
    let tile = (line + half) * ACROSS + column + half;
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
    if (terms) return this.#keep(terms, this.#placeholders.mayLieIn(west, south, side));
    const isUncovered = [0, -1, 1].every((v) => [0, -1, 1].every((u) => Number.isNaN(within(u, v)[0])));
    if (depth === QUARTERINGS || isUncovered) return NO_FIT;
    this.#tilesEnd += 4;
    return 4 - this.#tilesEnd;
  }

  /** Returns the fit's address. */
  #keep(terms: Float64Array, mayHavePlaceholders: boolean): number {
    const fit = new Float64Array(this.#instance.buffer, this.#fitsEnd, FIT_BYTES / 8);
    for (let term = 0; term < TERMS; term++) [fit[2 * term], fit[2 * term + 1]] = [terms[term], terms[TERMS + term]];
    fit[2 * TERMS] = +mayHavePlaceholders;
    this.#fitsEnd += FIT_BYTES;
    return fit.byteOffset;
  }

  #forget(): void {
    this.#tiles.fill(UNSEEN);
    this.#tilesEnd = ACROSS ** 2;
    this.#fitsEnd = FITS;
  }
}

/** How many systems' tiles a thread keeps from one piece to the next. Each may take 12 MB. */
const KEPT = 4;
const converters = new Map<string, Converter>();

export function converterFor(crs: Crs): Converter {
  const converter = converters.get(crs.definition) ?? new Converter(crs);
  converters.delete(crs.definition);
  converters.set(crs.definition, converter);
  for (const definition of [...converters.keys()].slice(0, -KEPT)) converters.delete(definition);
  return converter;
}
