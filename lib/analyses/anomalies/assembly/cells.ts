/** For each place, rows of running totals: entry j is of the steps before j. Observed ones are i32, and expected ones f64. */
export let observed: usize = 0;
export let expected: usize = 0;
/** Two rows for each place in single precision: observed less expected, and expected. */
export let rough: usize = 0;
export let places = 0;
/** Entries in a row, a multiple of 8. */
export let stride = 0;

export function setCells(observedAt: usize, expectedAt: usize, roughAt: usize, placeCount: i32, entries: i32): void {
  observed = observedAt;
  expected = expectedAt;
  rough = roughAt;
  places = placeCount;
  stride = entries;
}

/** Turns the events of step j, at entry j + 1 of `observed`, into running totals. */
export function accumulate(): void {
  const zero = i32x4.splat(0);
  const rowBytes: usize = 4 * stride;
  for (let place = 0; place < places; place++) {
    const counts = observed + place * rowBytes;
    const means = expected + 2 * place * rowBytes;
    const to = rough + 2 * place * rowBytes;
    let totals = zero;
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let sums = v128.load(counts + at);
      sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
      sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
      totals = i32x4.add(sums, i32x4.shuffle(totals, totals, 3, 3, 3, 3));
      const low = f32x4.demote_f64x2_zero(v128.load(means + 2 * at));
      const mean = i64x2.shuffle(low, f32x4.demote_f64x2_zero(v128.load(means + 2 * at, 16)), 0, 2);
      v128.store(counts + at, totals);
      v128.store(to + at, f32x4.sub(f32x4.convert_i32x4_s(totals), mean));
      v128.store(to + rowBytes + at, mean);
    }
  }
}
