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

/** Marks the blocks that hold the text from `start` up to `end`, and tells whether it may hold a quote. */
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
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    // One bitmap after the other: taking them in turn makes this loop nearly twice as slow.
    store<u16>(word, i8x16.bitmask(i8x16.eq(a, separators)), DELIMITERS);
    store<u16>(word, i8x16.bitmask(i8x16.eq(b, separators)), DELIMITERS + 2);
    store<u16>(word, i8x16.bitmask(i8x16.eq(c, separators)), DELIMITERS + 4);
    store<u16>(word, i8x16.bitmask(i8x16.eq(d, separators)), DELIMITERS + 6);
    store<u16>(word, i8x16.bitmask(i8x16.swizzle(breaks, a)), BREAKS);
    store<u16>(word, i8x16.bitmask(i8x16.swizzle(breaks, b)), BREAKS + 2);
    store<u16>(word, i8x16.bitmask(i8x16.swizzle(breaks, c)), BREAKS + 4);
    store<u16>(word, i8x16.bitmask(i8x16.swizzle(breaks, d)), BREAKS + 6);
    quotes = v128.or(quotes, v128.or(i8x16.eq(a, quote), i8x16.eq(b, quote)));
    quotes = v128.or(quotes, v128.or(i8x16.eq(c, quote), i8x16.eq(d, quote)));
  }
  return v128.any_true(quotes);
}
