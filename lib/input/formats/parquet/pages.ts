/** A leaf column's pages, one after another. */
import { LIMITS } from "../../../limits.ts";
import { ChunkBytes, type Reading, type Room, roomOnHeap } from "./chunk-bytes.ts";
import { type Decompress, decompressorOf } from "./codecs.ts";
import { checkSize, damagedError, decoding } from "./faults.ts";
import type { Chunk } from "./footer.ts";
import { levelBytesOf, type PageHeader, parseHeader } from "./page-header.ts";
import { type Leaf, nameOf } from "./schema.ts";

/** A header does not give its own length. It is short, unless its statistics quote long values. */
const HEADER_BYTES = { usual: 2 ** 8, most: 2 ** 24 };

/** A page that has been reached. What its functions give holds until the next is, or until the room moves. */
export interface StoredPage {
  header: PageHeader;
  chunk: Chunk;
  /** Only before `fetch`. */
  headerBytes(): Uint8Array;
  /** Brings the page into the room. One that is not wanted need not be. */
  fetch(): Promise<void>;
  bytes(): Uint8Array;
}

/** Data pages, and before them each row group's dictionary if it has one. */
export async function* storedPages(reading: Reading, leaf: Leaf, room: Room): AsyncGenerator<StoredPage, undefined> {
  const { name, groups } = reading;
  const bytes = new ChunkBytes(reading, leaf, room);
  for (const group of groups) {
    const chunk = group.chunk(leaf.index);
    await bytes.begin(chunk);
    for (let left = chunk.values; left > 0; ) {
      const header = await readHeader(bytes, name);
      const length = header.headerBytes + header.storedBytes;
      checkSize(name, "page", Math.max(header.fullBytes, header.storedBytes), LIMITS.parquetPageBytes);
      if (header.kind === "data") left -= header.count;
      if (left < 0) throw damagedError(name, `${nameOf(leaf)} has more values than it should`);
      const page: StoredPage = {
        header,
        chunk,
        headerBytes: () => bytes.peek(header.headerBytes),
        async fetch() {
          // The next header comes along.
          if (!bytes.has(length)) await bytes.fetch(length + HEADER_BYTES.usual);
          if (header.checksum === undefined) return;
          const { crc32 } = await import("node:zlib");
          if (crc32(page.bytes()) !== header.checksum >>> 0) throw damagedError(name, "a page fails its checksum");
        },
        bytes: () => bytes.peek(length).subarray(header.headerBytes),
      };
      if (header.kind === "dictionary" || header.count > 0) yield page;
      bytes.skip(length);
    }
  }
}

async function readHeader(bytes: ChunkBytes, name: string): Promise<PageHeader> {
  for (let length = HEADER_BYTES.usual; ; length *= 16) {
    if (!bytes.has(length)) await bytes.fetch(length);
    const header = parseHeader(bytes.peek(length));
    if (header && header.headerBytes + header.storedBytes <= bytes.left && isSound(header)) return header;
    if (header || length >= Math.min(bytes.left, HEADER_BYTES.most)) {
      throw damagedError(name, "a page's header is unreadable");
    }
  }
}

function isSound(header: PageHeader): boolean {
  return header.encoding !== undefined && levelBytesOf(header) <= Math.min(header.storedBytes, header.fullBytes);
}

/** Of what follows any levels that lie apart. */
export function isCompressed({ header, chunk }: StoredPage): boolean {
  return chunk.codec !== "UNCOMPRESSED" && header.second?.isCompressed !== false;
}

/** What follows any levels that lie apart, decompressed. It holds until the next page is. */
export function bodyOf(page: StoredPage, decompress: Decompress): Uint8Array {
  const levelBytes = levelBytesOf(page.header);
  const length = page.header.fullBytes - levelBytes;
  const stored = page.bytes().subarray(levelBytes);
  if (length === 0) return stored.subarray(0, 0);
  const body = isCompressed(page) ? decompress(stored, length) : stored;
  if (body.length !== length) throw new Error("a page is not as long as its header says");
  return body;
}

/** A page, decompressed into memory of its own. */
export interface Page {
  header: PageHeader;
  /** The repetition and definition levels of a version 2 page. In version 1 they are the start of `body`. */
  levels: Uint8Array;
  body: Uint8Array;
}

export async function* readPages(reading: Reading, leaf: Leaf): AsyncGenerator<Page, undefined> {
  for await (const page of storedPages(reading, leaf, roomOnHeap())) {
    const { header, chunk } = page;
    const decompress = await decompressorOf(chunk.codec, reading.name);
    await page.fetch();
    const body = decoding(reading.name, () => new Uint8Array(bodyOf(page, decompress)));
    yield { header, levels: page.bytes().slice(0, levelBytesOf(header)), body };
  }
}
