import { sum } from "../util/numbers.ts";
import { Cells, T, X, Y } from "./cells.ts";
import type { CountedCube } from "./cube.ts";
import type { CubeJob } from "./job.ts";
import { PlaceNumbers } from "./place-numbers.ts";
import { reduce, sharesOfBuckets } from "./reduce.ts";

/** The occupied places of one share and of its halo, each with its series of occupied cells. */
export class Share {
  /** The cells of the place with index i are those from `starts[i]` up to `starts[i + 1]`, in no order. */
  readonly starts: Int32Array;
  /** Counted from the period's first. */
  readonly steps: Int32Array;
  readonly values: Float64Array;
  /** The index of each place with an event. */
  readonly occupied: PlaceNumbers;
  readonly #cube: CountedCube;
  readonly #share: number;
  readonly #shareOf: Uint8Array;

  static async load(job: CubeJob, cube: CountedCube, share: number): Promise<Share> {
    const blocks: Cells[] = [];
    for await (const { bytes } of job.finished(reduce).blocks(share)) {
      blocks.push(new Cells(bytes, job.settings.weight !== undefined));
    }
    return new Share(cube, share, blocks);
  }

  private constructor(cube: CountedCube, share: number, blocks: Cells[]) {
    this.#cube = cube;
    this.#share = share;
    this.#shareOf = sharesOfBuckets(cube.cuts);
    this.occupied = new PlaceNumbers(cube.extent);
    this.steps = new Int32Array(sum(blocks.map(({ words, stride }) => words.length / stride)));
    this.values = new Float64Array(this.steps.length);
    const starts: number[] = [];
    starts.push(blocks.reduce((filled, block) => this.#append(block, filled, starts), 0));
    this.starts = Int32Array.from(starts);
  }

  /** Whether the place belongs to this share, and not to its halo or beyond. */
  owns(x: number, y: number): boolean {
    return this.#shareOf[this.#cube.grid.bucketOf(x, y)] === this.#share;
  }

  /** Visits its own occupied places. */
  eachOccupied(visit: (x: number, y: number) => void): void {
    this.occupied.each((x, y) => this.owns(x, y) && visit(x, y));
  }

  /** Visits its own places that have an occupied neighbour, and returns a test for them. */
  eachNearOccupied(visit: (x: number, y: number) => void): (x: number, y: number) => boolean {
    const { places, extent } = this.#cube;
    const near = new PlaceNumbers(extent);
    const meet = (x: number, y: number): number => near.meet(x, y);
    this.occupied.each((x, y) => places.eachNeighbour(x, y, meet));
    near.each((x, y) => this.owns(x, y) && visit(x, y));
    return (x, y) => near.find(x, y) >= 0;
  }

  /** Returns the number of cells so far. A place's cells may go on from one block into the next. */
  #append(cells: Cells, filled: number, starts: number[]): number {
    const { words, stride } = cells;
    const { steps, values, occupied } = this;
    const firstStep = this.#cube.extent.t[0];
    let cell = filled;
    for (let at = 0; at < words.length; at += stride, cell++) {
      if (cells.beginsPlace(at) && occupied.meet(words[at + X], words[at + Y]) === starts.length) starts.push(cell);
      steps[cell] = words[at + T] - firstStep;
      values[cell] = cells.value(at);
    }
    return cell;
  }
}
