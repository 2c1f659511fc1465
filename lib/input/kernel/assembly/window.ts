/** The first pass: it turns a window of text into bitmaps of its separators and line breaks. */
import { BREAKS, DELIMITERS } from "../layout";
import { QUOTE } from "./ascii";
import { held } from "./vectors";

/** The text is taken in blocks of this many bytes, whose marks fill one 64-bit word. */
export const BLOCK = 64;

/** Where the window's first row starts. */
export let windowStart = 0;
/** The start of the block that holds it, which is what the bitmaps' first bit stands for. */
export let origin = 0;
/** Adding an eighth of an address to this gives the byte of `DELIMITERS` that has its bit. */
export let bitmap = 0;
export let separator = 0;

/** Marks the text from `start` up to `end`, and tells whether it may hold a quote. */
export function markWindow(start: i32, end: i32, separatorByte: i32): bool {
  windowStart = start;
  origin = start & -BLOCK;
  bitmap = DELIMITERS - origin / 8;
  separator = separatorByte;

  const separators = held(i8x16.splat(i8(separatorByte)));
  const quote = held(i8x16.splat(i8(QUOTE)));
  // A table of the first 16 bytes, which has LF and CR.
  const breaks = held(i8x16(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, 0, 0, -1, 0, 0));
  let quotes = i8x16.splat(0);
  for (let block = origin, word = 0; block < end; block += BLOCK, word += 8) {
    quotes = v128.or(quotes, i8x16.eq(mark(v128.load(block), word, separators, breaks), quote));
    quotes = v128.or(quotes, i8x16.eq(mark(v128.load(block, 16), word + 2, separators, breaks), quote));
    quotes = v128.or(quotes, i8x16.eq(mark(v128.load(block, 32), word + 4, separators, breaks), quote));
    quotes = v128.or(quotes, i8x16.eq(mark(v128.load(block, 48), word + 6, separators, breaks), quote));
  }
  store<u64>(DELIMITERS, load<u64>(DELIMITERS) & bitsFrom(start));
  store<u64>(BREAKS, load<u64>(BREAKS) & bitsFrom(start));
  return v128.any_true(quotes);
}

/** Stores the marks of 16 bytes, and returns the bytes. */
function mark(bytes: v128, at: i32, separators: v128, breaks: v128): v128 {
  store<u16>(at, i8x16.bitmask(i8x16.eq(bytes, separators)), DELIMITERS);
  store<u16>(at, i8x16.bitmask(i8x16.swizzle(breaks, bytes)), BREAKS);
  return bytes;
}

/** The bits of a block's word that stand for `address` and what follows it. */
export function bitsFrom(address: i32): u64 {
  return u64.MAX_VALUE << u64(address & (BLOCK - 1));
}
