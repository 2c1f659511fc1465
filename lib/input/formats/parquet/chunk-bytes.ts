/** A leaf column's stored bytes, fetched a window at a time, so that memory does not follow the size of a row group. */
import { coalesced, type Read, type Span } from "../../../store/coalesce.ts";
import { isS3 } from "../../../store/store.ts";
import { mapAhead } from "../../../util/concurrency.ts";
import { indexes } from "../../../util/numbers.ts";
import type { Chunk, ParquetFile, RowGroup } from "./footer.ts";
import type { Leaf } from "./schema.ts";

/** What to read of a file, and how eagerly. */
export interface Reading {
  name: string;
  read: Read;
  groups: RowGroup[];
  /** For each leaf: the bytes in a request, and how many are under way. One alone is made only when it is needed. */
  window: { bytes: number; count: number };
}

export function readingOf(file: ParquetFile, groups: RowGroup[], window: Reading["window"]): Reading {
  return { name: file.name, read: (...range) => file.store.read(file.object, ...range), groups, window };
}

/** The columns of a larger row group are far apart, and a request for all would hold much memory for long. */
const COALESCED_GROUP_BYTES = 2 ** 25;

/** For reading these leaves once through. On S3 the columns of small groups share requests. */
export function readerOf(file: ParquetFile, groups: RowGroup[], leaves: Leaf[]): Read {
  const small = isS3(file.object.location)
    ? groups.filter(({ start, end }) => end - start <= COALESCED_GROUP_BYTES)
    : [];
  const spans = small.flatMap(({ chunk }) => leaves.map(({ index }): Span => [chunk(index).start, chunk(index).end]));
  const read: Read = (...range) => file.store.read(file.object, ...range);
  return spans.length > 0 ? coalesced(read, spans) : read;
}

/** Gives `length` bytes of memory, of which the first `kept` are as they were in the last that it gave. */
export type Room = (length: number, kept: number) => Uint8Array;

export function roomOnHeap(): Room {
  let bytes = new Uint8Array(0);
  return (length, kept) => {
    if (bytes.length < length) {
      const old = bytes.subarray(0, kept);
      bytes = new Uint8Array(Math.max(length, 2 * kept));
      bytes.set(old);
    }
    return bytes.subarray(0, length);
  };
}

/** A page may be far longer, and a request that fails is made again whole. */
const LONGEST_READ_BYTES = 2 ** 22;

/** Goes through a leaf's chunks in turn. */
export class ChunkBytes {
  /** Of the chunk, in hand or not. */
  left = 0;
  readonly #reading: Reading;
  readonly #room: Room;
  readonly #ahead: AsyncIterator<Uint8Array> | undefined;
  /** What is in hand, as places in the room. `#at` lies beyond `#end` after skipping what was not. */
  #at = 0;
  #end = 0;
  /** Where in the file the chunk ends. */
  #chunkEnd = 0;

  constructor(reading: Reading, leaf: Leaf, room: Room) {
    const { groups, window, read } = reading;
    this.#reading = reading;
    this.#room = room;
    if (window.count === 1) return;
    const spans = groups.flatMap(({ chunk }) => spansOf(chunk(leaf.index), window.bytes));
    this.#ahead = mapAhead(spans, window.count, ([start, end]) => read(start, end));
  }

  async begin({ start, end }: Chunk): Promise<void> {
    this.skip(this.left);
    await this.#catchUp();
    [this.#at, this.#end, this.left, this.#chunkEnd] = [0, 0, end - start, end];
  }

  /** Whether the next `length` bytes are in hand, or all that are left. */
  has(length: number): boolean {
    return this.#end - this.#at >= Math.min(length, this.left);
  }

  /** Of the bytes in hand. It holds until the next fetch, or until the room moves. */
  peek(length: number): Uint8Array {
    return this.#room(this.#end, this.#end).subarray(this.#at, this.#at + length);
  }

  skip(length: number): void {
    this.#at += length;
    this.left -= length;
  }

  async fetch(length: number): Promise<void> {
    await this.#catchUp();
    this.#room(this.#end, this.#end).copyWithin(0, this.#at);
    [this.#at, this.#end] = [0, this.#end - this.#at];
    const { read, window } = this.#reading;
    const wanted = Math.min(this.left, Math.max(length, this.#end + window.bytes));
    while (!this.has(length)) {
      if (this.#ahead) {
        this.#append((await this.#ahead.next()).value);
        continue;
      }
      const into = this.#room(wanted, this.#end).subarray(this.#end, this.#end + LONGEST_READ_BYTES);
      const start = this.#chunkEnd - this.left + this.#end;
      const bytes = await read(start, start + into.length, into);
      if (bytes !== into) into.set(bytes);
      this.#end += into.length;
    }
  }

  /** Bytes that were skipped need not be read, unless they are on their way already. */
  async #catchUp(): Promise<void> {
    while (this.#at > this.#end) {
      [this.#at, this.#end] = [this.#ahead ? this.#at - this.#end : 0, 0];
      if (this.#ahead) this.#append((await this.#ahead.next()).value);
    }
  }

  #append(bytes: Uint8Array): void {
    this.#room(this.#end + bytes.length, this.#end).set(bytes, this.#end);
    this.#end += bytes.length;
  }
}

function spansOf({ start, end }: Chunk, size: number): Span[] {
  return indexes(Math.ceil((end - start) / size)).map((i) => [start + i * size, Math.min(end, start + (i + 1) * size)]);
}
