/** The bytes of a Zstandard block that are no copies. They mostly have a Huffman code, in four streams. */
import { BLOCK_BYTES, CODE_LENGTHS, CODE_SYMBOLS, LITERALS, WEIGHT_STATES, WEIGHTS } from "../kernel-layout";
import {
  bitsAt,
  bitsIn,
  buildTable,
  ENTRY_BYTES,
  NEXT,
  readShares,
  SHARES,
  STATE_BITS,
  symbolCount,
  tableBits,
  VALUE,
} from "./zstd-tables";

const RAW: u32 = 0;
const REPEATED: u32 = 1;
const WITH_CODES: u32 = 2;

/** The codes' tables have an entry for every value of this many bits. */
const LONGEST_CODE: u32 = 11;
/** So many codes fit in a word that starts anywhere in a byte. */
const CODES_IN_WORD: u32 = 5;

/** What `readLiterals` found. */
export let literals: u32 = 0;
export let literalsEnd: u32 = 0;
let hasCodes = false;

export function forgetCodes(): void {
  hasCodes = false;
}

/** Returns where their section ends, or 0. */
export function readLiterals(from: u32, end: u32): u32 {
  const header = load<u64>(from);
  const kind = u32(header & 3);
  const form = u32(header >> 2) & 3;
  if (kind <= REPEATED) {
    const count = form === 1 ? bitsAt(from, 4, 12) : form === 3 ? bitsAt(from, 4, 20) : bitsAt(from, 3, 5);
    const start = from + (form === 1 ? 2 : form === 3 ? 3 : 1);
    const after = start + (kind === RAW ? count : 1);
    if (count > u32(BLOCK_BYTES) || after >= end) return 0;
    if (kind === REPEATED) memory.fill(LITERALS, load<u8>(start), count);
    literals = kind === RAW ? start : LITERALS;
    literalsEnd = literals + count;
    return after;
  }
  const bits: u32 = form === 3 ? 18 : form === 2 ? 14 : 10;
  const count = bitsAt(from, 4, bits);
  let at = from + ((4 + 2 * bits) >> 3);
  const after = at + bitsAt(from, 4 + bits, bits);
  if (count > u32(BLOCK_BYTES) || after >= end) return 0;
  if (kind === WITH_CODES) {
    at = readCodes(at, after);
    hasCodes = at !== 0;
  }
  literals = LITERALS;
  literalsEnd = LITERALS + count;
  if (!hasCodes) return 0;
  const isSound = form === 0 ? finish(at, bitsIn(at, after), LITERALS, literalsEnd) : readFourStreams(at, after, count);
  return isSound ? after : 0;
}

/** A code's length follows from its symbol's weight. Returns where the weights end, or 0. */
function readCodes(from: u32, end: u32): u32 {
  const header: u32 = load<u8>(from);
  const after = from + 1 + (header < 128 ? header : (header - 126) >> 1);
  if (after > end) return 0;
  const count = header < 128 ? unpackWeights(from + 1, after) : header - 127;
  let total: u32 = 0;
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    if (header >= 128) store<u8>(symbol, (load<u8>(from + (symbol >> 1), 1) >> (symbol & 1 ? 0 : 4)) & 15, WEIGHTS);
    total += (1 << u32(load<u8>(symbol, WEIGHTS))) >> 1;
  }
  // The last symbol's weight is what makes the total a power of two.
  const longest: u32 = 32 - clz(total);
  const rest: u32 = (1 << longest) - total;
  if (total === 0 || longest > LONGEST_CODE || popcnt(rest) !== 1) return 0;
  store<u8>(count, 32 - clz(rest), WEIGHTS);
  for (let weight: u32 = 1, entry: u32 = 0; weight <= longest; weight++) {
    const entries: u32 = 1 << (weight - 1 + LONGEST_CODE - longest);
    for (let symbol: u32 = 0; symbol <= count; symbol++) {
      if (u32(load<u8>(symbol, WEIGHTS)) !== weight) continue;
      for (let at = entry; at < entry + entries; at += 16) {
        v128.store(at, i8x16.splat(i8(symbol)), CODE_SYMBOLS);
        v128.store(at, i8x16.splat(i8(longest + 1 - weight)), CODE_LENGTHS);
      }
      entry += entries;
    }
  }
  return after;
}

/** Two states take turns, until the bits run out. Returns how many weights there are, or 0. */
function unpackWeights(from: u32, end: u32): u32 {
  const start = readShares(from, end, 6, LONGEST_CODE + 2);
  let position = start === 0 ? -1 : bitsIn(start, end) - 2 * i32(tableBits);
  if (position < 0) return 0;
  buildTable(WEIGHT_STATES, SHARES, symbolCount, tableBits);
  let state = bitsAt(start, position + tableBits, tableBits);
  let other = bitsAt(start, position, tableBits);
  for (let count: u32 = 0; count < 254; count++) {
    const entry = WEIGHT_STATES + ENTRY_BYTES * state;
    const bits: u32 = load<u8>(entry, STATE_BITS);
    store<u8>(count, load<u32>(entry, VALUE), WEIGHTS);
    position -= bits;
    if (position < 0) {
      store<u8>(count + 1, load<u32>(WEIGHT_STATES + ENTRY_BYTES * other, VALUE), WEIGHTS);
      return count + 2;
    }
    state = other;
    other = u32(load<u16>(entry, NEXT)) + bitsAt(start, position, bits);
  }
  return 0;
}

/** The next bits of a stream, at the top of a word. A 1 below them shows how many have been shifted out. */
function wordAt(start: u32, position: i32): u64 {
  return (load<u64>(start + (position >> 3) - 7) << u64(8 - (position & 7))) | 1;
}

function decode(word: u64, out: u32, offset: u32): u64 {
  const entry = u32(word >> (64 - LONGEST_CODE));
  store<u8>(out + offset, load<u8>(entry, CODE_SYMBOLS));
  return word << u64(load<u8>(entry, CODE_LENGTHS));
}

/** Side by side, since each code must wait for the one before it. A damaged stream reads into what precedes it, and is then refused. */
function readFourStreams(from: u32, end: u32, count: u32): bool {
  const first = from + 6;
  const second = first + load<u16>(from);
  const third = second + load<u16>(from, 2);
  const fourth = third + load<u16>(from, 4);
  const quarter = (count + 3) >> 2;
  if (fourth >= end || quarter * 3 > count) return false;
  // All are counted from the first's start.
  let a = bitsIn(first, second);
  let b = bitsIn(second, third);
  let c = bitsIn(third, fourth);
  let d = bitsIn(fourth, end);
  if ((a | b | c | d) < 0) return false;
  b += 8 * (second - first);
  c += 8 * (third - first);
  d += 8 * (fourth - first);
  let out: u32 = LITERALS;
  for (const last: u32 = LITERALS + count - 3 * quarter; out + CODES_IN_WORD <= last; out += CODES_IN_WORD) {
    a -= decodeWord(wordAt(first, a), out);
    b -= decodeWord(wordAt(first, b), out + quarter);
    c -= decodeWord(wordAt(first, c), out + 2 * quarter);
    d -= decodeWord(wordAt(first, d), out + 3 * quarter);
  }
  return (
    finish(first, a, out, LITERALS + quarter) &&
    finish(second, b - 8 * (second - first), out + quarter, LITERALS + 2 * quarter) &&
    finish(third, c - 8 * (third - first), out + 2 * quarter, LITERALS + 3 * quarter) &&
    finish(fourth, d - 8 * (fourth - first), out + 3 * quarter, LITERALS + count)
  );
}

/** Returns how many bits it took. */
function decodeWord(word: u64, out: u32): i32 {
  return i32(ctz(decode(decode(decode(decode(decode(word, out, 0), out, 1), out, 2), out, 3), out, 4)));
}

/** Decodes the rest of a stream, which must use up its bits. */
function finish(start: u32, bits: i32, from: u32, end: u32): bool {
  let position = bits;
  for (let out = from; out < end; out++) {
    if (position <= 0) return false;
    position -= i32(ctz(decode(wordAt(start, position), out, 0)));
  }
  return position === 0;
}
