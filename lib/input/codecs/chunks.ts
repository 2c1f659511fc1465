/** Bytes as a series of chunks, each of which is the receiver's to keep but not to change. */
import type { ByteStream, Store, StoredObject } from "../../store/store.ts";
import { clamp } from "../../util/numbers.ts";

export type Chunks = AsyncGenerator<Uint8Array>;

/** Bytes `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/** Chunks start small, since many readers want only a head, and grow with what has been read. */
export const CHUNK_BYTES = { least: 2 ** 16, most: 2 ** 20 };
const REQUEST_BYTES = 2 ** 22;

export function nextChunkSize(done: number, most = CHUNK_BYTES.most): number {
  return clamp(Math.floor(done / 4), CHUNK_BYTES.least, most);
}

/** Reads until `into` is full or the stream ends, and returns how much it read. */
export async function fill(stream: ByteStream, into: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < into.length) {
    const length = await stream.read(into.subarray(filled));
    if (length === 0) break;
    filled += length;
  }
  return filled;
}

/** A span of an object, from one stream. */
export async function* streamed(store: Store, object: StoredObject, { start, end }: Span, likelyEnd: number): Chunks {
  const last = Math.min(end, object.size);
  if (start >= last) return;
  const stream = store.open(object, start, Math.min(likelyEnd, last));
  try {
    for (let at = start; at < last; ) {
      const chunk = Buffer.allocUnsafeSlow(Math.min(nextChunkSize(at - start), last - at));
      at += chunk.length;
      yield chunk.subarray(0, await fill(stream, chunk));
    }
  } finally {
    await stream.close();
  }
}

/** A span of an object, from a request at a time. No file or connection stays open while its reader pauses. */
export async function* requested(store: Store, object: StoredObject, { start, end }: Span): Chunks {
  const last = Math.min(end, object.size);
  function request(at: number): Promise<Uint8Array> | undefined {
    if (at >= last) return undefined;
    const bytes = store.read(object, at, Math.min(last, at + nextChunkSize(at - start, REQUEST_BYTES)));
    // A failure is thrown where the bytes are awaited, and is of no account if they never are.
    bytes.catch(() => {});
    return bytes;
  }
  for (let at = start, next = request(at); next; ) {
    const bytes = await next;
    at += bytes.length;
    next = request(at);
    yield bytes;
  }
}

/** The chunks from the offset `start` on. */
export function streamOf(chunks: Chunks, start: number): ByteStream {
  let chunk: Uint8Array = new Uint8Array(0);
  let offset = start;
  return {
    async read(into) {
      while (offset >= chunk.length) {
        const next = await chunks.next();
        if (next.done) return 0;
        offset -= chunk.length;
        chunk = next.value;
      }
      const part = chunk.subarray(offset, offset + into.length);
      into.set(part);
      offset += part.length;
      return part.length;
    },
    async close() {
      await chunks.return(undefined);
    },
  };
}

/** Chunks for a parser, which may need to see some bytes at once. */
export class Feed {
  /** What has been fetched and not yet dropped. */
  bytes: Uint8Array = new Uint8Array(0);
  /** The offset of `bytes` in the whole. */
  at = 0;
  #chunks: AsyncIterator<Uint8Array>;

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Fetches until `length` bytes are in hand. False if the input ends first. */
  async has(length: number): Promise<boolean> {
    while (this.bytes.length < length) {
      const { done, value } = await this.#chunks.next();
      if (done) return false;
      this.bytes = this.bytes.length === 0 ? value : Buffer.concat([this.bytes, value]);
    }
    return true;
  }

  drop(length: number): void {
    this.bytes = this.bytes.subarray(length);
    this.at += length;
  }

  /** Drops bytes that need not be in hand yet. False if the input ends first. */
  async skip(length: number): Promise<boolean> {
    for (const end = this.at + length; this.at < end; this.drop(Math.min(this.bytes.length, end - this.at))) {
      if (!(await this.has(1))) return false;
    }
    return true;
  }

  /** Goes on at another offset, with the chunks from there. */
  goTo(at: number, chunks: AsyncIterator<Uint8Array>): void {
    this.bytes = new Uint8Array(0);
    this.at = at;
    this.#chunks = chunks;
  }

  /** False if nothing follows the zeros. */
  async skipZeros(): Promise<boolean> {
    while (await this.has(1)) {
      const { bytes } = this;
      let zeros = 0;
      while (zeros < bytes.length && bytes[zeros] === 0) zeros++;
      this.drop(zeros);
      if (this.bytes.length > 0) return true;
    }
    return false;
  }
}
