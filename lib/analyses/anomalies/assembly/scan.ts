/**
 * Finds the cylinder with the highest likelihood ratio. Nearly all are ruled out four starts and many lengths at a time, by
 * a bound with no logarithm: to beat the best, an excess x over e expected needs (x − margin)² > reach × e.
 * docs/statistics.md derives it.
 */
import { BEST } from "../layout";
import { expected, observed, stride } from "./cells";

/** Ratios that differ by less than this part are equal, and the first stands: the smaller disc, and the shorter run. */
const TIE = 1e-11;
/** More than single precision loses of a running total, as a part of the disc's events. */
const ROUNDING = 1e-6;

/** For each centre, where its members begin. A member is a place, with the sign bit set if a disc ends with it. */
let starts: usize = 0;
let members: usize = 0;
/** For each centre, the events of its largest disc. */
let largest: usize = 0;
let events = 0.0;

let steps = 0;
let longest = 0;
let latestOnly = false;
/** No run expects more than this part of its disc's events. */
let mostShare = 1.0;

/** The disc's running totals, exact. */
let counts: usize = 0;
let means: usize = 0;
/** In single precision: those of the excess and of the expectation, and the greatest excess in a band from each step on. */
let excess: usize = 0;
let roughMeans: usize = 0;
let peaks: usize = 0;
/** For each step, the size from which the centre's discs hold a cell that is taken. */
let taken: usize = 0;

let best = 0.0;
let discEvents = 0.0;
let reach = 0.0;
let margin = 0.0;

export function setDiscs(startsAt: usize, membersAt: usize, largestAt: usize, allEvents: f64): void {
  starts = startsAt;
  members = membersAt;
  largest = largestAt;
  events = allEvents;
}

export function setSteps(stepCount: i32, longestRun: i32, latest: bool, share: f64): void {
  steps = stepCount;
  longest = longestRun;
  latestOnly = latest;
  mostShare = share;
}

/** `at` has room for 24 bytes for each entry of a row. */
export function setScratch(at: usize, takenAt: usize): void {
  means = at;
  counts = means + 8 * stride;
  excess = counts + 4 * stride;
  roughMeans = excess + 4 * stride;
  peaks = roughMeans + 4 * stride;
  taken = takenAt;
}

/** Gives the best ratio around a centre, or `bar` if none beats that. One that does is described at `BEST`. */
export function scanCentre(centre: i32, bar: f64): f64 {
  discEvents = f64(load<i32>(largest + 4 * centre));
  raiseBar(bar);
  memory.fill(means, 0, 12 * stride);
  const first = load<i32>(starts + 4 * centre);
  const size = load<i32>(starts + 4 * centre, 4) - first;
  for (let index = 0; index < size; index++) {
    const member = load<i32>(members + 4 * (first + index));
    addPlace(member & 0x7fffffff);
    if (member >= 0) continue;
    if (latestOnly) for (let length = 1; length <= longest; length++) tryRun(steps - length, length, index + 1);
    else scanDisc(index + 1);
  }
  return best;
}

function raiseBar(bar: f64): void {
  best = bar;
  const mostExpected = discEvents * mostShare;
  const mostNeeded = min(discEvents, mostExpected + sqrt(2 * bar * mostExpected) + bar);
  // What the Poisson part of the ratio must reach by itself.
  const least = bar * (1 - mostNeeded / events);
  reach = 2 * least;
  // Two events reach it against no more than this expectation.
  const slight = 2 * Math.exp(Math.exp(-least / 2) - 1 - least / 2);
  margin = max(0, 2 - slight - sqrt(reach * slight));
}

function addPlace(place: i32): void {
  const ownCounts = observed + 4 * place * stride;
  const ownMeans = expected + 8 * place * stride;
  const toCounts = counts;
  const toMeans = means;
  for (let at: usize = 0, end: usize = 4 * stride; at < end; at += 16) {
    v128.store(toCounts + at, i32x4.add(v128.load(toCounts + at), v128.load(ownCounts + at)));
    const from = ownMeans + 2 * at;
    const to = toMeans + 2 * at;
    v128.store(to, f64x2.add(v128.load(to), v128.load(from)));
    v128.store(to, f64x2.add(v128.load(to, 16), v128.load(from, 16)), 16);
  }
}

function scanDisc(size: i32): void {
  roundTotals();
  for (let width = 1; width <= longest; width *= 2) scanBand(width, size);
}

function singles(low: v128, high: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function roundTotals(): void {
  const fromCounts = counts;
  const fromMeans = means;
  const toExcess = excess;
  const toMeans = roughMeans;
  const toPeaks = peaks;
  for (let at: usize = 0, end: usize = 4 * steps; at <= end; at += 16) {
    const rough = singles(v128.load(fromMeans + 2 * at), v128.load(fromMeans + 2 * at, 16));
    const over = f32x4.sub(f32x4.convert_i32x4_s(v128.load(fromCounts + at)), rough);
    v128.store(toMeans + at, rough);
    v128.store(toExcess + at, over);
    v128.store(toPeaks + at, over);
  }
  v128.store(toPeaks + 4 * steps, f32x4.splat(-Infinity), 4);
}

/** Runs of `width` steps up to twice that. None has a greater excess than the band's peak, or expects less than the shortest. */
function scanBand(width: i32, size: i32): void {
  const slack = discEvents * ROUNDING;
  const ahead: usize = 4 * width;
  const end: usize = 4 * (steps - width);
  const fromExcess = excess;
  const fromMeans = roughMeans;
  const bandPeaks = peaks;
  const slacks = f32x4.splat(f32(slack));
  let at: usize = 0;
  while (at <= end) {
    const margins = f32x4.splat(f32(margin - slack));
    const reaches = f32x4.splat(f32(reach * (1 - ROUNDING)));
    let hopeful = 0;
    for (; at <= end && hopeful === 0; at += 16) {
      const peak = v128.load(bandPeaks + at + ahead);
      v128.store(bandPeaks + at, f32x4.pmax(v128.load(bandPeaks + at), peak));
      const most = f32x4.sub(f32x4.sub(peak, v128.load(fromExcess + at)), margins);
      const least = f32x4.sub(f32x4.sub(v128.load(fromMeans + at + ahead), v128.load(fromMeans + at)), slacks);
      hopeful = i32x4.bitmask(f32x4.ge(f32x4.mul(most, f32x4.abs(most)), f32x4.mul(reaches, least)));
    }
    for (; hopeful !== 0; hopeful &= hopeful - 1) {
      const start = i32(at >> 2) - 4 + ctz(hopeful);
      const last = min(min(2 * width - 1, longest), steps - start);
      for (let length = width; length <= last; length++) tryRun(start, length, size);
    }
  }
}

function tryRun(start: i32, length: i32, size: i32): void {
  const count = f64(load<i32>(counts + 4 * (start + length)) - load<i32>(counts + 4 * start));
  const mean = load<f64>(means + 8 * (start + length)) - load<f64>(means + 8 * start);
  const over = count - mean - margin;
  if (count < 2 || over <= 0 || over * over < reach * mean || count - mean <= TIE * discEvents) return;
  const rest = events - count;
  const ratio = count * Math.log(count / mean) + rest * Math.log1p((mean - count) / (events - mean));
  if (ratio <= best * (1 + TIE)) return;
  for (let step = start; step < start + length; step++) if (load<i32>(taken + 4 * step) <= size) return;
  raiseBar(ratio);
  store<f64>(BEST, ratio);
  store<f64>(BEST, size, 8);
  store<f64>(BEST, start, 16);
  store<f64>(BEST, length, 24);
  store<f64>(BEST, count, 32);
  store<f64>(BEST, mean, 40);
}
