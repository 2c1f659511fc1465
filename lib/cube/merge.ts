/**
 * Merges mappers' records of the same cell. It sorts a bucket's records by place and then adds up each place's series in
 * an array. Both stay in the processor's cache, where a hash table of cells would not.
 */

import type { Block } from "../analysis.ts";
import { InputError } from "../errors.ts";
import { lengthOf } from "../grids/grid.ts";
import { clamp } from "../util/numbers.ts";
import { Cells, EVENTS, T, X, Y } from "./cells.ts";
import type { Extent } from "./job.ts";
import { PlaceNumbers } from "./place-numbers.ts";

/** Blocks wait until they take this many times the memory of what has been merged, which is then merged again. */
const WAITING = { times: 8, leastBytes: 8e6, mostBytes: 32e6 };

export class Merger {
  readonly #extent: Extent;
  readonly #weighted: boolean;
  readonly #onStray: (cells: Cells, at: number) => void;
  /** For each step, the record that was last given to it, by whichever place. */
  readonly #recordOf: Int32Array;
  readonly #places: PlaceNumbers;
  #sorted: Cells;

  /** `onStray` is given each record that lies outside the extent, which is left out. */
  constructor(extent: Extent, weighted: boolean, onStray: (cells: Cells, at: number) => void) {
    this.#extent = extent;
    this.#weighted = weighted;
    this.#onStray = onStray;
    this.#recordOf = new Int32Array(lengthOf(extent.t));
    this.#places = new PlaceNumbers(extent);
    this.#sorted = Cells.allocate(0, weighted);
  }

  /** Each bucket's cells, with those of a place together. */
  async *merge(blocks: AsyncIterable<Block> | Block[]): AsyncGenerator<Cells> {
    const buckets = new Map<number, Cells[]>();
    let room = WAITING.leastBytes;
    for await (const { section, bytes } of blocks) {
      if (room < 0) room = this.#makeRoom(buckets);
      if (!buckets.has(section)) buckets.set(section, []);
      buckets.get(section)?.push(new Cells(bytes, this.#weighted));
      room -= bytes.length;
    }
    for (const waiting of buckets.values()) yield this.#mergeBucket(waiting);
  }

  #makeRoom(buckets: Map<number, Cells[]>): number {
    let bytes = 0;
    for (const [bucket, waiting] of buckets) {
      const merged = this.#mergeBucket(waiting).bytes().slice();
      buckets.set(bucket, [new Cells(merged, this.#weighted)]);
      bytes += merged.length;
    }
    return clamp(WAITING.times * bytes, WAITING.leastBytes, WAITING.mostBytes);
  }

  /** The result lasts until the next call. */
  #mergeBucket(blocks: Cells[]): Cells {
    this.#places.clear();
    const sizes: number[] = [];
    const numbered = blocks.map((cells) => this.#numberPlaces(cells, sizes));
    let words = 0;
    const ends = Int32Array.from(sizes, (size) => {
      words += size;
      return words - size;
    });
    if (this.#sorted.words.length < words) this.#sorted = Cells.allocate(words / blocks[0].stride, this.#weighted);
    for (const [index, cells] of blocks.entries()) deal(cells, numbered[index], this.#sorted, ends);
    return new Cells(this.#sorted.bytes(0, this.#addUp(ends)), this.#weighted);
  }

  /** The number of each record's place, or −1 for a stray. Adds the records' words to their places' `sizes`. */
  #numberPlaces(cells: Cells, sizes: number[]): Int32Array {
    const { words, stride } = cells;
    const { x: columns, y: rows, t: steps } = this.#extent;
    const places = new Int32Array(words.length / stride);
    for (let cell = 0, at = 0, place = -1; at < words.length; cell++, at += stride) {
      const x = words[at + X];
      const y = words[at + Y];
      const t = words[at + T];
      if (x < columns[0] || x > columns[1] || y < rows[0] || y > rows[1] || t < steps[0] || t > steps[1]) {
        this.#onStray(cells, at);
        place = -1;
      } else {
        if (place < 0 || cells.beginsPlace(at)) place = this.#places.meet(x, y);
        if (place === sizes.length) sizes.push(0);
        sizes[place] += stride;
      }
      places[cell] = place;
    }
    return places;
  }

  /** Moves each cell's first record to the front, and adds the later ones to it. Returns where those end. */
  #addUp(ends: Int32Array): number {
    const cells = this.#sorted;
    const { words, stride } = cells;
    const recordOf = this.#recordOf;
    const firstStep = this.#extent.t[0];
    let kept = 0;
    for (let place = 0, at = 0; place < ends.length; place++) {
      for (const start = kept, end = ends[place]; at < end; at += stride) {
        const t = words[at + T];
        const into = recordOf[t - firstStep];
        if (into >= start && into < kept && words[into + T] === t) {
          words[into + EVENTS] += words[at + EVENTS];
          if (words[into + EVENTS] >>> 0 < words[at + EVENTS] >>> 0) throw overfullError();
          if (cells.weighted) cells.addWeightOf(into, at);
        } else {
          cells.copy(at, cells, kept);
          recordOf[t - firstStep] = kept;
          kept += stride;
        }
      }
    }
    return kept;
  }
}

/** Copies each record to `next` of its place, and moves that on. */
function deal(cells: Cells, places: Int32Array, sorted: Cells, next: Int32Array): void {
  const { stride } = cells;
  for (let cell = 0; cell < places.length; cell++) {
    const place = places[cell];
    if (place < 0) continue;
    cells.copy(cell * stride, sorted, next[place]);
    next[place] += stride;
  }
}

function overfullError(): InputError {
  return new InputError("A cell holds more than 4 billion events.", "Use a smaller --cell or --step.");
}
