/** A leaf column's pages, fetched a window at a time, so that memory does not follow the size of a row group. */
import zlib from "node:zlib";
import type { PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { LIMITS } from "../../../limits.ts";
import { coalesced, type Read } from "../../../store/coalesce.ts";
import { isS3 } from "../../../store/store.ts";
import { viewOf } from "../../../util/bytes.ts";
import { mapAhead } from "../../../util/concurrency.ts";
import { indexes } from "../../../util/numbers.ts";
import { type Decompress, decompressorOf } from "./codecs.ts";
import { checkSize, damagedError, decoding } from "./faults.ts";
import type { Chunk, ParquetFile, RowGroup } from "./footer.ts";
import { type Leaf, nameOf } from "./schema.ts";

/** What to read of a file, and how eagerly. */
export interface Reading {
  name: string;
  read: Read;
  groups: RowGroup[];
  /** Bytes in a request, and requests under way, for each leaf. */
  window: { bytes: number; count: number };
}

export function readingOf(file: ParquetFile, groups: RowGroup[], window: Reading["window"]): Reading {
  return { name: file.name, read: (start, end) => file.store.read(file.object, start, end), groups, window };
}

/** The columns of a larger row group are far apart, and a request for all would hold much memory for long. */
const COALESCED_GROUP_BYTES = 2 ** 25;

/** For reading these leaves once through. On S3 the columns of small groups share requests. */
export function readerOf(file: ParquetFile, groups: RowGroup[], leaves: Leaf[]): Read {
  const small = isS3(file.object.location)
    ? groups.filter(({ start, end }) => end - start <= COALESCED_GROUP_BYTES)
    : [];
  const chunks = small.flatMap((group) => leaves.map(({ index }) => group.chunks[index]));
  const read: Read = (start, end) => file.store.read(file.object, start, end);
  return chunks.length > 0
    ? coalesced(
        read,
        chunks.map(({ start, end }) => [start, end]),
      )
    : read;
}

/** A page, decompressed. */
export interface Page {
  header: PageHeader;
  /** How many values it has, nulls included. */
  count: number;
  /** The repetition and definition levels of a version 2 page. In version 1 they are the start of `body`. */
  levels: Uint8Array;
  body: Uint8Array;
}

/** A header does not give its own length. It is short, unless its statistics quote long values. */
const HEADER_BYTES = { usual: 2 ** 8, most: 2 ** 24 };

/** Data pages, and before them each row group's dictionary if it has one. */
export async function* readPages(reading: Reading, leaf: Leaf): AsyncGenerator<Page, undefined> {
  const { name, read, groups, window } = reading;
  const spans = groups.flatMap(({ chunks }) => spansOf(chunks[leaf.index], window.bytes));
  const windows = mapAhead(spans, window.count, ([start, end]) => read(start, end));
  for (const { chunks } of groups) {
    const chunk = chunks[leaf.index];
    const decompress = await decompressorOf(chunk.codec, name);
    const bytes = new ChunkBytes(windows, chunk.end - chunk.start);
    for (let left = chunk.values; left > 0; ) {
      const header = await readHeader(bytes, name);
      checkSize(name, "page", header.uncompressed_page_size, LIMITS.parquetPageBytes);
      const stored = await bytes.take(header.compressed_page_size);
      if (header.type === "INDEX_PAGE") continue;
      const page = decoding(name, () => unpack(header, stored, decompress));
      if (header.type !== "DICTIONARY_PAGE") left -= page.count;
      if (left < 0) throw damagedError(name, `${nameOf(leaf)} has more values than it should`);
      yield page;
    }
    await bytes.take(bytes.left);
  }
}

function spansOf({ start, end }: Chunk, size: number): [start: number, end: number][] {
  return indexes(Math.ceil((end - start) / size)).map((i) => [start + i * size, Math.min(end, start + (i + 1) * size)]);
}

/** The rest of one chunk. Bytes are copied only where what is asked for lies across windows. */
class ChunkBytes {
  left: number;
  readonly #windows: AsyncIterator<Uint8Array>;
  readonly #held: Uint8Array[] = [];

  constructor(windows: AsyncIterator<Uint8Array>, length: number) {
    this.#windows = windows;
    this.left = length;
  }

  /** The next `length` bytes, or all that are left. */
  async peek(length: number): Promise<Uint8Array> {
    const wanted = Math.min(length, this.left);
    let have = 0;
    let parts = 0;
    for (; have < wanted; have += this.#held[parts++].length) {
      this.#held[parts] ??= (await this.#windows.next()).value;
    }
    return parts === 1 ? this.#held[0].subarray(0, wanted) : Buffer.concat(this.#held.slice(0, parts), wanted);
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.skip(bytes.length);
    return bytes;
  }

  /** Passes over bytes that have been peeked at. */
  skip(length: number): void {
    this.left -= length;
    for (let rest = length; rest > 0; ) {
      const first = this.#held.shift() as Uint8Array;
      if (first.length > rest) this.#held.unshift(first.subarray(rest));
      rest -= first.length;
    }
  }
}

async function readHeader(bytes: ChunkBytes, name: string): Promise<PageHeader> {
  for (let length = HEADER_BYTES.usual; ; length *= 16) {
    const found = parseHeader(await bytes.peek(length));
    if (found && found.length + found.header.compressed_page_size <= bytes.left) {
      bytes.skip(found.length);
      return found.header;
    }
    if (found || length >= Math.min(bytes.left, HEADER_BYTES.most)) {
      throw damagedError(name, "a page's header is unreadable");
    }
  }
}

function parseHeader(bytes: Uint8Array): { header: PageHeader; length: number } | undefined {
  const reader = { view: viewOf(bytes), offset: 0 };
  try {
    const header = parquetHeader(reader);
    const isSound = header.type && isCount(header.compressed_page_size) && isCount(header.uncompressed_page_size);
    return isSound ? { header, length: reader.offset } : undefined;
  } catch {
    return undefined;
  }
}

function isCount(value: unknown): value is number {
  return typeof value === "number" && value >= 0;
}

function unpack(header: PageHeader, stored: Uint8Array, decompress: Decompress): Page {
  // Node has had crc32 since 20.15.
  if (header.crc !== undefined && zlib.crc32 && zlib.crc32(stored) !== header.crc >>> 0) {
    throw new Error("a page fails its checksum");
  }
  const second = header.data_page_header_v2;
  const count = (second ?? header.data_page_header ?? header.dictionary_page_header)?.num_values;
  if (!isCount(count)) throw new Error("a page does not say what it holds");
  const levelBytes = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
  const length = header.uncompressed_page_size - levelBytes;
  let body = stored.subarray(levelBytes);
  if (length === 0) body = body.subarray(0, 0);
  else if (second?.is_compressed !== false) body = decompress(body, length);
  if (body.length !== length) throw new Error("a page is not as long as its header says");
  return { header, count, levels: stored.subarray(0, levelBytes), body };
}
