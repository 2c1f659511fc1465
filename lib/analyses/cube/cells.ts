/**
 * Occupied cells as records, in memory and in the shuffle alike: x, y, t and the number of events as 32-bit words.
 * With weights two doubles follow, the sum and its rounding error, so that the order of the rows leaves no trace.
 */
import { roundingError } from "../../stats/exact-sum.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";

export const X = 0;
export const Y = 1;
export const T = 2;
export const EVENTS = 3;

/** Of a record without weights. */
export const CELL_BYTES = 16;

export class Cells {
  readonly weighted: boolean;
  /** Words in a record. A record is named by the index of its first. */
  readonly stride: 4 | 8;
  readonly words: Int32Array;
  readonly sums: Float64Array;

  constructor(bytes: Uint8Array, weighted: boolean) {
    this.weighted = weighted;
    this.stride = weighted ? 8 : 4;
    this.words = viewAs(Int32Array, bytes);
    this.sums = viewAs(Float64Array, bytes);
  }

  static allocate(count: number, weighted: boolean): Cells {
    return new Cells(new Uint8Array(count * CELL_BYTES * (weighted ? 2 : 1)), weighted);
  }

  events(at: number): number {
    return this.words[at + EVENTS] >>> 0;
  }

  value(at: number): number {
    return this.weighted ? this.sums[at / 2 + 2] + this.sums[at / 2 + 3] : this.events(at);
  }

  /** Whether a record's place differs from that of the one before it. */
  beginsPlace(at: number): boolean {
    const { words, stride } = this;
    return at === 0 || words[at + X] !== words[at - stride + X] || words[at + Y] !== words[at - stride + Y];
  }

  addWeight(at: number, weight: number): void {
    const { sums } = this;
    const index = at / 2 + 2;
    const total = sums[index] + weight;
    sums[index + 1] += roundingError(sums[index], weight, total);
    sums[index] = total;
  }

  /** Adds the weight of the record at `other`. */
  addWeightOf(at: number, other: number): void {
    this.addWeight(at, this.sums[other / 2 + 2]);
    this.addWeight(at, this.sums[other / 2 + 3]);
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
}
