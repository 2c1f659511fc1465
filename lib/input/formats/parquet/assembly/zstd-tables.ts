/** Zstandard's finite-state entropy tables, and the streams of bits that are read from their ends. */
import { FSE_SCRATCH } from "../kernel-layout";

/** A state's entry: its symbol or that symbol's least value, the base of the next state, and the bits to add to each. */
export const ENTRY_BYTES = 8;
export const VALUE = 0;
export const NEXT = 4;
export const STATE_BITS = 6;
export const VALUE_BITS = 7;

/** For each symbol, how many states it has. −1 stands for one of less than the usual likelihood. */
export const SHARES = FSE_SCRATCH;
const NEXT_OF_SYMBOL = SHARES + 2 * 256;

/** What `readShares` found. */
export let tableBits: u32 = 0;
export let symbolCount: u32 = 0;

/** `count` bits, from the one at `position` upwards. */
export function bitsAt(start: u32, position: i32, count: u32): u32 {
  return u32((load<u64>(start + (position >> 3)) >> u64(position & 7)) & ((u64(1) << count) - 1));
}

/** How many bits a stream has below the 1 that ends it. Negative if it has none. */
export function bitsIn(start: u32, end: u32): i32 {
  const last: u32 = load<u8>(end - 1);
  return end > start && last !== 0 ? i32(8 * (end - start - 1) + 31 - clz(last)) : -1;
}

/** Fills `SHARES`, and returns where their description ends, or 0. */
export function readShares(from: u32, end: u32, mostBits: u32, mostSymbols: u32): u32 {
  tableBits = 5 + bitsAt(from, 0, 4);
  if (tableBits > mostBits) return 0;
  let position = 4;
  let symbol: u32 = 0;
  for (let left: u32 = 1 << tableBits; left > 0; ) {
    if (symbol >= mostSymbols || from + (position >> 3) >= end) return 0;
    // Small values take a bit less, as far as there are codes to spare.
    const bits = 32 - clz(left + 1);
    const spare: u32 = (1 << bits) - 2 - left;
    let value = bitsAt(from, position, bits - 1);
    if (value < spare) position += bits - 1;
    else {
      value = bitsAt(from, position, bits);
      if (value >> (bits - 1)) value -= spare;
      position += bits;
    }
    store<i16>(2 * symbol++, value - 1, SHARES);
    left -= value === 0 ? 1 : value - 1;
    for (let zeros: u32 = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = bitsAt(from, position, 2);
      if (symbol + zeros > mostSymbols) return 0;
      for (let index: u32 = 0; index < zeros; index++) store<i16>(2 * symbol++, 0, SHARES);
    }
  }
  symbolCount = symbol;
  const after = from + ((position + 7) >> 3);
  return after <= end ? after : 0;
}

/** Deals the states of a table out among the symbols by their `shares`, which add up to its size. */
export function buildTable(table: u32, shares: u32, symbols: u32, bits: u32): void {
  const size: u32 = 1 << bits;
  let free = size;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const share = load<i16>(shares + 2 * symbol);
    if (share < 0) store<u32>(table + ENTRY_BYTES * --free, symbol, VALUE);
    store<u16>(2 * symbol, abs<i32>(share), NEXT_OF_SYMBOL);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbols; symbol++) {
    for (let left: i32 = load<i16>(shares + 2 * symbol); left > 0; left--) {
      store<u32>(table + ENTRY_BYTES * state, symbol, VALUE);
      do state = (state + step) & (size - 1);
      while (state >= free);
    }
  }
  for (let entry = table; entry < table + ENTRY_BYTES * size; entry += ENTRY_BYTES) {
    const symbol = load<u32>(entry, VALUE);
    const next: u32 = load<u16>(2 * symbol, NEXT_OF_SYMBOL);
    const stateBits = bits - 31 + clz(next);
    store<u16>(2 * symbol, next + 1, NEXT_OF_SYMBOL);
    store<u16>(entry, (next << stateBits) - size, NEXT);
    store<u8>(entry, stateBits, STATE_BITS);
  }
}
