/** Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indexes are stored. */

/** A reader's state: where the next run's header is, where the bytes end, and the bits in a value. */
const NEXT = 0;
const END = 4;
const WIDTH = 8;
/** Of the run in hand: how many values it has, and how many have been read. */
const LENGTH = 12;
const TAKEN = 16;
/** Where a packed run's values are. For a repeated run this is 0, and `VALUE` is set. */
const PACKED = 20;
const VALUE = 24;
/** For each half of a group of eight: the bytes that go into its lanes, and the factors that shift them to the top. */
const LANES = memory.data(64, 16);

/** With up to 7 bits to shift away, a lane of 32 holds a value of this many. */
const WIDEST_IN_A_LANE: u32 = 25;

export function openRuns(runs: u32, from: u32, end: u32, width: u32): bool {
  store<u32>(runs, from, NEXT);
  store<u32>(runs, end, END);
  store<u32>(runs, width, WIDTH);
  store<u64>(runs, 0, LENGTH);
  return width <= 32;
}

/** Whether the first `count` values are one run of `value`. They can still be read. */
export function repeats(runs: u32, value: u32, count: u32): bool {
  if (!beginRun(runs)) return false;
  return load<u32>(runs, PACKED) === 0 && load<u32>(runs, VALUE) === value && load<u32>(runs, LENGTH) >= count;
}

/** Writes the next `count` values as 32-bit words. */
export function readRuns(runs: u32, to: u32, count: u32): bool {
  return walkRuns(runs, to, count, 0, 0);
}

/** Adds them to a word in `tally` for each value below `size`. `scratch` has room for them all. */
export function tallyRuns(runs: u32, scratch: u32, count: u32, tally: u32, size: u32): bool {
  return size > 0 && walkRuns(runs, scratch, count, tally, size);
}

function walkRuns(runs: u32, to: u32, count: u32, tally: u32, size: u32): bool {
  const width = load<u32>(runs, WIDTH);
  setLanes(width);
  for (let done: u32 = 0; done < count; ) {
    if (load<u32>(runs, TAKEN) === load<u32>(runs, LENGTH) && !beginRun(runs)) return false;
    const taken = load<u32>(runs, TAKEN);
    const some = min(count - done, load<u32>(runs, LENGTH) - taken);
    const packed = load<u32>(runs, PACKED);
    const out = tally === 0 ? to + 4 * done : to;
    if (packed !== 0) {
      // Some writers leave out the end of a last run, where it holds no values.
      if (u64(packed) + (u64(taken + some) * width + 7) / 8 > u64(load<u32>(runs, END))) return false;
      unpack(packed, width, taken, some, out);
      if (tally !== 0 && !addEach(tally, size, out, some)) return false;
    } else if (tally === 0) {
      const values = v128.load32_splat(runs, VALUE);
      for (let at: u32 = 0; at < some * 4; at += 16) v128.store(out + at, values);
    } else {
      if (load<u32>(runs, VALUE) >= size) return false;
      addTo(tally, load<u32>(runs, VALUE), some);
    }
    store<u32>(runs, taken + some, TAKEN);
    done += some;
  }
  return true;
}

function addTo(tally: u32, value: u32, amount: u32): void {
  store<u32>(tally + 4 * value, load<u32>(tally + 4 * value) + amount);
}

function addEach(tally: u32, size: u32, values: u32, count: u32): bool {
  if (!areBelow(values, count, size)) return false;
  for (let at = values, end = values + 4 * count; at < end; at += 16) {
    addTo(tally, load<u32>(at), 1);
    addTo(tally, load<u32>(at, 4), 1);
    addTo(tally, load<u32>(at, 8), 1);
    addTo(tally, load<u32>(at, 12), 1);
  }
  // The zeros that filled the last four are no values.
  addTo(tally, 0, -(-count & 3));
  return true;
}

/** Whether 32-bit words are all less than `size`. It fills their last vector with zeros. */
export function areBelow(values: u32, count: u32, size: u32): bool {
  const end = values + 4 * count;
  v128.store(end, i32x4.splat(0));
  let most = i32x4.splat(0);
  for (let at = values; at < end; at += 16) most = i32x4.max_u(most, v128.load(at));
  return count === 0 || i32x4.all_true(i32x4.lt_u(most, i32x4.splat(size)));
}

function beginRun(runs: u32): bool {
  const end = load<u32>(runs, END);
  const width = load<u32>(runs, WIDTH);
  let at = load<u32>(runs, NEXT);
  let header: u32 = 0;
  for (let shift: u32 = 0, byte: u32 = 0x80; byte & 0x80; shift += 7) {
    if (at >= end || shift > 28) return false;
    byte = load<u8>(at++);
    header |= (byte & 0x7f) << shift;
  }
  const length = header >> 1;
  const isPacked = (header & 1) !== 0;
  const bytes = isPacked ? u64(length) * width : u64((width + 7) >> 3);
  if (isPacked ? length >= 1 << 29 : bytes > u64(end - at)) return false;
  store<u32>(runs, isPacked ? 8 * length : length, LENGTH);
  store<u32>(runs, 0, TAKEN);
  // Values of no bits are all 0, however they are said to be stored.
  store<u32>(runs, isPacked && width > 0 ? at : 0, PACKED);
  store<u32>(runs, valueAt(at, width, 0), VALUE);
  store<u32>(runs, at + u32(min(bytes, u64(end - at))), NEXT);
  return true;
}

function valueAt(packed: u32, width: u32, index: u32): u32 {
  const bit = u64(index) * width;
  return u32((load<u64>(packed + u32(bit >> 3)) >> (bit & 7)) & ((u64(1) << width) - 1));
}

function setLanes(width: u32): void {
  for (let lane: u32 = 0; lane < 8; lane++) {
    const bit = lane * width - (lane < 4 ? 0 : 8 * (width >> 1));
    store<u32>(LANES + 4 * lane, 0x0302_0100 + 0x0101_0101 * (bit >> 3));
    store<u32>(LANES + 4 * lane, 1 << (32 - width - (bit & 7)), 32);
  }
}

/** Eight values fill `width` bytes, and are unpacked together. */
function unpack(packed: u32, width: u32, first: u32, count: u32, to: u32): void {
  const singly = width > WIDEST_IN_A_LANE ? count : min(count, -first & 7);
  for (let index: u32 = 0; index < singly; index++) store<u32>(to + 4 * index, valueAt(packed, width, first + index));
  const lowBytes = v128.load(LANES);
  const highBytes = v128.load(LANES, 16);
  const lowFactors = v128.load(LANES, 32);
  const highFactors = v128.load(LANES, 48);
  let group = packed + ((first + singly) >> 3) * width;
  for (let out = to + 4 * singly, last = to + 4 * count; out < last; out += 32, group += width) {
    const low = i32x4.mul(i8x16.swizzle(v128.load(group), lowBytes), lowFactors);
    const high = i32x4.mul(i8x16.swizzle(v128.load(group + (width >> 1)), highBytes), highFactors);
    v128.store(out, i32x4.shr_u(low, 32 - width));
    v128.store(out, i32x4.shr_u(high, 32 - width), 16);
  }
}
