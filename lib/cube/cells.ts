/**
 * Occupied cells as records, in memory and in the shuffle alike: x, y, t and the number of events as 32-bit words.
 * With weights four doubles follow: the sum of the weights and that of their squares, each with its rounding error, so
 * that the order of the rows leaves no trace.
 */
import { roundingError } from "../stats/exact-sum.ts";
import { bytesOf, viewAs } from "../util/bytes.ts";

export const X = 0;
export const Y = 1;
export const T = 2;
export const EVENTS = 3;

/** Of a record without weights. */
export const CELL_BYTES = 16;

/** Among a record's doubles. */
const WEIGHTS = 2;
const SQUARES = 4;

export class Cells {
  readonly weighted: boolean;
  /** Words in a record. A record is named by the index of its first. */
  readonly stride: 4 | 12;
  readonly words: Int32Array;
  readonly sums: Float64Array;

  constructor(bytes: Uint8Array, weighted: boolean) {
    this.weighted = weighted;
    this.stride = weighted ? 12 : 4;
    this.words = viewAs(Int32Array, bytes);
    this.sums = viewAs(Float64Array, bytes);
  }

  static allocate(count: number, weighted: boolean): Cells {
    return new Cells(new Uint8Array(count * CELL_BYTES * (weighted ? 3 : 1)), weighted);
  }

  events(at: number): number {
    return this.words[at + EVENTS] >>> 0;
  }

  value(at: number): number {
    return this.weighted ? this.#total(at / 2 + WEIGHTS) : this.events(at);
  }

  /** The sum of the squares of a record's weights. NaN if any weight is negative. */
  weightSquares(at: number): number {
    return this.#total(at / 2 + SQUARES);
  }

  /** Whether a record's place differs from that of the one before it. */
  beginsPlace(at: number): boolean {
    const { words, stride } = this;
    return at === 0 || words[at + X] !== words[at - stride + X] || words[at + Y] !== words[at - stride + Y];
  }

  addWeight(at: number, weight: number): void {
    this.#add(at / 2 + WEIGHTS, weight);
    this.#add(at / 2 + SQUARES, weight < 0 ? Number.NaN : weight * weight);
  }

  /** Adds the weights of the record at `other`. */
  addWeightOf(at: number, other: number): void {
    for (let field = WEIGHTS; field <= SQUARES; field += 2) {
      this.#add(at / 2 + field, this.sums[other / 2 + field]);
      this.#add(at / 2 + field, this.sums[other / 2 + field + 1]);
    }
  }

  copy(at: number, { words: to }: Cells, toAt: number): void {
    const { words } = this;
    to[toAt + X] = words[at + X];
    to[toAt + Y] = words[at + Y];
    to[toAt + T] = words[at + T];
    to[toAt + EVENTS] = words[at + EVENTS];
    for (let word = 4; word < this.stride; word++) to[toAt + word] = words[at + word];
  }

  bytes(from = 0, to = this.words.length): Uint8Array {
    return bytesOf(this.words.subarray(from, to));
  }

  #add(index: number, term: number): void {
    const { sums } = this;
    const total = sums[index] + term;
    sums[index + 1] += roundingError(sums[index], term, total);
    sums[index] = total;
  }

  #total(index: number): number {
    return this.sums[index] + this.sums[index + 1];
  }
}
