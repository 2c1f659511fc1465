/** The sequences of a Zstandard block. Each gives some literals, and then a copy of earlier bytes. */
import { SEQUENCE_STATES } from "../kernel-layout";
import { copy, repeat, SHORT } from "./copies";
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
  VALUE_BITS,
} from "./zstd-tables";

/** The three things that a sequence has, each with a table. */
const LITERAL_LENGTH = 0;
const OFFSET = 1;
const COPY_LENGTH = 2;
const TABLE_BYTES = 512 * ENTRY_BYTES;
const LITERAL_LENGTHS = SEQUENCE_STATES;
const OFFSETS = LITERAL_LENGTHS + TABLE_BYTES;
const COPY_LENGTHS = OFFSETS + TABLE_BYTES;

const PREDEFINED: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const DESCRIBED: u32 = 2;

/** The format's own tables (RFC 8878, 3.1.1.3.2). The lengths from symbol 16 and from symbol 32 on take further bits. */
const USUAL_LITERAL_LENGTHS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const USUAL_OFFSETS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const USUAL_COPY_LENGTHS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const LITERAL_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const COPY_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);

/** For each table, the bits of its states. −1 until it has been made. */
const BITS = memory.data(3 * 4, 4);
/** The last three offsets. */
const RECENT = memory.data(3 * 4, 4);
const MASKS = memory.data(32 * 4, 4);

export function forgetSequences(): void {
  for (let table = 0; table < 3; table++) store<i32>(4 * table, -1, BITS);
  for (let bits = 0; bits < 32; bits++) store<u32>(4 * bits, (1 << bits) - 1, MASKS);
  store<u32>(RECENT, 1);
  store<u32>(RECENT, 4, 4);
  store<u32>(RECENT, 8, 8);
}

/** Returns where the table's description ends, or 0. */
function readTable(which: u32, mode: u32, from: u32, end: u32): u32 {
  const table = SEQUENCE_STATES + which * TABLE_BYTES;
  const symbols: u32 = which === OFFSET ? 32 : which === LITERAL_LENGTH ? 36 : 53;
  let bits: u32 = which === OFFSET ? 5 : 6;
  let after = from;
  if (mode > DESCRIBED) return load<i32>(4 * which, BITS) < 0 ? 0 : from;
  if (mode === ONE_SYMBOL) {
    if (from >= end || u32(load<u8>(from)) >= symbols) return 0;
    store<u64>(table, load<u8>(after++));
    bits = 0;
  } else {
    let shares =
      which === OFFSET ? USUAL_OFFSETS : which === LITERAL_LENGTH ? USUAL_LITERAL_LENGTHS : USUAL_COPY_LENGTHS;
    let count = which === OFFSET ? 29 : symbols;
    if (mode !== PREDEFINED) {
      after = readShares(from, end, bits + 3, symbols);
      if (after === 0) return 0;
      shares = SHARES;
      count = symbolCount;
      bits = tableBits;
    }
    buildTable(table, shares, count, bits);
  }
  store<u32>(4 * which, bits, BITS);
  for (let entry = table; entry < table + (ENTRY_BYTES << bits); entry += ENTRY_BYTES) putValue(entry, which);
  return after;
}

/** In place of an entry's symbol. */
function putValue(entry: u32, which: u32): void {
  const symbol = load<u32>(entry, VALUE);
  const plain: u32 = which === COPY_LENGTH ? 32 : 16;
  const further = which === COPY_LENGTH ? COPY_BITS : LITERAL_BITS;
  let value = min(symbol, plain) + (which === COPY_LENGTH ? 3 : 0);
  for (let below = plain; below < symbol && which !== OFFSET; below++)
    value += 1 << u32(load<u8>(further + below - plain));
  store<u32>(entry, which === OFFSET ? 1 << symbol : value, VALUE);
  store<u8>(
    entry,
    which === OFFSET ? symbol : symbol < plain ? 0 : u32(load<u8>(further + symbol - plain)),
    VALUE_BITS,
  );
}

function lowBits(word: u64, shift: u32, count: u32): u32 {
  return u32(word >> u64(shift)) & load<u32>(4 * count, MASKS);
}

/** Writes a block at `first`, in a frame that began at `frame`. Returns where the block ends, or 0. */
export function runSequences(
  from: u32,
  end: u32,
  literals: u32,
  literalsEnd: u32,
  frame: u32,
  first: u32,
  outEnd: u32,
): u32 {
  const lead: u32 = load<u8>(from);
  const count =
    lead < 128 ? lead : lead < 255 ? ((lead - 128) << 8) + load<u8>(from, 1) : 0x7f00 + u32(load<u16>(from, 1));
  let start = from + (lead < 128 ? 1 : lead < 255 ? 2 : 3);
  let literal = literals;
  let out = first;
  if (count > 0) {
    const modes: u32 = load<u8>(start++);
    for (let which: u32 = 0; which < 3 && start !== 0; which++)
      start = readTable(which, (modes >> (6 - 2 * which)) & 3, start, end);
    if (start === 0 || modes & 3) return 0;
    let position = bitsIn(start, end) - load<i32>(BITS);
    let literalState = ENTRY_BYTES * bitsAt(start, position, load<u32>(BITS));
    position -= load<i32>(BITS, 4);
    let offsetState = ENTRY_BYTES * bitsAt(start, position, load<u32>(BITS, 4));
    position -= load<i32>(BITS, 8);
    let copyState = ENTRY_BYTES * bitsAt(start, position, load<u32>(BITS, 8));
    // The last sequence moves to no next state, though here it seems to.
    let unused = position;
    for (let left = count; left > 0; left--) {
      if (position < 0) return 0;
      // The bits in hand are the top 56 or more of the word, and `shift` leaves those that have been taken.
      let word = load<u64>(start + (position >> 3) - 7);
      let shift: u32 = 56 + (position & 7);
      const offsetBits: u32 = load<u8>(offsetState, OFFSETS + VALUE_BITS);
      shift -= offsetBits;
      position -= offsetBits;
      const code = load<u32>(offsetState, OFFSETS + VALUE) + lowBits(word, shift, offsetBits);
      let length = load<u32>(copyState, COPY_LENGTHS + VALUE);
      let taken = load<u32>(literalState, LITERAL_LENGTHS + VALUE);
      const lengthBits: u32 = load<u8>(copyState, COPY_LENGTHS + VALUE_BITS);
      const takenBits: u32 = load<u8>(literalState, LITERAL_LENGTHS + VALUE_BITS);
      if (lengthBits | takenBits | u32(offsetBits > 24)) {
        position -= lengthBits + takenBits;
        length += bitsAt(start, position + takenBits, lengthBits);
        taken += bitsAt(start, position, takenBits);
        word = load<u64>(start + (position >> 3) - 7);
        shift = 56 + (position & 7);
      }
      unused = position;
      const literalBits: u32 = load<u8>(literalState, LITERAL_LENGTHS + STATE_BITS);
      const copyBits: u32 = load<u8>(copyState, COPY_LENGTHS + STATE_BITS);
      const nextBits: u32 = load<u8>(offsetState, OFFSETS + STATE_BITS);
      position -= literalBits + copyBits + nextBits;
      shift -= literalBits;
      literalState =
        ENTRY_BYTES * (load<u16>(literalState, LITERAL_LENGTHS + NEXT) + lowBits(word, shift, literalBits));
      shift -= copyBits;
      copyState = ENTRY_BYTES * (load<u16>(copyState, COPY_LENGTHS + NEXT) + lowBits(word, shift, copyBits));
      offsetState = ENTRY_BYTES * (load<u16>(offsetState, OFFSETS + NEXT) + lowBits(word, shift - nextBits, nextBits));

      const distance = distanceOf(code, taken);
      const copied = out + taken;
      if (copied + length > outEnd || literal + taken > literalsEnd || distance - 1 >= copied - frame) return 0;
      v128.store(out, v128.load(literal));
      if ((taken | length) < SHORT && distance >= length) v128.store(copied, v128.load(copied - distance));
      else {
        copy(out, literal, taken);
        repeat(copied, distance, length);
      }
      literal += taken;
      out = copied + length;
    }
    if (unused !== 0) return 0;
  } else if (start !== end) return 0;
  if (literalsEnd - literal > outEnd - out) return 0;
  copy(out, literal, literalsEnd - literal);
  return out + literalsEnd - literal;
}

/** Codes 1 to 3 stand for recent offsets. In a column of numbers they come at random, so no branch tells them from others. */
function distanceOf(code: u32, literals: u32): u32 {
  const latest = load<u32>(RECENT);
  const second = load<u32>(RECENT, 4);
  const rank = code - u32(literals !== 0);
  const recent = select<u32>(latest - 1, load<u32>(4 * (rank & 3), RECENT), rank === 3);
  const distance = select<u32>(code - 3, recent, code > 3);
  store<u32>(RECENT, select<u32>(second, load<u32>(RECENT, 8), rank > 1), 8);
  store<u32>(RECENT, select<u32>(latest, second, rank > 0), 4);
  store<u32>(RECENT, distance);
  return distance;
}
