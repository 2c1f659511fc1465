/** Reads a column of text as codes in a dictionary, so that its driver decodes and judges each distinct field once. */
import { CODE_BYTES, CODE_SLOTS, CODE_SPANS, CODE_TABLE, SLOT } from "../layout";
import { isDoubtful } from "./flags";
import { slotsEnd } from "./rows";
import { endOf, setSpan, startOf } from "./spans";

const GOLDEN: u64 = (u64(0x9e37_79b9) << 32) | 0x7f4a_7c15;

/** Short fields, each with its code. */
const RECENT_BYTES = 64 * 16;
const RECENT = i32(memory.data(RECENT_BYTES, 16));

let bytesEnd = CODE_BYTES;

export function dictionaryBytes(): i32 {
  return bytesEnd - CODE_BYTES;
}

export function clearDictionary(): void {
  if (bytesEnd > CODE_BYTES) memory.fill(CODE_TABLE, 0, 4 * CODE_SLOTS);
  memory.fill(RECENT, 0, RECENT_BYTES);
  bytesEnd = CODE_BYTES;
}

/** Fields keep their quotes and padding. An empty one has code 0. New ones get codes from `next` on; returns the one after. */
export function readTexts(spans: i32, values: i32, next: i32): i32 {
  let unused = next;
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    const start = startOf(spans + slot);
    const length = endOf(spans + slot) - start;
    // A short field and its length fit one word, which is looked up among recent ones without a look at the dictionary.
    const word = (load<u64>(start) << u64(64 - 8 * length)) | u64(length);
    const recent = RECENT + 16 * i32(((word ^ (word >> 32)) * GOLDEN) >> 58);
    const isShort = u32(length - 1) < 7;
    if (isShort && load<u64>(recent) === word) {
      store<f64>(values + slot, load<f64>(recent, 8));
      continue;
    }
    let code = 0;
    if (length > 0 && !isDoubtful(slot)) {
      let probe = hashOf(start, length);
      for (; ; probe++) {
        code = load<i32>(4 * (probe & (CODE_SLOTS - 1)), CODE_TABLE);
        if (code === 0 || isText(code, start, length)) break;
      }
      if (code === 0) {
        code = unused++;
        store<i32>(4 * (probe & (CODE_SLOTS - 1)), code, CODE_TABLE);
        memory.copy(bytesEnd, start, length);
        setSpan(CODE_SPANS + SLOT * code, bytesEnd, bytesEnd + length);
        bytesEnd += length;
      }
      if (isShort) {
        store<u64>(recent, word);
        store<f64>(recent, f64(code), 8);
      }
    }
    store<f64>(values + slot, f64(code));
  }
  return unused;
}

/** The next eight bytes, or as many as are left. */
function wordAt(address: i32, left: i32): u64 {
  return load<u64>(address) << u64(left < 8 ? 64 - 8 * left : 0);
}

function hashOf(start: i32, length: i32): i32 {
  let hash = u64(length);
  for (let at = 0; at < length; at += 8) {
    const word = wordAt(start + at, length - at);
    hash = (hash ^ word ^ (word >> 32)) * GOLDEN;
    hash ^= hash >> 32;
  }
  return i32(hash >> 40);
}

function isText(code: i32, start: i32, length: i32): bool {
  const known = startOf(CODE_SPANS + SLOT * code);
  let same = endOf(CODE_SPANS + SLOT * code) - known === length;
  for (let at = 0; same && at < length; at += 8) {
    same = wordAt(known + at, length - at) === wordAt(start + at, length - at);
  }
  return same;
}
