import { viewAs } from "./bytes.ts";

const asDouble = new Float64Array(1);
const asWords = new Int32Array(asDouble.buffer);

export interface TallyEntries {
  /** Distinct and rising. */
  keys: Float64Array;
  totals: Float64Array;
}

/** A total for each number. It does a Map's job several times faster, and without its cap of 16 million keys. */
export class Tally {
  size = 0;
  /** Key and total in turn, with open addressing. A free slot's key is NaN. */
  #slots = new Float64Array(2 * 64).fill(Number.NaN);

  /** Adds up blocks that hold `pairs`. */
  static async merge(blocks: AsyncIterable<{ bytes: Uint8Array }>): Promise<Tally> {
    const tally = new Tally();
    for await (const { bytes } of blocks) tally.addPairs(viewAs(Float64Array, bytes));
    return tally;
  }

  add(key: number, amount: number): void {
    const slots = this.#slots;
    const slot = this.#find(key);
    if (slots[slot] === key) {
      slots[slot + 1] += amount;
      return;
    }
    slots[slot] = key;
    slots[slot + 1] = amount;
    if (++this.size * 4 > slots.length) this.#grow();
  }

  /** 0 for a key that was never added. */
  get(key: number): number {
    const slot = this.#find(key);
    return this.#slots[slot] === key ? this.#slots[slot + 1] : 0;
  }

  entries(): TallyEntries {
    const keys = new Float64Array(this.size);
    for (let slot = 0, count = 0; count < keys.length; slot += 2) {
      if (!Number.isNaN(this.#slots[slot])) keys[count++] = this.#slots[slot];
    }
    return { keys: keys.sort(), totals: keys.map((key) => this.get(key)) };
  }

  /** Key and total in turn, in no order. */
  pairs(): Float64Array {
    const slots = this.#slots;
    const pairs = new Float64Array(2 * this.size);
    for (let slot = 0, at = 0; at < pairs.length; slot += 2) {
      if (Number.isNaN(slots[slot])) continue;
      pairs[at++] = slots[slot];
      pairs[at++] = slots[slot + 1];
    }
    return pairs;
  }

  addPairs(pairs: Float64Array): void {
    for (let index = 0; index < pairs.length; index += 2) {
      if (!Number.isNaN(pairs[index])) this.add(pairs[index], pairs[index + 1]);
    }
  }

  #find(key: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    asDouble[0] = key + 0; // −0 and 0 are one key.
    let hash = Math.imul(asWords[0] ^ Math.imul(asWords[1], 0x9e37_79b1) ^ (asWords[1] >>> 15), 0x85eb_ca6b);
    // The size is mixed in, or copying one tally into a smaller one in slot order would pile up in one place.
    hash = Math.imul(hash ^ (hash >>> 16) ^ mask, 0xc2b2_ae35);
    let slot = (hash >>> Math.clz32(mask)) & mask;
    while (slots[slot] !== key && !Number.isNaN(slots[slot])) slot = (slot + 2) & mask;
    return slot;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Float64Array(old.length * 2).fill(Number.NaN);
    this.size = 0;
    this.addPairs(old);
  }
}
