import { viewAs } from "../../util/bytes.ts";
import type { Block } from "../analysis.ts";

/** A record is seven doubles: the score, x, y and t, and then a value and its neighbourhood's sum and size. */
export const RANKED = 7;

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

  static async merge(limit: number, blocks: AsyncIterable<Block>): Promise<Float64Array> {
    const ranking = new Ranking(limit);
    for await (const { bytes } of blocks) {
      const records = viewAs(Float64Array, bytes);
      for (let at = 0; at < records.length; at += RANKED) {
        if (ranking.mayTake(records[at], records[at + 1], records[at + 2], records[at + 3])) {
          ranking.#add(records.subarray(at, at + RANKED));
        }
      }
    }
    return ranking.records();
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
    const records = this.#records;
    const order = Uint32Array.from({ length: this.#used / RANKED }, (_, index) => index * RANKED);
    order.sort(
      (a, b) =>
        records[b] - records[a] ||
        records[a + 1] - records[b + 1] ||
        records[a + 2] - records[b + 2] ||
        records[a + 3] - records[b + 3],
    );
    const sorted = new Float64Array(Math.min(order.length, this.#limit) * RANKED);
    for (let index = 0; index < sorted.length; index++) {
      sorted[index] = records[order[Math.floor(index / RANKED)] + (index % RANKED)];
    }
    return sorted;
  }

  #add(record: ArrayLike<number>): void {
    if (this.#used === this.#records.length) this.#makeRoom();
    this.#records.set(record, this.#used);
    this.#used += RANKED;
  }

  #makeRoom(): void {
    if (this.#used >= 2 * this.#limit * RANKED) {
      const best = this.records();
      this.#records.set(best);
      this.#used = best.length;
      this.#bar.set(best.subarray(-RANKED).subarray(0, this.#bar.length));
    } else {
      const larger = new Float64Array(2 * this.#used);
      larger.set(this.#records);
      this.#records = larger;
    }
  }
}
