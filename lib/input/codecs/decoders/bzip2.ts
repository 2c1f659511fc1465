/**
 * bzip2, by libbzip2 as `bzip2-wasm` compiles it. That build unpacks only whole buffers, so each block is cut out and
 * given to it as a stream of its own. Blocks start at any bit, and are found by the 48 bits that begin each.
 */

import { exportsOf, type WasmMemory } from "../../../util/wasm.ts";
import type { Chunks, Feed } from "../chunks.ts";
import { cutShortError, damagedError } from "../faults.ts";

interface Library {
  memory: WasmMemory;
  __wasm_call_ctors(): void;
  emscripten_stack_init(): void;
  malloc(length: number): number;
  BZ2_bzBuffToBuffDecompress(to: number, toLength: number, from: number, length: number, small: 0, verbose: 0): number;
}

const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const MARK_BITS = 48;
/** A mark and the checksum that follows it. */
const HEADER_BITS = 80;
/** A block has 900,000 symbols of up to 20 bits, and five of them may stand for 259 bytes. */
const LONGEST = { packed: 2_400_000, unpacked: 180_000 * 259 };
/** A block's data may hold a mark by chance, once in 2 ** 47 bits. */
const MARKS_TRIED = 3;

/** Whether two bytes could be the second and third that a mark touches. */
const MAY_BE_MARK = new Uint8Array(2 ** 16);
for (const mark of [BLOCK_MARK, END_MARK]) {
  for (let shift = 0; shift < 8; shift++) MAY_BE_MARK[Math.floor(mark / 2 ** (24 + shift)) % 2 ** 16] = 1;
}

export async function* decodeBzip2(feed: Feed, name: string): Chunks {
  const unpack = blockUnpacker();
  async function need(bits: number): Promise<void> {
    if (!(await feed.has(Math.ceil(bits / 8)))) throw cutShortError(name, "bzip2");
  }
  /** The content of the block at a bit, and the bit at which the next mark begins. */
  async function readBlock(start: number, level: number): Promise<{ content: Uint8Array; end: number }> {
    let from = start + HEADER_BITS;
    for (let tried = 0; tried < MARKS_TRIED && from < 8 * LONGEST.packed; ) {
      const end = findMark(feed.bytes, from);
      if (end === undefined) {
        from = Math.max(from, 8 * feed.bytes.length - MARK_BITS);
        if (await feed.has(feed.bytes.length + 1)) continue;
        if (tried === 0) throw cutShortError(name, "bzip2");
        break;
      }
      const content = end < 8 * LONGEST.packed && unpack(asStream(feed.bytes, start, end, level));
      if (content) return { content, end };
      from = end + 1;
      tried++;
    }
    throw damagedError(name, "bzip2", "a block is corrupt");
  }

  while (await feed.skipZeros()) {
    await need(32);
    if (!/^BZh[1-9]/.test(String.fromCharCode(...feed.bytes.subarray(0, 4)))) {
      throw damagedError(name, "bzip2", "other data follows it");
    }
    const level = feed.bytes[3];
    let bit = 32;
    let checksum = 0;
    for (await need(bit + HEADER_BITS); bitsAt(feed.bytes, bit, MARK_BITS) === BLOCK_MARK; ) {
      checksum = (((checksum << 1) | (checksum >>> 31)) ^ bitsAt(feed.bytes, bit + MARK_BITS, 32)) >>> 0;
      const { content, end } = await readBlock(bit, level);
      feed.drop(end >> 3);
      bit = end & 7;
      yield content;
      await need(bit + HEADER_BITS);
    }
    if (bitsAt(feed.bytes, bit, MARK_BITS) !== END_MARK || bitsAt(feed.bytes, bit + MARK_BITS, 32) !== checksum) {
      throw damagedError(name, "bzip2", "its checksum is wrong");
    }
    feed.drop(Math.ceil((bit + HEADER_BITS) / 8));
  }
}

function bitsAt(bytes: Uint8Array, start: number, count: number): number {
  let value = 0;
  for (let bit = start; bit < start + count; bit++) value = 2 * value + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
  return value;
}

/** The first bit from `from` on at which a whole mark lies. */
function findMark(bytes: Uint8Array, from: number): number | undefined {
  for (let at = from >> 3; at + 6 <= bytes.length; at++) {
    if (!MAY_BE_MARK[(bytes[at + 1] << 8) | bytes[at + 2]]) continue;
    for (let bit = Math.max(from, 8 * at); bit < 8 * at + 8 && bit + MARK_BITS <= 8 * bytes.length; bit++) {
      const value = bitsAt(bytes, bit, MARK_BITS);
      if (value === BLOCK_MARK || value === END_MARK) return bit;
    }
  }
  return undefined;
}

/** Bits `start` up to `end` between a stream's header and its end. The checksum of one block is that of its stream. */
function asStream(bytes: Uint8Array, start: number, end: number, level: number): Uint8Array {
  const stream = new Uint8Array(4 + Math.ceil((end - start + HEADER_BITS) / 8));
  stream.set([0x42, 0x5a, 0x68, level]);
  const [first, shift, whole] = [start >> 3, start & 7, (end - start) >> 3];
  for (let at = 0; at < whole; at++) stream[4 + at] = ((bytes[first + at] << 8) | bytes[first + at + 1]) >> (8 - shift);
  let bit = 8 * (4 + whole);
  function append(value: number, count: number): void {
    for (let left = count - 1; left >= 0; left--, bit++) {
      stream[bit >> 3] |= (Math.floor(value / 2 ** left) % 2) << (7 - (bit & 7));
    }
  }
  append(bitsAt(bytes, start + 8 * whole, (end - start) & 7), (end - start) & 7);
  append(END_MARK, MARK_BITS);
  append(bitsAt(bytes, start + MARK_BITS, 32), 32);
  return stream;
}

/** What it returns gives a stream's content, or undefined if the stream is corrupt. */
function blockUnpacker(): (stream: Uint8Array) => Uint8Array | undefined {
  const memory = (): Uint8Array => new Uint8Array(bzip2.memory.buffer);
  function fail(): never {
    throw new Error("libbzip2 stopped at an inner fault.");
  }
  const bzip2: Library = exportsOf<Library>("bzip2.wasm", {
    env: {
      exit: fail,
      emscripten_memcpy_big: (to: number, from: number, length: number) =>
        void memory().copyWithin(to, from, from + length),
      emscripten_resize_heap: (length: number) => bzip2.memory.grow(Math.ceil((length - memory().length) / 2 ** 16)),
    },
    wasi_snapshot_preview1: { fd_close: fail, fd_write: fail, fd_seek: fail },
  });
  bzip2.emscripten_stack_init();
  bzip2.__wasm_call_ctors();
  const [length, input, output] = [4, LONGEST.packed + 16, LONGEST.unpacked].map((bytes) => bzip2.malloc(bytes));
  const lengthWord = (): Uint32Array => new Uint32Array(bzip2.memory.buffer, length, 1);
  return (stream) => {
    memory().set(stream, input);
    lengthWord()[0] = LONGEST.unpacked;
    const status = bzip2.BZ2_bzBuffToBuffDecompress(output, length, input, stream.length, 0, 0);
    return status === 0 ? memory().slice(output, output + lengthWord()[0]) : undefined;
  };
}
