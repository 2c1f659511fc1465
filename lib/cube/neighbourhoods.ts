import type { Block } from "../analysis.ts";
import type { SumCounts } from "../stats/significance.ts";
import { bytesOf, viewAs } from "../util/bytes.ts";
import { Tally } from "../util/tally.ts";

/** Counts neighbourhoods by their size and their sum, which is all that a p depends on. */
export class Neighbourhoods {
  readonly #bySize = new Map<number, Tally>();

  /** Adds up blocks that hold `bytes`. The sizes come in order. */
  static async merge(blocks: AsyncIterable<Block>): Promise<SumCounts[]> {
    const all = new Neighbourhoods();
    for await (const { bytes } of blocks) {
      const numbers = viewAs(Float64Array, bytes);
      for (let at = 0; at < numbers.length; at += 2 + numbers[at + 1]) {
        all.ofSize(numbers[at]).addPairs(numbers.subarray(at + 2, at + 2 + numbers[at + 1]));
      }
    }
    return Array.from(all.#bySize, ([size, tally]) => {
      const { keys, totals } = tally.entries();
      return { size, sums: keys, counts: totals };
    }).sort((a, b) => a.size - b.size);
  }

  /** The count of each sum. */
  ofSize(size: number): Tally {
    let tally = this.#bySize.get(size);
    if (!tally) {
      tally = new Tally();
      this.#bySize.set(size, tally);
    }
    return tally;
  }

  /** For each size: the size, the length of its tally's pairs, and those. */
  bytes(): Uint8Array {
    return Buffer.concat(
      [...this.#bySize].flatMap(([size, tally]) => [Float64Array.of(size, 2 * tally.size), tally.pairs()].map(bytesOf)),
    );
  }
}
