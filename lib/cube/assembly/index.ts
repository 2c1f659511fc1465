/** Counts events in a box of cells, in AssemblyScript. `../patch.ts` drives it. */
import { COUNTS, LATS, LONS, MISSED, RECORDS, TIMES, UNLOCATED } from "../patch-layout";

/** In place of a cell's index. */
const AT_ZERO = memory.data<i64>([(UNLOCATED - COUNTS) / 4]);
const OUTSIDE = -1;
/** Added to a whole number, 2^52 leaves it in the low bits of the double. */
const TO_BITS = memory.data<f64>([4_503_599_627_370_496]);

/**
 * Along one axis: a value lies in cell floor((value − zero) / size), and the patch has `length` cells from `first`. x and y
 * have one size, and 0 for their zero.
 */
const AXES = memory.data(3 * 32, 8);
const X = AXES;
const Y = AXES + 32;
const T = AXES + 64;
const ZERO = 0;
const SIZE = 8;
const FIRST = 16;
const LENGTH = 24;
/** Where the first step starts, and the steps in a millisecond. V8 would work them out anew in each turn of a loop. */
const START = memory.data(8, 8);
const PER_STEP = memory.data(8, 8);

/** `axis` is 0 for x, 1 for y and 2 for t. */
export function setAxis(axis: i32, zero: f64, size: f64, first: f64, length: f64): void {
  store<f64>(AXES + 32 * axis, zero, ZERO);
  store<f64>(AXES + 32 * axis, size, SIZE);
  store<f64>(AXES + 32 * axis, first, FIRST);
  store<f64>(AXES + 32 * axis, length, LENGTH);
  // Times and steps are whole milliseconds. Half of one keeps a product, which is quicker than a quotient, off the edges.
  store<f64>(START, load<f64>(T + ZERO) + load<f64>(T + FIRST) * load<f64>(T + SIZE) - 0.5);
  store<f64>(PER_STEP, 1 / load<f64>(T + SIZE));
}

/**
 * Counts a chunk's events. Lists those outside the patch, and returns how many there are. Places that are `numbered` have
 * their whole numbers in place of longitudes, and no latitudes. In their place may be a word for each row that says how often it is `repeated`.
 */
export function count(rows: i32, numbered: bool, repeated: bool): i32 {
  if (numbered) findCells(rows, true);
  else findCells(rows, false);
  return repeated ? addUp(rows, true) : addUp(rows, false);
}

function addUp(rows: i32, repeated: bool): i32 {
  let missed = 0;
  for (let row = 0; row < rows; row++) {
    const cell = load<i32>(8 * row, LONS);
    if (cell === OUTSIDE) store<i32>(4 * missed++, row, MISSED);
    else store<i32>(COUNTS + 4 * cell, load<i32>(COUNTS + 4 * cell) + (repeated ? load<i32>(4 * row, LATS) : 1));
  }
  return missed;
}

/** Puts the index of each row's cell in place of its longitude, two rows at a time. */
function findCells(rows: i32, numbered: bool): void {
  const side = v128.load64_splat(X + SIZE);
  const west = v128.load64_splat(X + FIRST);
  const south = v128.load64_splat(Y + FIRST);
  const width = v128.load64_splat(X + LENGTH);
  const height = v128.load64_splat(Y + LENGTH);
  const steps = v128.load64_splat(T + LENGTH);
  const start = v128.load64_splat(START);
  const perStep = v128.load64_splat(PER_STEP);
  const toBits = v128.load64_splat(TO_BITS);
  for (let at = 0; at < 8 * rows; at += 16) {
    const lon = v128.load(at, LONS);
    const t = f64x2.floor(f64x2.mul(f64x2.sub(v128.load(at, TIMES), start), perStep));
    if (numbered) {
      const x = f64x2.sub(lon, west);
      const inside = v128.and(v128.and(isBelow(x, width), f64x2.eq(lon, f64x2.floor(lon))), isBelow(t, steps));
      v128.store(at, v128.or(f64x2.add(f64x2.add(f64x2.mul(x, steps), t), toBits), v128.not(inside)), LONS);
    } else {
      const lat = v128.load(at, LATS);
      const x = f64x2.sub(f64x2.floor(f64x2.div(lon, side)), west);
      const y = f64x2.sub(f64x2.floor(f64x2.div(lat, side)), south);
      const inside = v128.and(v128.and(isBelow(x, width), isBelow(y, height)), isBelow(t, steps));
      const cell = f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(y, width), x), steps), t);
      const cellOrOutside = v128.or(f64x2.add(cell, toBits), v128.not(inside));
      const isAtZero = f64x2.eq(v128.or(lon, lat), f64x2.splat(0));
      v128.store(at, v128.bitselect(v128.load64_splat(AT_ZERO), cellOrOutside, isAtZero), LONS);
    }
  }
}

/** And not negative. */
function isBelow(indexes: v128, length: v128): v128 {
  return v128.and(f64x2.ge(indexes, f64x2.splat(0)), f64x2.lt(indexes, length));
}

/** Empties the cells into records, and returns where those end. */
export function drain(): i32 {
  let cell = COUNTS;
  let record = RECORDS;
  for (let y = firstOf(Y), north = endOf(Y); y < north; y++) {
    for (let x = firstOf(X), east = endOf(X); x < east; x++) {
      for (let t = firstOf(T), end = endOf(T); t < end; t++, cell += 4) {
        const events = load<i32>(cell);
        if (events === 0) continue;
        store<i32>(cell, 0);
        v128.store(record, i32x4(x, y, t, events));
        record += 16;
      }
    }
  }
  return record;
}

function firstOf(axis: usize): i32 {
  return i32(load<f64>(axis + FIRST));
}

function endOf(axis: usize): i32 {
  return firstOf(axis) + i32(load<f64>(axis + LENGTH));
}
