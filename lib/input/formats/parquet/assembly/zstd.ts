/**
 * The usual Zstandard frame (RFC 8878): one alone, with no dictionary or checksum. The reference decoder, which reads 32 bits
 * at a time in WebAssembly, is left any other frame, and any that is refused here.
 */
import { BLOCK_BYTES } from "../kernel-layout";
import { copy } from "./copies";
import { forgetCodes, literals, literalsEnd, readLiterals } from "./zstd-literals";
import { forgetSequences, runSequences } from "./zstd-sequences";

const MAGIC: u32 = 0xfd2f_b528;
const SINGLE_SEGMENT = 0x20;
/** A reserved bit, the checksum and the dictionary. */
const UNUSUAL = 0x0f;

const RAW: u32 = 0;
const REPEATED: u32 = 1;
const COMPRESSED: u32 = 2;

export function uncompressZstd(from: u32, end: u32, to: u32, length: u32): bool {
  const descriptor: u32 = load<u8>(from, 4);
  if (load<u32>(from) !== MAGIC || descriptor & UNUSUAL) return false;
  const sizeBytes: u32 = descriptor >> 6 ? 1 << (descriptor >> 6) : u32((descriptor & SINGLE_SEGMENT) !== 0);
  let at = from + (descriptor & SINGLE_SEGMENT ? 5 : 6);
  const declared = (load<u64>(at) & (u64(-1) >> u64(64 - 8 * sizeBytes))) + (sizeBytes === 2 ? 256 : 0);
  if (sizeBytes > 0 && declared !== u64(length)) return false;
  at += sizeBytes;
  forgetCodes();
  forgetSequences();
  let out = to;
  const outEnd = to + length;
  for (let isLast = false; !isLast; ) {
    const header = load<u32>(at) & 0xff_ffff;
    const kind = (header >> 1) & 3;
    const size = header >> 3;
    const start = at + 3;
    isLast = (header & 1) !== 0;
    at = start + (kind === REPEATED ? 1 : size);
    if (at > end || size > u32(BLOCK_BYTES) || kind > COMPRESSED) return false;
    if (kind === COMPRESSED) {
      const sequences = readLiterals(start, at);
      if (sequences === 0) return false;
      out = runSequences(sequences, at, literals, literalsEnd, to, out, min(outEnd, out + BLOCK_BYTES));
      if (out === 0) return false;
      continue;
    }
    if (size > outEnd - out) return false;
    if (kind === RAW) copy(out, start, size);
    else memory.fill(out, load<u8>(start), size);
    out += size;
  }
  return at === end && out === outEnd;
}
