import { takeTurn } from "../util/interruption.ts";
import { sum } from "../util/numbers.ts";
import type { TallyEntries } from "../util/tally.ts";
import type { Moments } from "./gi-star.ts";
import type { Test } from "./inference.ts";

/** How many neighbourhoods of one size have each sum. Sums that cannot be significant may be left out. */
export interface SumCounts {
  size: number;
  /** Distinct and rising. */
  sums: Float64Array;
  counts: Float64Array;
}

/** Neighbourhoods of `size` cells are significant from `sum` upwards (`side` 1) or downwards (−1). */
export interface Cutoff {
  size: number;
  side: 1 | -1;
  sum: number;
}

export const CONFIDENCES = [99, 95, 90] as const;

/** Which of a cube's cells are significant. */
export class Significance {
  readonly #cells: number;
  readonly #corrected: boolean;
  /** The tails that are corrected together. */
  readonly #families: Tail[][];

  constructor(test: Test, sizes: SumCounts[], { n, mean }: Moments, correction: "fdr" | "none") {
    this.#cells = n;
    this.#corrected = correction === "fdr";
    const sides = ([1, -1] as const).map((side) => sizes.map((counts) => new Tail(test, counts, mean, side)));
    this.#families = test.sidesApart ? sides : [sides.flat()];
  }

  /**
   * Benjamini–Hochberg takes the largest k for which the k-th smallest p is at most alpha·k/n. From k = n, it is reached
   * by counting the cells within the limit until their number stands still. With no correction the limit is alpha.
   */
  async cutoffs(alpha: number): Promise<Cutoff[]> {
    const cutoffs: Cutoff[] = [];
    for (const tails of this.#families) {
      const taken = tails.map(({ length }) => length);
      for (let rank = this.#cells; ; ) {
        const limit = (alpha * rank) / this.#cells;
        for (const [index, tail] of tails.entries()) taken[index] = await tail.within(limit, taken[index]);
        const within = sum(tails.map((tail, index) => tail.cellsIn(taken[index])));
        if (within >= rank || !this.#corrected) break;
        rank = within;
      }
      for (const [index, tail] of tails.entries()) if (taken[index] > 0) cutoffs.push(tail.cutoff(taken[index]));
    }
    return cutoffs;
  }

  /** Gives a neighbourhood 99, 95, 90 or 0, and negative for a cold one. */
  async confidences(): Promise<(sum: number, size: number) => number> {
    const judges: Judge[] = [];
    for (const level of CONFIDENCES) judges.push(judgeBy(await this.cutoffs(alphaOf(level))));
    return (sum, size) => {
      for (let index = 0; index < judges.length; index++) {
        const side = judges[index](sum, size);
        if (side !== 0) return side * CONFIDENCES[index];
      }
      return 0;
    };
  }
}

/** Benjamini–Hochberg: the largest p that is significant among so many `tests`, or −1 if none is. `ps` counts at least those up to `alpha`. */
export function largestSignificant(ps: TallyEntries, tests: number, alpha: number): number {
  let [rank, largest] = [0, -1];
  for (const [index, p] of ps.keys.entries()) {
    rank += ps.totals[index];
    if (p <= (alpha * rank) / tests) largest = p;
  }
  return largest;
}

export function alphaOf(confidence: number): number {
  return (100 - confidence) / 100;
}

/** 1 for a hot neighbourhood, −1 for a cold one, and otherwise 0. */
export type Judge = (sum: number, size: number) => number;

export function judgeBy(cutoffs: Cutoff[]): Judge {
  const [hot, cold] = [1, -1].map(
    (wanted) => new Map(cutoffs.filter(({ side }) => side === wanted).map(({ size, sum }) => [size, sum])),
  );
  return (sum, size) => (sum >= (hot.get(size) ?? Number.NaN) ? 1 : sum <= (cold.get(size) ?? Number.NaN) ? -1 : 0);
}

/** The sums of one size on one side of the mean, the most extreme first. Their p rises, so few need working out. */
class Tail {
  readonly length: number;
  readonly #test: Test;
  readonly #size: number;
  readonly #side: 1 | -1;
  readonly #sums: Float64Array;
  /** How many cells have each sum or a more extreme one. */
  readonly #cells: Float64Array;
  readonly #known = new Map<number, number>();

  constructor(test: Test, { size, sums, counts }: SumCounts, mean: number, side: 1 | -1) {
    const [extreme, cells] = [new Float64Array(sums.length), new Float64Array(sums.length)];
    let length = 0;
    for (let at = side > 0 ? sums.length - 1 : 0, total = 0; side * (sums[at] - mean * size) > 0; at -= side) {
      if (counts[at] <= 0) continue;
      total += counts[at];
      extreme[length] = sums[at];
      cells[length++] = total;
    }
    this.#sums = extreme;
    this.#cells = cells;
    this.length = length;
    this.#test = test;
    this.#size = size;
    this.#side = side;
  }

  /** How many of the first `most` sums have a p of at most `limit`. */
  async within(limit: number, most: number): Promise<number> {
    let [low, high] = [0, most];
    for (let next = high; low < high; next = Math.ceil((low + high) / 2)) {
      // A permutation's p may take many convolutions.
      if (!this.#known.has(next - 1)) await takeTurn();
      if (this.#p(next - 1) <= limit) low = next;
      else high = next - 1;
    }
    return low;
  }

  cellsIn(sums: number): number {
    return sums > 0 ? this.#cells[sums - 1] : 0;
  }

  cutoff(sums: number): Cutoff {
    return { size: this.#size, side: this.#side, sum: this.#sums[sums - 1] };
  }

  #p(index: number): number {
    const p = this.#known.get(index) ?? this.#test.p(this.#sums[index], this.#size);
    this.#known.set(index, p);
    return p;
  }
}
