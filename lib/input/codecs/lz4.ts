/** LZ4, as Arrow and Parquet hold it. Each function throws for damaged input, or gives some other length. */
import { viewOf } from "../../util/bytes.ts";

const MAGIC = 0x184d2204;
const FLAGS = { blockChecksums: 0x10, contentSize: 0x08, dictionary: 0x01 };
const STORED = 0x8000_0000;
const LEAST_MATCH = 4;

/** The frame format, whose blocks may refer to those before them. */
export function decompressLz4Frame(input: Uint8Array, length: number): Uint8Array {
  const view = viewOf(input);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("no LZ4 frame");
  const flags = input[4];
  const output = new Uint8Array(length);
  let at = 7 + (flags & FLAGS.contentSize ? 8 : 0) + (flags & FLAGS.dictionary ? 4 : 0);
  let filled = 0;
  for (let size = view.getUint32(at, true); size !== 0; size = view.getUint32(at, true)) {
    const block = input.subarray(at + 4, at + 4 + (size % STORED));
    if (size >= STORED) output.set(block, filled);
    filled = size >= STORED ? filled + block.length : expand(block, output, filled);
    at += 4 + block.length + (flags & FLAGS.blockChecksums ? 4 : 0);
  }
  return output.subarray(0, filled);
}

export function decompressLz4Block(input: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  return output.subarray(0, expand(input, output, 0));
}

/** Hadoop puts two lengths before each block. Some writers gave the same codec's name to a bare block. */
export function decompressLz4Hadoop(input: Uint8Array, length: number): Uint8Array {
  const view = viewOf(input);
  const blocks: Uint8Array[] = [];
  let [at, declared] = [0, 0];
  for (; at + 8 <= input.length; at += 8 + view.getUint32(at + 4)) {
    declared += view.getUint32(at);
    blocks.push(input.subarray(at + 8, at + 8 + view.getUint32(at + 4)));
  }
  if (at !== input.length || declared !== length) return decompressLz4Block(input, length);
  const output = new Uint8Array(length);
  return output.subarray(
    0,
    blocks.reduce((filled, block) => expand(block, output, filled), 0),
  );
}

/** Returns where the block's output ends. */
function expand(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, filled] = [0, start];
  function extended(nibble: number): number {
    let count = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) count += block[at];
    if (!(filled + count <= output.length)) throw new Error("an LZ4 block is too long");
    return count;
  }
  while (at < block.length) {
    const token = block[at++];
    for (let literals = extended(token >> 4); literals > 0; literals--) output[filled++] = block[at++];
    if (at > block.length) throw new Error("an LZ4 block is cut short");
    if (at === block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    if (distance === 0 || distance > filled) throw new Error("an LZ4 match lies before the start");
    for (let left = extended(token & 15) + LEAST_MATCH; left > 0; left--, filled++)
      output[filled] = output[filled - distance];
  }
  return filled;
}
