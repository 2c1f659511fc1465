import { sum } from "../../util/numbers.ts";
import { Cells, T, X, Y } from "./cells.ts";
import type { Cube } from "./cube.ts";
import { type CubeJob, lengthOf, placeKey } from "./frame.ts";
import { bucketOf } from "./places.ts";
import { reduce, sharesOfBuckets } from "./reduce.ts";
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
    this.steps = new Int32Array(sum(blocks.map(({ words, stride }) => words.length / stride)));
    this.values = new Float64Array(this.steps.length);
    const starts: number[] = [];
    starts.push(blocks.reduce((filled, block) => this.#append(block, filled, starts), 0));
    this.starts = Int32Array.from(starts);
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

  /** Returns the number of cells so far. A place's cells may go on from one block into the next. */
  #append(cells: Cells, filled: number, starts: number[]): number {
    const { words, stride } = cells;
    const { extent } = this.#cube;
    const { steps, values } = this;
    const firstStep = extent.t[0];
    let cell = filled;
    for (let at = 0; at < words.length; at += stride, cell++) {
      if (cells.beginsPlace(at)) {
        const key = placeKey(extent, words[at + X], words[at + Y]);
        if (key !== this.#keys.at(-1)) {
          this.#numbers.add(key, this.#keys.push(key));
          starts.push(cell);
        }
      }
      steps[cell] = words[at + T] - firstStep;
      values[cell] = cells.value(at);
    }
    return cell;
  }
}
