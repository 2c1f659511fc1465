import { viewOf } from "../../../util/bytes.ts";

/** With up to 7 bits to shift away, one 32-bit load holds a value of this many bits. */
const WIDEST_IN_ONE_LOAD = 25;

/** Reads Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indexes are stored. */
export class Runs {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #width: number;
  /** Where the next run's header is. */
  #next = 0;
  /** Values left in this run. */
  #left = 0;
  /** The value of a repeated run. Undefined in a packed one. */
  #repeated: number | undefined;
  /** Where a packed run's next value is. */
  #byte = 0;
  #bit = 0;

  /** `width` is the bits in a value. */
  constructor(bytes: Uint8Array, width: number) {
    if (!(width <= 32)) throw new Error("a page's values are too wide");
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#width = width;
  }

  /** Whether the next `count` values are one run of `value`. */
  repeats(value: number, count: number): boolean {
    if (this.#left === 0) this.#beginRun();
    return this.#repeated === value && this.#left >= count;
  }

  read(out: Uint8Array | Uint32Array, count: number): void {
    for (let done = 0; done < count; ) {
      if (this.#left === 0) this.#beginRun();
      const end = Math.min(count, done + this.#left);
      if (this.#repeated === undefined) this.#unpack(out, done, end);
      else out.fill(this.#repeated, done, end);
      this.#left -= end - done;
      done = end;
    }
  }

  #beginRun(): void {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.#view.getUint8(this.#next++);
      header |= (byte & 0x7f) << shift;
    }
    const length = header >>> 1;
    if (header & 1) {
      this.#repeated = undefined;
      this.#left = 8 * length;
      this.#byte = this.#next;
      this.#bit = 0;
      this.#next += length * this.#width;
    } else {
      this.#repeated = this.#valueAt(this.#next, 0);
      this.#left = length;
      this.#next += (this.#width + 7) >> 3;
    }
  }

  #unpack(out: Uint8Array | Uint32Array, from: number, to: number): void {
    const view = this.#view;
    const width = this.#width;
    const base = this.#byte;
    let bit = this.#bit;
    const lastLoad = base + Math.floor((bit + (to - from) * width) / 8);
    if (width <= WIDEST_IN_ONE_LOAD && lastLoad + 4 <= this.#bytes.length) {
      const mask = (1 << width) - 1;
      for (let i = from; i < to; i++, bit += width) {
        out[i] = (view.getInt32(base + (bit >>> 3), true) >> (bit & 7)) & mask;
      }
    } else {
      for (let i = from; i < to; i++, bit += width) out[i] = this.#valueAt(base + (bit >>> 3), bit & 7);
    }
    this.#byte = base + (bit >>> 3);
    this.#bit = bit & 7;
  }

  /** A byte at a time, for wide values and for those at the very end. */
  #valueAt(byte: number, bit: number): number {
    let value = 0;
    for (let at = byte, shift = -bit; shift < this.#width; at++, shift += 8) {
      const bits = this.#view.getUint8(at);
      value |= shift < 0 ? bits >> -shift : bits << shift;
    }
    return (this.#width < 32 ? value & ~(-1 << this.#width) : value) >>> 0;
  }
}
