/** The two ways in which a mapper holds events: merged by cell, or just listed. */
import { Cells, EVENTS, T, X, Y } from "./cells.ts";

export interface Counter {
  /** The records, of which `size` have events. */
  readonly cells: Cells;
  readonly size: number;
  /** Gets ready for up to `count` events in these cells, so that loops over `add` need not check for room. */
  expect(xs: Int32Array, ys: Int32Array, ts: Int32Array, count: number): unknown;
  /** Counts an event, and returns its record. */
  add(x: number, y: number, t: number): number;
  clear(): void;
}

/** A hash table. A record with no events is a free slot. */
export class CellTable implements Counter {
  size = 0;
  cells: Cells;
  /** The number of slots, a power of two, less 1. */
  #mask = 2047;

  constructor(weighted: boolean) {
    this.cells = Cells.allocate(this.#mask + 1, weighted);
  }

  /** Also brings the slots into the processor's cache, many at once, where `add` would wait for each. */
  expect(xs: Int32Array, ys: Int32Array, ts: Int32Array, count: number): number {
    this.#reserve(count);
    const { words, stride } = this.cells;
    const mask = this.#mask;
    let seen = 0;
    for (let cell = 0; cell < count; cell++) seen |= words[stride * homeOf(xs[cell], ys[cell], ts[cell], mask)];
    // It means nothing, but loads that go unused are optimized away.
    return seen;
  }

  add(x: number, y: number, t: number): number {
    const { words } = this.cells;
    const at = this.#find(x, y, t);
    if (words[at + EVENTS]++ === 0) {
      words[at + X] = x;
      words[at + Y] = y;
      words[at + T] = t;
      this.size++;
    }
    return at;
  }

  clear(): void {
    this.cells.words.fill(0);
    this.size = 0;
  }

  #reserve(more: number): void {
    const old = this.cells;
    const { words, stride } = old;
    let capacity = this.#mask + 1;
    if (this.size * 2 <= capacity && this.size + more < capacity * 0.8) return;
    do capacity *= 2;
    while (this.size + more >= capacity * 0.8);
    this.cells = Cells.allocate(capacity, old.weighted);
    this.#mask = capacity - 1;
    for (let at = 0; at < words.length; at += stride) {
      if (words[at + EVENTS] !== 0) old.copy(at, this.cells, this.#find(words[at + X], words[at + Y], words[at + T]));
    }
  }

  #find(x: number, y: number, t: number): number {
    const { words, stride } = this.cells;
    let at = stride * homeOf(x, y, t, this.#mask);
    while (words[at + EVENTS] !== 0 && ((words[at + X] ^ x) | (words[at + Y] ^ y) | (words[at + T] ^ t)) !== 0) {
      at = at + stride < words.length ? at + stride : 0;
    }
    return at;
  }
}

/** The first slot to try. */
function homeOf(x: number, y: number, t: number, mask: number): number {
  const mixed = Math.imul(x, 0x85eb_ca6b) ^ Math.imul(y, 0xc2b2_ae35) ^ Math.imul(t, 0x27d4_eb2f);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x9e37_79b1) >>> Math.clz32(mask)) & mask;
}

/** A record for each event. Where few events share a cell, a table would save little and miss the cache for each. */
export class CellList implements Counter {
  size = 0;
  cells: Cells;

  constructor(weighted: boolean, capacity: number) {
    this.cells = Cells.allocate(capacity, weighted);
  }

  expect(_xs: Int32Array, _ys: Int32Array, _ts: Int32Array, count: number): void {
    const { words, stride } = this.cells;
    if ((this.size + count) * stride <= words.length) return;
    this.cells = Cells.allocate(this.size + 2 * count, this.cells.weighted);
    this.cells.words.set(words.subarray(0, this.size * stride));
  }

  add(x: number, y: number, t: number): number {
    const { words, stride } = this.cells;
    const at = this.size++ * stride;
    words[at + X] = x;
    words[at + Y] = y;
    words[at + T] = t;
    words[at + EVENTS] = 1;
    return at;
  }

  clear(): void {
    this.cells.words.fill(0, 0, this.size * this.cells.stride);
    this.size = 0;
  }
}
