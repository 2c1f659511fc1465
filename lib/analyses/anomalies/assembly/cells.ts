/** For each place, a row of running totals: entry j is of the steps before j. Observed ones are i32, and expected ones f64. */
export let observed: usize = 0;
export let expected: usize = 0;
export let places = 0;
/** Entries in a row, a multiple of 4. */
export let stride = 0;

export function setCells(observedAt: usize, expectedAt: usize, placeCount: i32, entries: i32): void {
  observed = observedAt;
  expected = expectedAt;
  places = placeCount;
  stride = entries;
}
