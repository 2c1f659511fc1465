import { lengthOf } from "../grids/grid.ts";
import { windowRuns } from "../grids/squares.ts";
import { blockDeviation, giStar } from "../stats/gi-star.ts";
import type { Cube } from "./cube.ts";
import type { CubeSettings } from "./settings.ts";
import type { Share } from "./share.ts";

/**
 * Gi* along one place's series. It adds up the neighbours' series, and then slides the time window along the sum.
 * The work follows the occupied cells, so a long and nearly empty period costs next to nothing.
 */
export class Stencil {
  /** Of the current place: how many places its neighbourhood has, and its value over the whole period. */
  neighbours = 0;
  total = 0;
  /** The current place's own value at each step. */
  readonly values: Float64Array;
  /** The steps whose neighbourhood holds an event, in order: the first `liveCount` of these. At the rest its sum is 0. */
  readonly live: Int32Array;
  liveCount = 0;
  /** Gi* at each of those steps, once `scoreLiveSteps` has been called. */
  readonly scores: Float64Array;
  /** The sum of the neighbours' values at each step, with no window. */
  readonly stepSums: Float64Array;
  /** Of the cell that was scored last: its neighbourhood's sum, and the steps in its window. */
  sum = 0;
  window = 0;
  /** The largest sum that `scoreLiveSteps` has met at any place. */
  fullest = 0;
  /** The window's distinct lengths, and how many steps have each. */
  readonly windows: { length: number; steps: number }[];

  readonly #cube: Cube;
  readonly #share: Share;
  readonly #occupiedOnly: boolean;
  readonly #before: number;
  readonly #after: number;
  readonly #isCyclic: boolean;
  /** A bit for each step that has a sum. */
  readonly #bits: Int32Array;
  #own = -1;
  /** `blockDeviation` by the window's length, for each number of neighbours met. */
  readonly #deviationsFor = new Map<number, Float64Array>();
  #deviations: Float64Array = new Float64Array();

  constructor(cube: Cube, share: Share, { timeRadius, timeWindow, studyArea }: CubeSettings) {
    this.#cube = cube;
    this.#share = share;
    this.#occupiedOnly = studyArea === "occupied";
    // Round a cycle, a window takes each step only once.
    const most = cube.isCyclic ? cube.steps - 1 : Infinity;
    this.#before = Math.min(timeRadius, most);
    this.#after = Math.min(timeWindow === "centred" ? timeRadius : 0, most - this.#before);
    this.#isCyclic = cube.isCyclic;
    this.values = new Float64Array(cube.steps);
    this.live = new Int32Array(cube.steps);
    this.scores = new Float64Array(cube.steps);
    this.stepSums = new Float64Array(cube.steps);
    this.#bits = new Int32Array((cube.steps >> 5) + 1);
    const stepsWith = new Map<number, number>();
    for (const { run, size } of windowRuns([0, cube.steps - 1], this.#before, this.#after)) {
      stepsWith.set(size, (stepsWith.get(size) ?? 0) + lengthOf(run));
    }
    this.windows = cube.isCyclic
      ? [{ length: this.#before + 1 + this.#after, steps: cube.steps }]
      : Array.from(stepsWith, ([length, steps]) => ({ length, steps }));
  }

  /** How many cells are in the neighbourhood that was scored last. */
  get size(): number {
    return this.neighbours * this.window;
  }

  moveTo(x: number, y: number): void {
    for (let index = 0; index < this.liveCount; index++) this.stepSums[this.live[index]] = 0;
    this.#setOwn(this.#share.occupied.find(x, y));
    this.neighbours = 0;
    this.#cube.places.eachNeighbour(x, y, this.#addNeighbour);
    this.#listLiveSteps();
    this.#deviations = this.#deviationsOf(this.neighbours);
  }

  /** Fills `scores`, and counts those steps in `byWindow` by the length of their window. */
  scoreLiveSteps(byWindow: Float64Array): void {
    const { live, scores } = this;
    for (let index = 0; index < this.liveCount; index++) {
      scores[index] = this.z(live[index]);
      byWindow[this.window]++;
      if (this.sum > this.fullest) this.fullest = this.sum;
    }
  }

  /** Gi* of the current place at step t. NaN if its neighbourhood is the whole cube. */
  z(t: number): number {
    if (this.#isCyclic) return this.#cyclicZ(t);
    const sums = this.stepSums;
    const first = t > this.#before ? t - this.#before : 0;
    const end = t + this.#after < sums.length ? t + this.#after + 1 : sums.length;
    let sum = 0;
    for (let step = first; step < end; step++) sum += sums[step];
    this.sum = sum;
    this.window = end - first;
    return giStar(sum, this.neighbours * this.window, this.#cube.moments, this.#deviations[this.window]);
  }

  #cyclicZ(t: number): number {
    const sums = this.stepSums;
    this.window = this.#before + 1 + this.#after;
    // Windows that hold the same steps add them in the same order, so that they tie.
    const first = this.window === sums.length ? 0 : t - this.#before + sums.length;
    let sum = 0;
    for (let step = first; step < first + this.window; step++) sum += sums[step % sums.length];
    this.sum = sum;
    return giStar(sum, this.neighbours * this.window, this.#cube.moments, this.#deviations[this.window]);
  }

  /** Gi* of any neighbourhood of this shape that holds no event. */
  emptyZ(neighbours: number, windowLength: number): number {
    return giStar(0, neighbours * windowLength, this.#cube.moments);
  }

  readonly #addNeighbour = (x: number, y: number): void => {
    const { occupied, starts, steps, values } = this.#share;
    const place = occupied.find(x, y);
    if (place >= 0 || !this.#occupiedOnly) this.neighbours++;
    if (place < 0) return;
    const sums = this.stepSums;
    const bits = this.#bits;
    for (let cell = starts[place], end = starts[place + 1]; cell < end; cell++) {
      const t = steps[cell];
      sums[t] += values[cell];
      bits[t >> 5] |= 1 << t;
    }
  };

  #setOwn(place: number): void {
    const { starts, steps, values } = this.#share;
    if (this.#own >= 0) {
      for (let cell = starts[this.#own]; cell < starts[this.#own + 1]; cell++) this.values[steps[cell]] = 0;
    }
    this.#own = place;
    this.total = 0;
    if (place < 0) return;
    for (let cell = starts[place]; cell < starts[place + 1]; cell++) {
      this.values[steps[cell]] = values[cell];
      this.total += values[cell];
    }
  }

  #listLiveSteps(): void {
    const { live } = this;
    const bits = this.#bits;
    // An event near one end of a cycle reaches the steps near the other.
    if (this.#isCyclic && bits.some((word) => word !== 0)) for (const t of [0, live.length - 1]) bits[t >> 5] |= 1 << t;
    let count = 0;
    let next = 0;
    for (let word = 0; word < bits.length; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
        const t = word * 32 + 31 - Math.clz32(rest & -rest);
        const last = Math.min(t + this.#before, live.length - 1);
        for (next = Math.max(next, t - this.#after); next <= last; next++) live[count++] = next;
      }
      bits[word] = 0;
    }
    this.liveCount = count;
  }

  #deviationsOf(neighbours: number): Float64Array {
    let deviations = this.#deviationsFor.get(neighbours);
    if (!deviations) {
      deviations = new Float64Array(this.#before + this.#after + 2);
      for (const { length } of this.windows)
        deviations[length] = blockDeviation(neighbours * length, this.#cube.moments);
      this.#deviationsFor.set(neighbours, deviations);
    }
    return deviations;
  }
}
