import { type Area, lengthOf } from "../grids/grid.ts";
import { Tally } from "../util/tally.ts";
import { placeKey } from "./job.ts";

/** An area of up to this many places has a word for each. A larger one has a hash table of those that were met. */
const DENSE_PLACES = 2 ** 20;

/** Numbers places of an area from 0, in the order in which they are met. */
export class PlaceNumbers {
  /** Each one's `placeKey`. */
  readonly #keys: number[] = [];
  readonly #area: Area;
  /** One more than each place's number, by its key. */
  readonly #dense: Int32Array | undefined;
  #sparse = new Tally();

  constructor(area: Area) {
    const places = lengthOf(area.x) * lengthOf(area.y);
    this.#area = area;
    this.#dense = places <= DENSE_PLACES ? new Int32Array(places) : undefined;
  }

  /** −1 for a place that has not been met. */
  find(x: number, y: number): number {
    const key = placeKey(this.#area, x, y);
    return (this.#dense ? this.#dense[key] : this.#sparse.get(key)) - 1;
  }

  meet(x: number, y: number): number {
    const known = this.find(x, y);
    if (known >= 0) return known;
    const key = placeKey(this.#area, x, y);
    const count = this.#keys.push(key);
    if (this.#dense) this.#dense[key] = count;
    else this.#sparse.add(key, count);
    return count - 1;
  }

  /** Visits the places by x, then y. */
  each(visit: (x: number, y: number) => unknown): void {
    const { x: columns, y: rows } = this.#area;
    const height = lengthOf(rows);
    const keys = new Float64Array(this.#keys).sort();
    for (let index = 0; index < keys.length; index++) {
      const row = keys[index] % height;
      visit((columns[0] + (keys[index] - row) / height) | 0, (rows[0] + row) | 0);
    }
  }

  clear(): void {
    if (this.#dense) for (const key of this.#keys) this.#dense[key] = 0;
    else this.#sparse = new Tally();
    this.#keys.length = 0;
  }
}
