import { type Area, bucketOfTile } from "../grid.ts";

/** A tile is the hexagons that share all but their last three digits: 343 of them. */
const TILE_DIGITS = 3;
/** With the base cell's seven bits, an x has room for this many. */
const X_DIGITS = 7;
const CELL_MODE = 1 << 27;

/** An H3 index as x and y, in the same order: x has the base cell and the first digits, and y the last. */
export class Numbering {
  /** Every hexagon lies in it. */
  readonly area: Area;
  readonly #perX: number;
  readonly #resolution: number;
  /** The digits below the resolution are all sevens, and span this much. */
  readonly #unused: number;

  constructor(resolution: number) {
    const digits = Math.max(Math.min(resolution, TILE_DIGITS), resolution - X_DIGITS);
    this.#perX = 8 ** digits;
    this.#resolution = resolution;
    this.#unused = 8 ** (15 - resolution);
    this.area = { x: [0, 128 * 8 ** (resolution - digits) - 1], y: [0, this.#perX - 1] };
  }

  placeOf(index: string): [x: number, y: number] {
    // After the mode and the resolution come 52 bits, which a double holds.
    const number = Math.floor(Number.parseInt(index.slice(2), 16) / this.#unused);
    return [Math.floor(number / this.#perX) | 0, (number % this.#perX) | 0];
  }

  /** The index as its lower and upper 32 bits, which the library takes sooner than text. */
  wordsOf(x: number, y: number): [lower: number, upper: number] {
    const bits = (x * this.#perX + y + 1) * this.#unused - 1;
    return [bits >>> 0, CELL_MODE | (this.#resolution << 20) | Math.floor(bits / 2 ** 32)];
  }

  indexOf(x: number, y: number): string {
    const [lower, upper] = this.wordsOf(x, y);
    return upper.toString(16) + lower.toString(16).padStart(8, "0");
  }
}

export function bucketOfHexagon(x: number, y: number): number {
  return bucketOfTile(x, y >> (3 * TILE_DIGITS));
}
