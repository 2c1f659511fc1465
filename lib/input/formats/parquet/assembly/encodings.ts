/** Turns the encodings that version 2 files have for numbers into plain values of `width` bytes. */

/** BYTE_STREAM_SPLIT: every value's first byte, then every second byte, and so on. `width` is 4 or 8. */
export function joinStreams(from: u32, count: u32, width: u32, to: u32): void {
  for (let index: u32 = 0; index < count; index += 4) {
    const low = fourOf(from + index, count);
    const out = to + index * width;
    if (width === 4) {
      v128.store(out, low);
      continue;
    }
    const high = fourOf(from + index + 4 * count, count);
    v128.store(out, v128.shuffle<i32>(low, high, 0, 4, 1, 5));
    v128.store(out, v128.shuffle<i32>(low, high, 2, 6, 3, 7), 16);
  }
}

/** Four words, from four bytes of each of four streams. */
function fourOf(at: u32, stride: u32): v128 {
  const bytes = i32x4(load<i32>(at), load<i32>(at + stride), load<i32>(at + 2 * stride), load<i32>(at + 3 * stride));
  return i8x16.shuffle(bytes, bytes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}

let next: u32 = 0;
let limit: u32 = 0;

/** Leaves `next` beyond `limit` if the bytes run out. */
function takeUnsigned(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, byte: u64 = 0x80; byte & 0x80 && next <= limit; shift += 7) {
    byte = load<u8>(next++);
    value |= (byte & 0x7f) << shift;
  }
  return value;
}

function takeSigned(): u64 {
  const zigzag = takeUnsigned();
  return (zigzag >> 1) ^ -(zigzag & 1);
}

/** DELTA_BINARY_PACKED. Sums are taken in 64 bits for either width, as DuckDB takes the differences. */
export function sumDeltas(from: u32, end: u32, count: u32, width: u32, to: u32): bool {
  next = from;
  limit = end;
  const blockLength = takeUnsigned();
  const parts = takeUnsigned();
  const declared = takeUnsigned();
  let value = takeSigned();
  if (next > end || parts === 0 || blockLength > 1 << 24 || parts > blockLength || declared < u64(count)) return false;
  const partLength = u32(blockLength / parts);
  if (partLength % 8 !== 0) return false;
  // A narrow value's upper half is overwritten by the next.
  store<u64>(to, value);
  for (let done: u32 = 1; done < count; ) {
    const leastDelta = takeSigned();
    const widths = next;
    if (u64(widths) + parts > u64(end)) return false;
    let at = widths + u32(parts);
    for (let part: u32 = 0; part < u32(parts) && done < count; part++) {
      const bits: u32 = load<u8>(widths + part);
      const some = min(partLength, count - done);
      if (bits > 64 || u64(at) + u64((some * bits + 7) >> 3) > u64(end)) return false;
      const mask = bits === 64 ? u64(-1) : (u64(1) << bits) - 1;
      for (
        let out = to + done * width, last = out + some * width, bit: u32 = 0;
        out < last;
        out += width, bit += bits
      ) {
        let delta = load<u64>(at + (bit >> 3)) >> u64(bit & 7);
        if (bits > 56) delta |= (u64(load<u8>(at + (bit >> 3), 8)) << 1) << u64(63 - (bit & 7));
        value += leastDelta + (delta & mask);
        store<u64>(out, value);
      }
      at += (partLength >> 3) * bits;
      done += some;
    }
    next = at;
  }
  return true;
}
