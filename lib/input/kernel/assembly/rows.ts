/** Finds a window's rows from its bitmaps, and checks that each has the table's number of fields. */
import { BREAKS, DELIMITERS, DOUBTFUL, ENOUGH_ROWS, ROWS, SLOT, STATES } from "../layout";
import { byteAt, CR, isBreak, LF, QUOTE } from "./ascii";
import { clearFlags, flag } from "./flags";
import { hidBreaks } from "./quotes";
import { endOf, setSpan, startOf } from "./spans";
import { bitmap, separator, windowStart } from "./window";

const TO_BREAKS = BREAKS - DELIMITERS;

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
 * Notes the rows that start before `limit` and end before `end`, and returns their number. `lastNeeded` is a column's
 * index.
 */
export function findRows(limit: i32, end: i32, width: i32, lastNeeded: i32): i32 {
  // This stops the search for the end of a row that goes on beyond the window.
  setMark(TO_BREAKS, end);
  noteRows(limit, end);
  checkWidths(width, lastNeeded);
  if (hidBreaks()) checkQuotedLines(width);
  // Any other field ends at a separator.
  if (lastNeeded === width - 1) for (let slot = 0; slot < slotsEnd; slot += SLOT) setMark(0, endOf(ROWS + slot));
  return slotsEnd / SLOT;
}

/** For now, the place of a row's flags holds its number of separators. */
function noteRows(limit: i32, end: i32): void {
  const map = bitmap;
  let slot = 0;
  for (let start = windowStart; start < limit && slot < ENOUGH_ROWS * SLOT; start++) {
    // Words are taken from the row's own start, so that rows of like length take the same number of turns.
    let word = map + (start >> 3);
    let base = start;
    let breaks = load<u64>(word, TO_BREAKS) >> u64(start & 7);
    // A blank line, or the rest of a CRLF.
    if (breaks & 1) continue;
    let delimiters = load<u64>(word) >> u64(start & 7);
    let separators = 0;
    while (breaks === 0) {
      separators += i32(popcnt(delimiters));
      word += 8;
      base = (word - map) * 8;
      breaks = load<u64>(word, TO_BREAKS);
      delimiters = load<u64>(word);
    }
    const rowEnd = base + i32(ctz(breaks));
    if (rowEnd >= end) break;
    setSpan(ROWS + slot, start, rowEnd);
    store<i32>(slot, separators + i32(popcnt(delimiters & (breaks ^ (breaks - 1)))), STATES);
    store<i32>(slot, start, STATES + 4);
    slot += SLOT;
    start = rowEnd;
  }
  slotsEnd = slot;
}

function checkWidths(width: i32, lastNeeded: i32): void {
  clearFlags();
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    const fields = load<i32>(slot, STATES) + 1;
    store<i32>(slot, 0, STATES);
    if (fields === width) continue;
    const start = startOf(ROWS + slot);
    const end = endOf(ROWS + slot);
    // A short row must go on beyond the last needed field. With quotes, it may have been meant another way.
    const fits = fields > width ? endsEmpty(end, fields - width) : fields - 1 > lastNeeded && !hasQuote(start, end);
    if (!fits) flag(slot, DOUBTFUL);
  }
}

/** A row of which two lines could each be a row may be several, with stray quotes. */
function checkQuotedLines(width: i32): void {
  for (let slot = 0; slot < slotsEnd; slot += SLOT) {
    if (countFullLines(startOf(ROWS + slot), endOf(ROWS + slot), width) > 1) flag(slot, DOUBTFUL);
  }
}

/** The lines that have separators enough for `width` fields, inside quotes or not. */
function countFullLines(start: i32, end: i32, width: i32): i32 {
  let lines = 0;
  let fields = 1;
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const inRow = end - at < 16 ? (1 << (end - at)) - 1 : -1;
    let separators = marksOf(bytes, separator) & inRow;
    for (let breaks = (marksOf(bytes, LF) | marksOf(bytes, CR)) & inRow; breaks !== 0; breaks &= breaks - 1) {
      const before = breaks ^ (breaks - 1);
      lines += i32(fields + popcnt(separators & before) >= width);
      separators &= ~before;
      fields = 1;
    }
    fields += popcnt(separators);
  }
  return lines + i32(fields >= width);
}

function marksOf(bytes: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(i8(byte))));
}

/** Sets the bit of an address in the bitmap that lies `offset` beyond `DELIMITERS`. */
function setMark(offset: i32, address: i32): void {
  const byte = bitmap + offset + (address >> 3);
  store<u8>(byte, byteAt(byte) | (1 << (address & 7)));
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
    const quotes = marksOf(v128.load(at), QUOTE);
    if (quotes !== 0) return at + ctz(quotes) < end;
  }
  return false;
}
