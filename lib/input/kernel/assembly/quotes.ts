/** Takes the separators and line breaks that lie inside quotes out of the bitmaps. */
import { BREAKS, DELIMITERS } from "../layout";
import { byteAt, isBreak, isSpace, QUOTE } from "./ascii";
import { BLOCK, origin, separator, windowStart } from "./window";

/** The last byte of a byte order mark, after which a quote may open a row's first field. */
const MARK_END = 0xbf;

let hiddenBreaks: u64 = 0;

/** Whether any line break has been hidden since the last call. */
export function hidBreaks(): bool {
  const any = hiddenBreaks !== 0;
  hiddenBreaks = 0;
  return any;
}

/**
 * Returns how far the quotes follow RFC 4180, which is `end` at most. Quotes are first taken to open and close in turn.
 * The few that do not then stand right at a field's edge are judged one by one.
 */
export function hideQuotedMarks(end: i32): i32 {
  let inWindow = u64.MAX_VALUE << u64(windowStart - origin);
  // What each block hands to the next: whether it ended inside quotes, where one may open, and whether one just closed.
  let wasInside: u64 = 0;
  let mayOpen = inWindow & -inWindow;
  let justClosed: u64 = 0;
  for (let block = origin, word = 0; block < end; block += BLOCK, word += 8) {
    const separators = load<u64>(word, DELIMITERS);
    const breaks = load<u64>(word, BREAKS);
    const edges = separators | breaks;
    let quotes = quotesIn(block) & inWindow;
    let inside = runningParity(quotes) ^ wasInside;
    let trusted = end;
    for (let unjudged = u64.MAX_VALUE; trusted === end; ) {
      const closing = quotes & ~inside;
      const oddOpenings = quotes & inside & ~(((edges | closing) << 1) | mayOpen);
      const oddSequels = ((closing << 1) | justClosed) & ~(edges | quotes);
      const odd = (oddOpenings | oddSequels) & unjudged;
      if (odd === 0) break;
      const bit = odd & -odd;
      const at = block + i32(ctz(odd));
      if (at >= end) break;
      unjudged = -bit ^ bit;
      if (bit & oddSequels) {
        if (!isEdge(byteAfterSpaces(at, end))) trusted = at;
        continue;
      }
      const before = byteBeforeSpaces(at);
      if (before === MARK_END) {
        trusted = at;
      } else if (!isEdge(before)) {
        // An inch mark, as in `5" pipe`.
        quotes ^= bit;
        inside ^= -bit;
      }
    }
    store<u64>(word, separators & ~inside, DELIMITERS);
    store<u64>(word, breaks & ~inside, BREAKS);
    hiddenBreaks |= breaks & inside;
    if (trusted < end) return trusted;
    inWindow = u64.MAX_VALUE;
    wasInside = u64(i64(inside) >> 63);
    justClosed = (quotes & ~inside) >> 63;
    mayOpen = (edges >> 63) | justClosed;
  }
  return end;
}

function quotesIn(block: i32): u64 {
  const low = quotesAt(block) | (quotesAt(block + 16) << 16);
  const high = quotesAt(block + 32) | (quotesAt(block + 48) << 16);
  return u64(low) | (u64(high) << 32);
}

function quotesAt(address: i32): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(address), i8x16.splat(i8(QUOTE))));
}

/** Sets each bit that has an odd number of set bits at or below it. */
function runningParity(bits: u64): u64 {
  let parity = bits ^ (bits << 1);
  parity ^= parity << 2;
  parity ^= parity << 4;
  parity ^= parity << 8;
  parity ^= parity << 16;
  return parity ^ (parity << 32);
}

function isEdge(byte: i32): bool {
  return byte === separator || isBreak(byte);
}

function isPadding(byte: i32): bool {
  return isSpace(byte) && byte !== separator;
}

function byteAfterSpaces(from: i32, end: i32): i32 {
  let at = from;
  while (at < end && isPadding(byteAt(at))) at++;
  return byteAt(at);
}

/** The window's start counts as a separator. */
function byteBeforeSpaces(from: i32): i32 {
  let at = from;
  while (at > windowStart && isPadding(byteAt(at - 1))) at--;
  return at === windowStart ? separator : byteAt(at - 1);
}
