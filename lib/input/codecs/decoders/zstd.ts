/** A stream of Zstandard (RFC 8878). */
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { CHUNK_BYTES, type Chunks, type Feed, nextChunkSize } from "../chunks.ts";
import { cutShortError, damagedError } from "../faults.ts";
import { zstdLibrary } from "./zstd-library.ts";

const INPUT_BYTES = 2 ** 17;
const MAGIC = 0xfd2fb528;
/** The magic number, the descriptor, a dictionary's id and the content's size. */
const LONGEST_HEADER = 18;
const SINGLE_SEGMENT = 0x20;
/** What a new context allows of a window. */
const DEFAULT_WINDOW_LIMIT = 2 ** 27 + 1;

const WINDOW_TOO_LARGE = 16;
const REASONS: Record<number, string> = {
  10: "other data follows it",
  22: "its checksum is wrong",
  32: "it needs a dictionary",
};

export async function* decodeZstd(feed: Feed, name: string): Chunks {
  const zstd = zstdLibrary();
  const context = zstd.ZSTD_createDCtx();
  // Each of the two buffers is described by three words: its address, its length and how much of it is used.
  const [buffers, input, output] = [24, INPUT_BYTES, CHUNK_BYTES.most].map((length) => zstd.malloc(length));
  const words = (): Uint32Array => new Uint32Array(zstd.memory.buffer, buffers, 6);
  // The build exports no way to set the limit, so it is found in the context by its value.
  const fields = new Uint32Array(zstd.memory.buffer, context, (buffers - context) >> 2);
  fields[fields.indexOf(DEFAULT_WINDOW_LIMIT)] = LIMITS.zstdWindowBytes;

  let given = 0;
  let filled = 0;
  while (await feed.skipZeros()) {
    await feed.has(LONGEST_HEADER);
    const window = narrowedWindow(feed.bytes);
    const frameStart = given + filled;
    for (let status = 1, isFirst = true; status !== 0; isFirst = false) {
      await feed.has(1);
      const part = feed.bytes.subarray(0, Math.min(INPUT_BYTES, isFirst ? LONGEST_HEADER : status + 3));
      const room = nextChunkSize(given);
      const memory = new Uint8Array(zstd.memory.buffer);
      memory.set(part, input);
      if (isFirst && window !== undefined) memory[input + 5] = window;
      words().set([input, part.length, 0, output, room, filled]);
      status = zstd.ZSTD_decompressStream(context, buffers + 12, buffers);
      const [, , taken, , , reached] = words();
      const isBeyondWindow = window !== undefined && given + reached - frameStart > LIMITS.zstdWindowBytes;
      if (status === -WINDOW_TOO_LARGE || isBeyondWindow) throw windowError(name);
      if (status < 0) throw damagedError(name, "zstd", REASONS[-status] ?? "a block is corrupt");
      if (status > 0 && part.length === 0 && reached === filled) throw cutShortError(name, "zstd");
      feed.drop(taken);
      filled = reached;
      if (filled < room) continue;
      yield new Uint8Array(zstd.memory.buffer, output, filled).slice();
      given += filled;
      filled = 0;
    }
  }
  if (filled > 0) yield new Uint8Array(zstd.memory.buffer, output, filled).slice();
}

/**
 * A frame that was written from a pipe may declare a window far longer than its content. This gives the descriptor of
 * the longest that is allowed instead, which serves for as long as the content is no longer than that.
 */
function narrowedWindow(header: Uint8Array): number | undefined {
  if (header.length < 6 || Buffer.from(header.subarray(0, 4)).readUInt32LE() !== MAGIC) return undefined;
  const longest = (Math.log2(LIMITS.zstdWindowBytes) - 10) << 3;
  return (header[4] & SINGLE_SEGMENT) === 0 && header[5] > longest ? longest : undefined;
}

function windowError(name: string): InputError {
  return new InputError(
    `${name} was compressed with a zstd window of more than ${LIMITS.zstdWindowBytes / 2 ** 20} MiB.`,
    "Unpack it first with zstd -d --long=31.",
  );
}
