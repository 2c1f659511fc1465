/** Finds a window's rows from its bitmaps, and checks that each has the table's number of fields. */
import { BREAKS, DELIMITERS, DOUBTFUL, ENOUGH_ROWS, ROWS, SLOT, STATES } from "../layout";
import { byteAt, CR, isBreak, LF, QUOTE } from "./ascii";
import { clearFlags, flag } from "./flags";
import { BLOCK, bitsFrom, origin, separator, windowStart } from "./window";

/** Where the slots of the window's rows end, in any array. */
export let slotsEnd = 0;

/** Where the first row at or after `from` starts, or the first line at or after `limit`. */
export function skipBlankLines(from: i32, limit: i32): i32 {
  let at = from;
  while (at < limit && isBreak(byteAt(at))) at = afterBreak(at);
  return at;
}

function afterBreak(at: i32): i32 {
  return at + (byteAt(at) === CR && byteAt(at + 1) === LF ? 2 : 1);
}

/**
 * Notes each row that ends before `end`, and tells whether there is any. For now, the place of a row's start holds the
 * number of fields up to its end.
 */
export function findRows(end: i32): bool {
  const lastWord = ((end - origin) / BLOCK) * 8;
  store<u64>(lastWord, load<u64>(lastWord, BREAKS) & ~bitsFrom(end), BREAKS);

  let slot = 0;
  let fields = 0;
  let afterBreak: u64 = 0;
  for (let block = origin, word = 0; block < end && slot < ENOUGH_ROWS * SLOT; block += BLOCK, word += 8) {
    const breaks = load<u64>(word, BREAKS);
    // Only the first of a run of breaks ends a row, which deals with CRLF and blank lines alike.
    let ends = breaks & ~((breaks << 1) | afterBreak);
    afterBreak = breaks >> 63;
    const delimiters = load<u64>(word, DELIMITERS) | ends;
    store<u64>(word, delimiters, DELIMITERS);
    // A block with no end writes a slot too, and does not keep it. That costs less than a branch that cannot be foreseen.
    noteRow(slot, block, ends, delimiters, fields);
    slot += i32(ends !== 0) * SLOT;
    if (ends & (ends - 1)) {
      for (ends &= ends - 1; ends !== 0; ends &= ends - 1, slot += SLOT) noteRow(slot, block, ends, delimiters, fields);
    }
    fields += i32(popcnt(delimiters));
  }
  slotsEnd = slot;
  return slot > 0;
}

/** For the first of a block's `ends`. */
function noteRow(slot: i32, block: i32, ends: u64, delimiters: u64, fieldsBefore: i32): void {
  store<i32>(slot, fieldsBefore + i32(popcnt(delimiters & (ends ^ (ends - 1)))), ROWS);
  store<i32>(slot, block + i32(ctz(ends)), ROWS + 4);
}

/** Keeps the rows that start before `limit`, and returns their number. `lastNeeded` is a column's index. */
export function checkRows(limit: i32, width: i32, lastNeeded: i32): i32 {
  clearFlags();
  const found = slotsEnd;
  let start = windowStart;
  let fieldsBefore = 0;
  let slot = 0;
  for (; slot < found; slot += SLOT) {
    while (isBreak(byteAt(start))) start++;
    if (start >= limit) break;
    const fields = load<i32>(slot, ROWS) - fieldsBefore;
    const end = load<i32>(slot, ROWS + 4);
    store<i32>(slot, start, ROWS);
    store<i32>(slot, 0, STATES);
    store<i32>(slot, start, STATES + 4);
    if (fields !== width) {
      // A short row must go on beyond the last needed field. With quotes, it may have been meant another way.
      const fits = fields > width ? endsEmpty(end, fields - width) : fields - 1 > lastNeeded && !hasQuote(start, end);
      if (!fits) flag(slot, DOUBTFUL);
    }
    fieldsBefore += fields;
    start = end + 1;
  }
  slotsEnd = slot;
  return slot / SLOT;
}

/** Where the line after a row starts. */
export function nextRowStart(row: i32): i32 {
  return afterBreak(load<i32>(row * SLOT, ROWS + 4));
}

function endsEmpty(end: i32, fields: i32): bool {
  for (let at = end - fields; at < end; at++) if (byteAt(at) !== separator) return false;
  return true;
}

function hasQuote(start: i32, end: i32): bool {
  for (let at = start; at < end; at += 16) {
    const quotes = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(QUOTE))));
    if (quotes !== 0) return at + ctz(quotes) < end;
  }
  return false;
}
