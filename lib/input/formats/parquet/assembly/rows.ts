/** From a batch's levels and indexes to a value for each of its rows. */
import { BATCH_ROWS, INDEXES, LEVEL_RUNS, NULL, PLACES, VALUES } from "../kernel-layout";
import { areBelow, readRuns } from "./runs";

/** Reads the next rows' levels into `PLACES`. Returns how many are not null, or −1 if the levels are damaged. */
export function place(rows: u32, fullLevel: u32): i32 {
  if (!readRuns(LEVEL_RUNS, PLACES, rows)) return -1;
  let present = 0;
  for (let at: u32 = 0; at < 4 * rows; at += 4) {
    const isPresent = load<u32>(at, PLACES) === fullLevel;
    store<i32>(at, select<i32>(present, NULL, isPresent), PLACES);
    present += i32(isPresent);
  }
  return present;
}

/** The same for any number of rows, of which only the count is wanted. */
export function countPresent(rows: i32, fullLevel: u32): i32 {
  let present = 0;
  for (let left = rows; left > 0; left -= BATCH_ROWS) {
    const some = place(min(left, BATCH_ROWS), fullLevel);
    if (some < 0) return -1;
    present += some;
  }
  return present;
}

/** Fills `VALUES` from a dictionary of doubles. False if an index lies beyond it. */
export function lookUp(dictionary: u32, size: u32, count: u32): bool {
  if (!areBelow(INDEXES, count, size)) return false;
  for (let at: u32 = 0; at < 4 * count; at += 16) {
    store<u64>(2 * at, load<u64>(dictionary + 8 * load<u32>(at, INDEXES)), VALUES);
    store<u64>(2 * at, load<u64>(dictionary + 8 * load<u32>(at, INDEXES + 4)), VALUES + 8);
    store<u64>(2 * at, load<u64>(dictionary + 8 * load<u32>(at, INDEXES + 8)), VALUES + 16);
    store<u64>(2 * at, load<u64>(dictionary + 8 * load<u32>(at, INDEXES + 12)), VALUES + 24);
  }
  return true;
}

/** Moves `VALUES` from their places to their rows, with NaN for a null. Going backwards, none is overwritten too soon. */
export function spread(rows: i32): void {
  for (let row = rows - 1; row >= 0; row--) {
    const at = load<i32>(4 * row, PLACES);
    store<u64>(8 * row, select<u64>(reinterpret<u64>(f64.NaN), load<u64>(VALUES + 8 * at), at === NULL), VALUES);
  }
}
