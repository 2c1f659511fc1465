/**
 * Occupied cells as records, in memory and in the shuffle alike: x, y, t and the number of events as 32-bit words.
 * With weights two doubles follow, the sum and its rounding error, so that the order of the rows leaves no trace.
 */
import { InputError } from "../../errors.ts";
import { roundingError } from "../../stats/exact-sum.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";

export const X = 0;
export const Y = 1;
export const T = 2;
export const EVENTS = 3;

export class Cells {
  /** Words in a record. A record is named by the index of its first. */
  readonly stride: 4 | 8;
  readonly words: Int32Array;
  readonly sums: Float64Array;

  constructor(bytes: Uint8Array, weighted: boolean) {
    this.stride = weighted ? 8 : 4;
    this.words = viewAs(Int32Array, bytes);
    this.sums = viewAs(Float64Array, bytes);
  }

  static allocate(count: number, weighted: boolean): Cells {
    return new Cells(new Uint8Array(count * (weighted ? 32 : 16)), weighted);
  }

  events(at: number): number {
    return this.words[at + EVENTS] >>> 0;
  }

  value(at: number): number {
    return this.stride === 4 ? this.events(at) : this.sums[at / 2 + 2] + this.sums[at / 2 + 3];
  }

  addWeight(at: number, weight: number): void {
    const { sums } = this;
    const index = at / 2 + 2;
    const total = sums[index] + weight;
    sums[index + 1] += roundingError(sums[index], weight, total);
    sums[index] = total;
  }

  copy(at: number, to: Cells, toAt: number): void {
    for (let word = 0; word < this.stride; word++) to.words[toAt + word] = this.words[at + word];
  }

  bytes(from: number, to: number): Uint8Array {
    return bytesOf(this.words.subarray(from, to));
  }
}

/** A hash table of cells. A record with no events is a free slot. */
export class CellTable {
  size = 0;
  cells: Cells;
  /** Differs between tables, or filling one in the order of another's slots would pile up in one place. */
  readonly #seed: number;

  constructor({ weighted, seed }: { weighted: boolean; seed: number }) {
    this.cells = Cells.allocate(64, weighted);
    this.#seed = Math.imul(seed * 2 + 1, 0x9e37_79b1);
  }

  /** Makes sure that `more` new cells fit, so that loops over `add` need not check. */
  reserve(more: number): void {
    const old = this.cells;
    const { words, stride } = old;
    let capacity = words.length / stride;
    if (this.size * 2 <= capacity && this.size + more < capacity * 0.8) return;
    do capacity *= 2;
    while (this.size + more >= capacity * 0.8);
    this.cells = Cells.allocate(capacity, stride === 8);
    for (let at = 0; at < words.length; at += stride) {
      if (words[at + EVENTS] !== 0) old.copy(at, this.cells, this.#find(words[at + X], words[at + Y], words[at + T]));
    }
  }

  /** Counts events in a cell, and returns its record. */
  add(x: number, y: number, t: number, events: number): number {
    const { words } = this.cells;
    const at = this.#find(x, y, t);
    if (words[at + EVENTS] === 0) {
      words[at + X] = x;
      words[at + Y] = y;
      words[at + T] = t;
      this.size++;
    }
    words[at + EVENTS] += events;
    return at;
  }

  /** Brings the slots of `count` cells into the processor's cache, many at once, where `add` would wait for each. */
  prefetch(xs: Int32Array, ys: Int32Array, ts: Int32Array, count: number): number {
    const { words, stride } = this.cells;
    const mask = (words.length - stride) | 0;
    const seed = this.#seed | 0;
    let seen = 0;
    for (let cell = 0; cell < count; cell++) seen |= words[homeOf(xs[cell], ys[cell], ts[cell], seed, mask)];
    // It means nothing, but loads that go unused are optimized away.
    return seen;
  }

  /** Adds the record at `at` of `from`. */
  merge(from: Cells, at: number): void {
    const { words } = from;
    const into = this.add(words[at + X], words[at + Y], words[at + T], words[at + EVENTS]);
    if (this.cells.events(into) < from.events(at)) {
      throw new InputError("A cell holds more than 4 billion events.", "Use a smaller --cell or --step.");
    }
    if (from.stride === 4) return;
    this.cells.addWeight(into, from.sums[at / 2 + 2]);
    this.cells.addWeight(into, from.sums[at / 2 + 3]);
  }

  clear(): void {
    this.cells.words.fill(0);
    this.size = 0;
  }

  #find(x: number, y: number, t: number): number {
    const { words, stride } = this.cells;
    const mask = words.length - stride;
    let at = homeOf(x, y, t, this.#seed, mask);
    while (words[at + EVENTS] !== 0 && ((words[at + X] ^ x) | (words[at + Y] ^ y) | (words[at + T] ^ t)) !== 0) {
      at = (at + stride) & mask;
    }
    return at;
  }
}

/** The first slot to try. */
function homeOf(x: number, y: number, t: number, seed: number, mask: number): number {
  const mixed = Math.imul(x, 0x85eb_ca6b) ^ Math.imul(y, 0xc2b2_ae35) ^ Math.imul(t, 0x27d4_eb2f);
  return (Math.imul(mixed ^ (mixed >>> 15), seed) >>> Math.clz32(mask)) & mask;
}
