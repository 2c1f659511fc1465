import type { Block } from "../analysis.ts";
import { viewAs } from "../util/bytes.ts";
import { takeTurn } from "../util/interruption.ts";
import { indexes } from "../util/numbers.ts";
import { recordStarts, sortInTurns } from "../util/sorting.ts";

/** A record is seven doubles: the score, x, y and t, and then a value and its neighbourhood's sum and size. */
export const RANKED = 7;

export function eachRanked<T>(records: Float64Array, map: (record: Float64Array) => T): T[] {
  return indexes(records.length / RANKED).map((index) => map(records.subarray(index * RANKED, (index + 1) * RANKED)));
}

/** Keeps the `limit` highest scores. Equal ones rank by x, then y, then t. */
export class Ranking {
  readonly #limit: number;
  #records = new Float64Array(RANKED * 64);
  #used = 0;
  /** The last record that is known to be needed for the first `limit`. Nothing after it can rank. */
  readonly #bar = Float64Array.of(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY, 0, 0);

  constructor(limit: number) {
    this.#limit = limit;
    if (limit === 0) this.#bar.set([Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]);
  }

  /** It runs on the main thread, so it sorts in turns. */
  static async merge(limit: number, blocks: AsyncIterable<Block>): Promise<Float64Array> {
    const ranking = new Ranking(limit);
    const sorted = async (): Promise<Float64Array> =>
      ranking.#first(await sortInTurns(ranking.#starts(), ranking.#order()));
    for await (const { bytes } of blocks) {
      const records = viewAs(Float64Array, bytes);
      for (let at = 0; at < records.length; at += RANKED) {
        if (!ranking.mayTake(records[at], records[at + 1], records[at + 2], records[at + 3])) continue;
        if (ranking.#isDueToDrop()) ranking.#keepOnly(await sorted());
        ranking.#add(records.subarray(at, at + RANKED));
        if (at % 2 ** 14 === 0) await takeTurn();
      }
    }
    return sorted();
  }

  /** False only if the cell cannot rank. A score of NaN never does. */
  mayTake(score: number, x: number, y: number, t: number): boolean {
    const bar = this.#bar;
    return score > bar[0] || (score === bar[0] && (x - bar[1] || y - bar[2] || t - bar[3]) < 0);
  }

  offer(score: number, x: number, y: number, t: number, value: number, sum = 0, size = 0): void {
    if (this.mayTake(score, x, y, t)) this.#add([score, x, y, t, value, sum, size]);
  }

  /** In order of rank. */
  records(): Float64Array {
    return this.#first(this.#starts().sort(this.#order()));
  }

  #starts(): Uint32Array {
    return recordStarts(this.#used, RANKED);
  }

  #order(): (a: number, b: number) => number {
    const records = this.#records;
    return (a, b) =>
      records[b] - records[a] ||
      records[a + 1] - records[b + 1] ||
      records[a + 2] - records[b + 2] ||
      records[a + 3] - records[b + 3];
  }

  /** The records at the first `limit` of `starts`. */
  #first(starts: Uint32Array): Float64Array {
    const records = this.#records;
    const first = new Float64Array(Math.min(starts.length, this.#limit) * RANKED);
    for (let index = 0, at = 0; at < first.length; index++) {
      for (let field = 0; field < RANKED; field++) first[at++] = records[starts[index] + field];
    }
    return first;
  }

  #add(record: ArrayLike<number>): void {
    if (this.#isDueToDrop()) this.#keepOnly(this.records());
    if (this.#used === this.#records.length) {
      const larger = new Float64Array(2 * this.#used);
      larger.set(this.#records);
      this.#records = larger;
    }
    this.#records.set(record, this.#used);
    this.#used += RANKED;
  }

  #isDueToDrop(): boolean {
    return this.#used === this.#records.length && this.#used >= 2 * this.#limit * RANKED;
  }

  #keepOnly(best: Float64Array): void {
    this.#records.set(best);
    this.#used = best.length;
    this.#bar.set(best.subarray(-RANKED).subarray(0, this.#bar.length));
  }
}
