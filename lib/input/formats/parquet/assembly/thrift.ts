/** Passes over a structure in Thrift's compact protocol, which `../thrift.ts` reads. */

const BYTE: u32 = 3;
const I64: u32 = 6;
const DOUBLE: u32 = 7;
const BINARY: u32 = 8;
const LIST: u32 = 9;
const SET: u32 = 10;
const STRUCT: u32 = 12;
const LONG_LIST: u32 = 15;

const DEEPEST: u32 = 16;
/** For each structure or list that is open: 0 for a structure, or a list's type; and the items that it has left. */
const OPEN = memory.data(8 * DEEPEST, 4);

let at: u32 = 0;

function takeUnsigned(end: u32): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, byte: u64 = 0x80; byte & 0x80 && at < end; shift += 7) {
    byte = load<u8>(at++);
    value |= (byte & 0x7f) << shift;
  }
  return value;
}

/** Where the structure at `from` ends, or 0 if it is unreadable. */
export function endOfStruct(from: u32, end: u32): u32 {
  at = from;
  store<u32>(OPEN, 0);
  for (let depth: u32 = 1; depth > 0; ) {
    if (at >= end || depth === DEEPEST) return 0;
    const open = OPEN + 8 * (depth - 1);
    const isField = load<u32>(open) === 0;
    const header: u32 = isField ? load<u8>(at++) : load<u32>(open);
    const type = header & 15;
    if (isField ? type === 0 : load<u32>(open, 4) === 0) {
      depth--;
      continue;
    }
    if (!isField) store<u32>(open, load<u32>(open, 4) - 1, 4);
    else if (header >> 4 === 0) takeUnsigned(end);
    if (type === STRUCT) store<u32>(OPEN + 8 * depth++, 0);
    else if (type === LIST || type === SET) {
      const kind: u32 = load<u8>(at++);
      const length = kind >> 4 === LONG_LIST ? u32(takeUnsigned(end)) : kind >> 4;
      store<u32>(OPEN + 8 * depth, (kind & 15) | 16);
      store<u32>(OPEN + 8 * depth++, length, 4);
    } else if (type === BINARY) {
      const length = takeUnsigned(end);
      if (length > u64(end - at)) return 0;
      at += u32(length);
    } else if (type === DOUBLE) at += 8;
    else if (type > I64 || type === 0) return 0;
    else if (type > BYTE) takeUnsigned(end);
    else if (type === BYTE || !isField) at++;
  }
  return at;
}
