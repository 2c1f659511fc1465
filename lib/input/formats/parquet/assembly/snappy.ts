/** Snappy's raw format: a length, and then elements that each give new bytes or repeat earlier ones. */
import { copy, repeat, SHORT } from "./copies";

const LITERAL = 0;
const NEAR_COPY = 1;
const COPY = 2;
const FAR_COPY = 3;

/** For each tag of a copy: the bits of the next two bytes that belong to its offset, the offset's own high bits, and its length. */
const TAGS = memory.data(256 * 8, 8);
const MASK = 0;
const HIGH = 2;
const LENGTH = 4;
/** In place of the length, for a tag that is not a copy with such an offset. */
const OTHER: u32 = 255;

function fillTags(): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const kind = tag & 3;
    const entry = TAGS + 8 * tag;
    store<u16>(entry, kind === NEAR_COPY ? 0xff : 0xffff, MASK);
    store<u16>(entry, kind === NEAR_COPY ? (tag >> 5) << 8 : 0, HIGH);
    store<u32>(entry, kind === NEAR_COPY ? 4 + ((tag >> 2) & 7) : kind === COPY ? (tag >> 2) + 1 : OTHER, LENGTH);
  }
}

export function uncompressSnappy(from: u32, end: u32, to: u32, length: u32): bool {
  if (load<u32>(TAGS, LENGTH) === 0) fillTags();
  let at = from;
  let declared: u64 = 0;
  for (let shift: u64 = 0, byte: u64 = 0x80; byte & 0x80; shift += 7) {
    if (at >= end || shift > 28) return false;
    byte = load<u8>(at++);
    declared |= (byte & 0x7f) << shift;
  }
  if (declared !== u64(length)) return false;
  let out = to;
  const outEnd = to + length;
  while (at < end && out < outEnd) {
    // Numbers are mostly a short copy after a short literal or after none, at random. No branch tells those two apart.
    const first: u32 = load<u8>(at);
    const isLiteral = (first & ~((SHORT - 1) << 2)) === LITERAL;
    v128.store(out, v128.load(at, 1));
    out += select<u32>((first >> 2) + 1, 0, isLiteral);
    const tag = select<u32>(load<u8>(at + (first >> 2), 2), first, isLiteral);
    at += select<u32>((first >> 2) + 2, 0, isLiteral);
    const kind = tag & 3;
    const size = load<u32>(TAGS + 8 * tag, LENGTH);
    const offset = (load<u32>(at, 1) & load<u16>(TAGS + 8 * tag, MASK)) | load<u16>(TAGS + 8 * tag, HIGH);
    if (at >= end || out >= outEnd) break;
    if (size <= SHORT && offset >= size && offset <= out - to) {
      v128.store(out, v128.load(out - offset));
      at += 1 + kind;
      out += size;
    } else if (kind === LITERAL) {
      const lengthBytes = tag >> 2 >= 60 ? (tag >> 2) - 59 : 0;
      const last = lengthBytes > 0 ? load<u32>(at, 1) & (u32(-1) >> (32 - 8 * lengthBytes)) : tag >> 2;
      at += 1 + lengthBytes;
      if (at > end || last >= end - at || last >= outEnd - out) return false;
      copy(out, at, last + 1);
      at += last + 1;
      out += last + 1;
    } else {
      const distance = kind === FAR_COPY ? load<u32>(at, 1) : offset;
      const count = kind === FAR_COPY ? (tag >> 2) + 1 : size;
      if (distance - 1 >= out - to) return false;
      repeat(out, distance, count);
      at += kind === FAR_COPY ? 5 : 1 + kind;
      out += count;
    }
  }
  return at === end && out === outEnd;
}
