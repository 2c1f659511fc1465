import { Cells, T, X, Y } from "./cells.ts";
import type { Cube } from "./cube.ts";
import { type CubeJob, lengthOf } from "./frame.ts";
import { bucketOf } from "./places.ts";
import { placeKey, reduce, sharesOfBuckets } from "./reduce.ts";
import { Tally } from "./tally.ts";

/** The occupied places of one share and of its halo, each with its series of occupied cells. */
export class Share {
  /** The cells of the place with index i are those from `starts[i]` up to `starts[i + 1]`, in no order. */
  readonly starts: Int32Array;
  /** Counted from the period's first. */
  readonly steps: Int32Array;
  readonly values: Float64Array;
  readonly #cube: Cube;
  readonly #share: number;
  readonly #shareOf: Uint8Array;
  readonly #keys: number[] = [];
  /** One more than each place's index, by its key. */
  readonly #numbers = new Tally();

  static async load(job: CubeJob, cube: Cube, share: number): Promise<Share> {
    const blocks: Cells[] = [];
    for await (const { bytes } of job.finished(reduce).blocks(share)) {
      blocks.push(new Cells(bytes, job.settings.weight !== undefined));
    }
    return new Share(cube, share, blocks);
  }

  private constructor(cube: Cube, share: number, blocks: Cells[]) {
    this.#cube = cube;
    this.#share = share;
    this.#shareOf = sharesOfBuckets(cube.cuts);
    const places = blocks.map((block) => this.#indexPlaces(block));
    const starts = new Int32Array(this.#keys.length + 1);
    for (const indexes of places) for (let cell = 0; cell < indexes.length; cell++) starts[indexes[cell] + 1]++;
    for (let place = 0; place < this.#keys.length; place++) starts[place + 1] += starts[place];
    this.starts = starts;
    this.steps = new Int32Array(starts[this.#keys.length]);
    this.values = new Float64Array(this.steps.length);
    const next = starts.slice();
    for (const [index, block] of blocks.entries()) this.#file(block, places[index], next);
  }

  /** Whether the place belongs to this share, and not to its halo or beyond. */
  owns(x: number, y: number): boolean {
    return this.#shareOf[bucketOf(x, y)] === this.#share;
  }

  /** −1 for a place with no event. */
  indexOf(x: number, y: number): number {
    return this.#numbers.get(placeKey(this.#cube.extent, x, y)) - 1;
  }

  /** Visits its own occupied places. */
  eachOccupied(visit: (x: number, y: number) => void): void {
    this.#eachOf(Float64Array.from(this.#keys).sort(), (x, y) => this.owns(x, y) && visit(x, y));
  }

  /** Visits its own places that have an occupied neighbour, and returns a test for them. */
  eachNearOccupied(visit: (x: number, y: number) => void): (x: number, y: number) => boolean {
    const { places, extent } = this.#cube;
    const near = new Tally();
    const add = (x: number, y: number): unknown => this.owns(x, y) && near.add(placeKey(extent, x, y), 1);
    this.#eachOf(this.#keys, (x, y) => places.eachNeighbour(x, y, add));
    this.#eachOf(near.entries().keys, visit);
    return (x, y) => near.get(placeKey(extent, x, y)) > 0;
  }

  #eachOf(keys: ArrayLike<number>, visit: (x: number, y: number) => unknown): void {
    const { extent } = this.#cube;
    const height = lengthOf(extent.y);
    for (let index = 0; index < keys.length; index++) {
      const row = keys[index] % height;
      visit((extent.x[0] + (keys[index] - row) / height) | 0, (extent.y[0] + row) | 0);
    }
  }

  #indexPlaces({ words, stride }: Cells): Int32Array {
    const indexes = new Int32Array(words.length / stride);
    for (let cell = 0, at = 0; at < words.length; cell++, at += stride) {
      const key = placeKey(this.#cube.extent, words[at + X], words[at + Y]);
      let number = this.#numbers.get(key);
      if (number === 0) {
        number = this.#keys.push(key);
        this.#numbers.add(key, number);
      }
      indexes[cell] = number - 1;
    }
    return indexes;
  }

  #file(cells: Cells, places: Int32Array, next: Int32Array): void {
    const firstStep = this.#cube.extent.t[0];
    for (let cell = 0, at = 0; cell < places.length; cell++, at += cells.stride) {
      const to = next[places[cell]]++;
      this.steps[to] = cells.words[at + T] - firstStep;
      this.values[to] = cells.value(at);
    }
  }
}
