import { Tally } from "../util/tally.ts";

/** Further tiles would take more memory than they save time. */
const MOST_TILES = 200_000;

export interface Tiling {
  /** A power of two, so that a coordinate times this is exact. */
  perDegree: number;
  /** A tile is worked out once it has had so many events, which by then have cost about as much as that does. */
  worthAfter: number;
  /** The numbers to keep of the tile with this south-west corner. */
  describe(west: number, south: number, size: number): ArrayLike<number>;
}

/** Keeps a quick approximation of a slow function for each busy tile of longitude and latitude. */
export class TileTable {
  data = new Float64Array(1024);
  #used = 0;
  readonly #tiling: Tiling;
  /** A tile's events so far, or minus one more than its start in `data`. */
  readonly #tiles = new Tally();

  constructor(tiling: Tiling) {
    this.#tiling = tiling;
  }

  /** Where a tile's numbers start in `data`, or a negative number if it has none yet. */
  find(column: number, row: number): number {
    const key = column * 2 ** 26 + row;
    const state = this.#tiles.get(key);
    return state < 0 ? -state - 1 : this.#note(key, state, column, row);
  }

  #note(key: number, events: number, column: number, row: number): number {
    const { perDegree, worthAfter, describe } = this.#tiling;
    if (events < worthAfter) {
      if (events > 0 || this.#tiles.size < MOST_TILES) this.#tiles.add(key, 1);
      return -1;
    }
    const numbers = describe(column / perDegree, row / perDegree, 1 / perDegree);
    const start = this.#used;
    this.#used += numbers.length;
    if (this.#used > this.data.length) {
      const larger = new Float64Array(2 * this.#used);
      larger.set(this.data);
      this.data = larger;
    }
    this.data.set(numbers, start);
    this.#tiles.add(key, -events - start - 1);
    return start;
  }
}
