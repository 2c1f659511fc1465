import { createGunzip } from "node:zlib";
import { errorCode } from "../../errors.ts";
import type { Chunks } from "./chunks.ts";
import type { Container } from "./container.ts";
import { cutShortError, damagedError } from "./faults.ts";

/** Each chunk of output costs a trip to zlib's thread and back, so a long input gets large ones. */
const OUTPUT_BYTES = { least: 2 ** 16, most: 2 ** 21 };
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const STORED_BLOCK_BYTES = 0xffff;

/** Inflates and checks a gzip file or a zip member. zlib works on the next chunk while the caller scans this one. */
export async function* inflate(chunks: Chunks, container: Container, name: string, isLong: boolean): Chunks {
  const chunkSize = isLong ? OUTPUT_BYTES.most : OUTPUT_BYTES.least;
  const input = container.kind === "zip" ? asGzip(chunks, container) : chunks;
  try {
    for (let rest = await afterPadding(new Uint8Array(0), input); rest; ) {
      rest = await afterPadding(yield* inflateMembers(rest, input, chunkSize), input);
    }
  } catch (error) {
    throw explained(error, container, name);
  }
}

/** Inflates members until the input ends or padding begins, and returns what is left of the chunk in hand. */
async function* inflateMembers(
  first: Uint8Array,
  input: Chunks,
  chunkSize: number,
): AsyncGenerator<Uint8Array, Uint8Array> {
  const gunzip = createGunzip({ chunkSize });
  const closed = new Promise((resolve) => gunzip.once("close", resolve));
  let rest: Uint8Array = new Uint8Array(0);
  async function feed(): Promise<void> {
    let fed = 0;
    for (let chunk: Uint8Array | undefined = first; chunk && !gunzip.destroyed; chunk = (await input.next()).value) {
      await new Promise((resolve) => {
        gunzip.once("close", resolve).write(chunk, () => resolve(gunzip.off("close", resolve)));
      });
      fed += chunk.length;
      if (gunzip.bytesWritten < fed) {
        rest = chunk.subarray(gunzip.bytesWritten - fed);
        return;
      }
    }
    gunzip.end();
  }
  const feeding = feed().catch((error) => gunzip.destroy(error));
  try {
    yield* gunzip;
  } finally {
    gunzip.destroy();
    await Promise.all([feeding, closed]);
  }
  return rest;
}

/** The first chunk, cut to begin where any zeros end. Undefined if there is nothing but zeros. */
async function afterPadding(first: Uint8Array, input: Chunks): Promise<Uint8Array | undefined> {
  for (let chunk: Uint8Array | undefined = first; chunk; chunk = (await input.next()).value) {
    const start = chunk.findIndex((byte) => byte !== 0);
    if (start >= 0) return chunk.subarray(start);
  }
  return undefined;
}

/** A zip member in gzip's wrapping, so that zlib checks its CRC and length off this thread. */
async function* asGzip(chunks: Chunks, { deflated, crc32, size }: Extract<Container, { kind: "zip" }>): Chunks {
  let header = [GZIP_HEADER];
  for await (const chunk of chunks) {
    yield deflated && header.length === 0 ? chunk : Buffer.concat([...header, ...(deflated ? [chunk] : blocks(chunk))]);
    header = [];
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc32, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield Buffer.concat([...header, ...(deflated ? [] : [blockHeader(0, true)]), trailer]);
}

/** Bytes as deflate's stored blocks (RFC 1951, 3.2.4). */
function* blocks(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += STORED_BLOCK_BYTES) {
    const block = bytes.subarray(start, start + STORED_BLOCK_BYTES);
    yield blockHeader(block.length, false);
    yield block;
  }
}

function blockHeader(length: number, last: boolean): Uint8Array {
  return Uint8Array.of(Number(last), length, length >> 8, ~length, ~length >> 8);
}

function explained(error: unknown, { kind }: Container, name: string): unknown {
  const code = errorCode(error);
  if (code === "Z_BUF_ERROR" && kind === "gzip") return cutShortError(name, kind);
  return code === "Z_BUF_ERROR" || code === "Z_DATA_ERROR" ? damagedError(name, kind, (error as Error).message) : error;
}
