import { type Area, bucketOfTile } from "../grid.ts";

/** A tile is the hexagons that share all but their last three digits: 343 of them. */
const TILE_DIGITS = 3;
/** With the base cell's seven bits, an x has room for this many. */
const X_DIGITS = 7;

/** An H3 index as x and y, in the same order: x has the base cell and the first digits, and y the last. */
export class Numbering {
  /** Every hexagon lies in it. */
  readonly area: Area;
  readonly #perX: number;
  readonly #unused: bigint;
  readonly #unusedSpan: number;
  /** The bits that all indexes of the resolution share. */
  readonly #fixed: bigint;

  constructor(resolution: number) {
    const digits = Math.max(Math.min(resolution, TILE_DIGITS), resolution - X_DIGITS);
    this.#perX = 8 ** digits;
    this.#unused = BigInt(3 * (15 - resolution));
    this.#unusedSpan = 2 ** Number(this.#unused);
    this.#fixed = (1n << 59n) | (BigInt(resolution) << 52n) | ((1n << this.#unused) - 1n);
    this.area = { x: [0, 128 * 8 ** (resolution - digits) - 1], y: [0, this.#perX - 1] };
  }

  placeOf(index: string): [x: number, y: number] {
    // After the mode and the resolution come 52 bits, which a double holds.
    const number = Math.floor(Number.parseInt(index.slice(2), 16) / this.#unusedSpan);
    return [Math.floor(number / this.#perX) | 0, (number % this.#perX) | 0];
  }

  indexOf(x: number, y: number): string {
    return ((BigInt(x * this.#perX + y) << this.#unused) | this.#fixed).toString(16);
  }
}

export function bucketOfHexagon(x: number, y: number): number {
  return bucketOfTile(x, y >> (3 * TILE_DIGITS));
}
