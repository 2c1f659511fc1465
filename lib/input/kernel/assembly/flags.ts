/** Marks the rows that are not simply usable. */
import { DOUBTFUL, INCOMPLETE, ROWS, STATES } from "../layout";
import { byteAt, QUOTE } from "./ascii";
import { isMissingMark } from "./host";
import { endOf, startOf } from "./spans";
import { separator } from "./window";

let allFlags = 0;

/** The length and bytes of the text last found to mark a missing value. A file seldom uses more than one. */
let knownMark: u64 = 0;

/** Every flag that any row of the window has. */
export function windowFlags(): i32 {
  return allFlags;
}

export function clearFlags(): void {
  allFlags = 0;
}

export function flag(slot: i32, flags: i32): void {
  store<i32>(slot, load<i32>(slot, STATES) | flags, STATES);
  allFlags |= flags;
}

export function isDoubtful(slot: i32): bool {
  return (load<i32>(slot, STATES) & DOUBTFUL) !== 0;
}

/** Flags a row whose field in `spans` could not be read: as incomplete if the field has no value. */
export function flagUnread(spans: i32, slot: i32): void {
  const missing = isMissing(startOf(spans + slot), endOf(spans + slot)) && hasContent(slot);
  flag(slot, missing ? INCOMPLETE : DOUBTFUL);
}

export function isMissing(start: i32, end: i32): bool {
  const length = end - start;
  if (length === 0) return true;
  if (length > 7) return false;
  const text = (load<u64>(start) << u64(64 - 8 * length)) | u64(length);
  if (text !== knownMark && isMissingMark(start, end)) knownMark = text;
  return text === knownMark;
}

/** A line of nothing but empty fields is not a row. */
function hasContent(slot: i32): bool {
  for (let at = startOf(ROWS + slot); at < endOf(ROWS + slot); at++) {
    const byte = byteAt(at);
    if (byte > QUOTE && byte < 0x7f && byte !== separator) return true;
  }
  return false;
}
