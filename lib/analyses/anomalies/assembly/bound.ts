/**
 * What a run must have to beat the best likelihood ratio, told without a logarithm: an excess over e expected events of more
 * than margin + √(reach × e). That curve is concave, so it lies above four chords, and such a run lies above one of them.
 * docs/statistics.md derives it.
 */
export let margin = 0.0;
export let reach = 0.0;
export let events = 0.0;

/** No run expects more than this part of its disc's events. */
let mostShare = 1.0;
/** The chords' slopes and then their heights at 0, for a reach of 1 and a disc of one event. */
const CHORDS = memory.data(32, 16);

/** The chords meet at parts of a disc's events that grow by `factor` up to `most`. The first begins at 0. */
export function setBound(allEvents: f64, most: f64, factor: f64): void {
  events = allEvents;
  mostShare = most;
  for (let chord = 3, high = sqrt(most); chord >= 0; chord--) {
    const low = chord > 0 ? high / sqrt(factor) : 0;
    store<f32>(CHORDS + 4 * chord, f32(1 / (low + high)));
    store<f32>(CHORDS + 4 * chord, f32((low * high) / (low + high)), 16);
    high = low;
  }
}

/** It holds for discs of up to `discEvents`. */
export function boundFor(best: f64, discEvents: f64): void {
  const mostExpected = discEvents * mostShare;
  const mostNeeded = min(discEvents, mostExpected + sqrt(2 * best * mostExpected) + best);
  // What the Poisson part of the ratio must reach by itself, less a little for single precision.
  const least = best * (0.9999 - mostNeeded / events);
  reach = 2 * least;
  // Two events reach it against no more than this expectation.
  const slight = 2 * Math.exp(Math.exp(-least / 2) - 1 - least / 2);
  margin = max(0, 2 - slight - sqrt(reach * slight));
}

export function slopesFor(discEvents: f64): v128 {
  return f32x4.mul(v128.load(CHORDS), f32x4.splat(f32(sqrt(reach / discEvents))));
}

/** `slack` is what rounding may have taken from an excess, or added to an expectation. */
export function heightsFor(discEvents: f64, slopes: v128, slack: f64): v128 {
  const heights = f32x4.mul(v128.load(CHORDS, 16), f32x4.splat(f32(sqrt(reach * discEvents))));
  return f32x4.sub(f32x4.add(heights, f32x4.splat(f32(margin - slack))), f32x4.mul(slopes, f32x4.splat(f32(slack))));
}
