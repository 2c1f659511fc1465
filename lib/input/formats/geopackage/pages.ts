/** The pages of an SQLite file (https://www.sqlite.org/fileformat2.html). Any that do not fit throw a RangeError. */
import type { Store, StoredObject } from "../../../store/store.ts";
import { viewOf } from "../../../util/bytes.ts";

export interface Tree {
  /** The number of its first page. */
  root: number;
  /** The column that is the row's id, which its record leaves out. */
  key?: number;
  pageBytes: number;
  /** Of each page. The rest is kept for extensions. */
  usableBytes: number;
}

export const PAGE = { interior: 5, leaf: 13, count: 3, rightmost: 8, leafHeader: 8, interiorHeader: 12 };
/** A multiple of every size of page. */
const BLOCK = { bytes: 2 ** 20, kept: 16 };
/** An id of so many bytes may be negative, or have more digits than a double keeps. */
export const LONG_ID_BYTES = 8;

/** Bytes, and where something begins in them. */
export interface Place {
  bytes: Buffer;
  view: DataView;
  start: number;
}

/** A record of which `local` bytes lie in a leaf, and the rest in a chain of pages. */
export interface LongRecord extends Omit<Place, "view"> {
  local: number;
  length: number;
}

export class Pages {
  readonly #file: { store: Store; object: StoredObject };
  readonly #tree: Tree;
  readonly #blocks = new Map<number, Omit<Place, "start">>();
  /** No page belongs to a table twice, which also ends any loop among them. */
  readonly #seen = new Set<number>();

  constructor(file: { store: Store; object: StoredObject }, tree: Tree) {
    this.#file = file;
    this.#tree = tree;
  }

  /** A page, if it need not be waited for. */
  held(number: number): Place | undefined {
    const offset = (number - 1) * this.#tree.pageBytes;
    if (number < 2 || offset + this.#tree.pageBytes > this.#file.object.size) throw new RangeError();
    const start = offset % BLOCK.bytes;
    const block = this.#blocks.get(offset - start);
    if (!block) return undefined;
    if (this.#seen.has(number)) throw new RangeError();
    this.#seen.add(number);
    return { bytes: block.bytes, view: block.view, start };
  }

  /** A page that is not held. */
  async fetch(number: number): Promise<Place> {
    const offset = (number - 1) * this.#tree.pageBytes;
    const from = offset - (offset % BLOCK.bytes);
    const read = await this.#file.store.read(this.#file.object, from, from + BLOCK.bytes);
    if (this.#blocks.size === BLOCK.kept) this.#blocks.delete(this.#blocks.keys().next().value as number);
    this.#blocks.set(from, { bytes: Buffer.from(read.buffer, read.byteOffset, read.length), view: viewOf(read) });
    return this.held(number) as Place;
  }

  async whole({ bytes, start, local, length }: LongRecord): Promise<Place> {
    const record = Buffer.alloc(length);
    let next = bytes.readUInt32BE(start + local);
    for (let filled = bytes.copy(record, 0, start, start + local); filled < length; ) {
      const page = this.held(next) ?? (await this.fetch(next));
      next = page.bytes.readUInt32BE(page.start);
      filled += page.bytes.copy(record, filled, page.start + 4, page.start + this.#tree.usableBytes);
    }
    return { bytes: record, view: viewOf(record), start: 0 };
  }
}

/** Reads the integers of one to nine bytes that SQLite writes. */
export class Cursor {
  at = 0;

  next(bytes: Buffer): number {
    let value = 0;
    for (let count = 0; count < 8; count++) {
      const byte = bytes[this.at++];
      value = value * 128 + (byte & 0x7f);
      if (!(byte >= 0x80)) return value;
    }
    return value * 256 + bytes[this.at++];
  }
}
