/** Finds one column's field in every row. */
import { DOUBTFUL, ROWS, SLOT, STATES } from "../layout";
import { byteAt, isSpace, QUOTE } from "./ascii";
import { isDoubtful, windowFlags } from "./flags";
import { slotsEnd } from "./rows";
import { endOf, setSpan, startOf } from "./spans";
import { bitmap } from "./window";

/**
 * Passes over `skip` fields of each row, and puts the next in `spans`. Columns must be taken from left to right. No digit
 * ever follows a span, which saves the parsers a check.
 */
export function locateFields(skip: i32, spans: i32): void {
  const anyDoubtful = (windowFlags() & DOUBTFUL) !== 0;
  // V8 makes a tighter loop of each common case.
  if (anyDoubtful) locateAll(skip, spans, true);
  else if (skip === 0) locateAll(0, spans, false);
  else if (skip === 1) locateAll(1, spans, false);
  else if (skip === 2) locateAll(2, spans, false);
  else if (skip === 3) locateAll(3, spans, false);
  else locateAll(skip, spans, false);
}

function locateAll(skip: i32, spans: i32, anyDoubtful: bool): void {
  for (let slot = 0, last = slotsEnd, map = bitmap; slot < last; slot += SLOT) {
    if (anyDoubtful && isDoubtful(slot)) {
      setSpan(spans + slot, endOf(ROWS + slot), endOf(ROWS + slot));
      continue;
    }
    const from = load<i32>(slot, STATES + 4);
    // Most often one word of the bitmap has both ends of the field.
    let before = load<u64>(map + (from >> 3)) >> u64(from & 7);
    if (skip > 1) before &= before - 1;
    if (skip > 2) before &= before - 1;
    if (skip > 3) for (let left = skip; left > 3 && before !== 0; left--) before &= before - 1;
    const after = skip > 0 ? before & (before - 1) : before;
    let start = skip > 0 ? from + i32(ctz(before)) + 1 : from;
    let end = from + i32(ctz(after));
    if (after === 0) {
      if (skip > 0) start = findDelimiter(map, from, skip - 1) + 1;
      end = findDelimiter(map, start, 0);
    }
    store<i32>(slot, end + 1, STATES + 4);
    setSpan(spans + slot, start, end);
  }
}

/** Takes the quotes and padding off a column's fields, and tells whether any had some. */
export function unwrapFields(spans: i32): bool {
  let any = false;
  for (let span = spans, last = spans + slotsEnd; span < last; span += SLOT) {
    const start = startOf(span);
    const end = endOf(span);
    // Spaces and tabs come before the quote in ASCII, and all that a value begins or ends with comes after it.
    if (start === end || min(byteAt(start), byteAt(end - 1)) > QUOTE) continue;
    setUnwrapped(span, start, end);
    any = true;
  }
  return any;
}

/** The address of the first delimiter at or after `from`, once `skip` of them have been passed. */
function findDelimiter(map: i32, from: i32, skip: i32): i32 {
  let at = from;
  let left = skip;
  let bits = load<u64>(map + (at >> 3)) >> u64(at & 7);
  while (i32(popcnt(bits)) <= left) {
    left -= i32(popcnt(bits));
    at = (at & -8) + 64;
    bits = load<u64>(map + (at >> 3));
  }
  for (; left > 0; left--) bits &= bits - 1;
  return at + i32(ctz(bits));
}

function setUnwrapped(span: i32, fieldStart: i32, fieldEnd: i32): void {
  let start = afterSpaces(fieldStart, fieldEnd);
  let end = beforeSpaces(start, fieldEnd);
  if (start < end && byteAt(start) === QUOTE) {
    start = afterSpaces(start + 1, end - 1);
    end = beforeSpaces(start, end - 1);
  }
  setSpan(span, start, end);
}

function afterSpaces(start: i32, end: i32): i32 {
  let at = start;
  while (isSpace(byteAt(at)) && at < end) at++;
  return at;
}

function beforeSpaces(start: i32, end: i32): i32 {
  let at = end;
  while (isSpace(byteAt(at - 1)) && at > start) at--;
  return at;
}
