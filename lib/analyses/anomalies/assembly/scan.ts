/**
 * Finds the cylinder with the highest likelihood ratio. One pass along a disc's series rules out runs of every length at
 * once: each lane follows one chord of `bound.ts`, and keeps the lowest point so far of the excess less that chord's slope.
 */
import { BEST } from "../layout";
import { boundFor, events, heightsFor, margin, reach, slopesFor } from "./bound";
import { expected, observed, rough, stride } from "./cells";

/** Ratios that differ by less than this part are equal, and the first stands: the smaller disc, and the shorter run. */
const TIE = 1e-11;
/** What one addition in single precision may lose at a run's two ends, as a part of the disc's events. */
const ROUNDING = 1.2e-7;
/** Of each chord: its slope, its height and the lowest point so far. Were they not stored, V8 would work them out in the loop. */
const LANES = memory.data(48, 16);

/** For each centre, where its members begin. A member is a place, with the sign bit set if a disc ends with it. */
let starts: usize = 0;
let members: usize = 0;
/** The events of each place. */
let totals: usize = 0;
/** The sum of the rough rows of the disc's places. */
let disc: usize = 0;

let steps = 0;
let longest = 0;
let latestOnly = false;
/** For each step, the size from which the centre's discs hold a cell that is taken. */
let taken: usize = 0;

let best = 0.0;
/** Of the centre that is being scanned: its members, and the events of its largest disc. */
let around: usize = 0;
let mostEvents = 0.0;

export function setDiscs(startsAt: usize, membersAt: usize, totalsAt: usize, discAt: usize): void {
  starts = startsAt;
  members = membersAt;
  totals = totalsAt;
  disc = discAt;
}

export function setRuns(stepCount: i32, longestRun: i32, latest: bool, takenAt: usize): void {
  steps = stepCount;
  longest = longestRun;
  latestOnly = latest;
  taken = takenAt;
}

function memberAt(index: i32): i32 {
  return load<i32>(around + 4 * index) & 0x7fffffff;
}

/** Gives the best ratio around a centre, or `bar` if none beats that. One that does is described at `BEST`. */
export function scanCentre(centre: i32, bar: f64): f64 {
  const first = load<i32>(starts + 4 * centre);
  const count = load<i32>(starts + 4 * centre, 4) - first;
  around = members + 4 * first;
  mostEvents = 0;
  for (let index = 0; index < count; index++) mostEvents += load<i32>(totals + 4 * memberAt(index));
  best = bar;
  boundFor(best, mostEvents);
  memory.fill(disc, 0, 8 * stride);
  for (let index = 0, discEvents = 0.0; index < count; index++) {
    addPlace(memberAt(index));
    discEvents += load<i32>(totals + 4 * memberAt(index));
    if (load<i32>(around + 4 * index) < 0) scanDisc(index + 1, discEvents);
  }
  return best;
}

function addPlace(place: i32): void {
  let from = rough + 8 * place * stride;
  for (let to = disc, end = disc + 8 * stride; to < end; to += 64, from += 64) {
    v128.store(to, f32x4.add(v128.load(to), v128.load(from)));
    v128.store(to, f32x4.add(v128.load(to, 16), v128.load(from, 16)), 16);
    v128.store(to, f32x4.add(v128.load(to, 32), v128.load(from, 32)), 32);
    v128.store(to, f32x4.add(v128.load(to, 48), v128.load(from, 48)), 48);
  }
}

function scanDisc(size: i32, discEvents: f64): void {
  const slack = discEvents * ROUNDING * (size + 6);
  if (latestOnly) {
    tryRunsUpTo(steps, size, slack);
    return;
  }
  const slopes = slopesFor(discEvents);
  v128.store(LANES, slopes);
  v128.store(LANES, heightsFor(discEvents, slopes, slack), 16);
  v128.store(LANES, f32x4.splat(0), 32);
  for (let end = nextHopeful(1); end <= steps; end = end + 4 > steps ? end + 4 : nextHopeful(end + 4)) {
    for (let each = end; each <= min(end + 3, steps); each++) tryRunsUpTo(each, size, slack);
  }
}

/** The first of four ends, from `from` on, at one of which a run may lie above a chord. Beyond the last step if there is none. */
function nextHopeful(from: i32): i32 {
  const slopes = v128.load(LANES);
  const heights = v128.load(LANES, 16);
  let lowest = v128.load(LANES, 32);
  const last = disc + 4 * steps;
  let at = disc + 4 * from;
  let mean = at + 4 * stride;
  do {
    const a = f32x4.sub(v128.load32_splat(at), f32x4.mul(slopes, v128.load32_splat(mean)));
    const b = f32x4.sub(v128.load32_splat(at, 4), f32x4.mul(slopes, v128.load32_splat(mean, 4)));
    const c = f32x4.sub(v128.load32_splat(at, 8), f32x4.mul(slopes, v128.load32_splat(mean, 8)));
    const d = f32x4.sub(v128.load32_splat(at, 12), f32x4.mul(slopes, v128.load32_splat(mean, 12)));
    const toA = f32x4.pmin(lowest, a);
    const toB = f32x4.pmin(toA, b);
    const toC = f32x4.pmin(toB, c);
    const early = f32x4.pmax(f32x4.sub(a, lowest), f32x4.sub(b, toA));
    const late = f32x4.pmax(f32x4.sub(c, toB), f32x4.sub(d, toC));
    lowest = f32x4.pmin(toC, d);
    if (v128.any_true(f32x4.ge(f32x4.pmax(early, late), heights))) break;
    at += 16;
    mean += 16;
  } while (at <= last);
  v128.store(LANES, lowest, 32);
  return i32((at - disc) >> 2);
}

function tryRunsUpTo(end: i32, size: i32, slack: f64): void {
  const means = disc + 4 * stride;
  for (let start = end - 1; start >= max(0, end - longest) && load<i32>(taken + 4 * start) > size; start--) {
    const over = f64(load<f32>(disc + 4 * end)) - load<f32>(disc + 4 * start) + slack - margin;
    const mean = f64(load<f32>(means + 4 * end)) - load<f32>(means + 4 * start) - slack;
    if (over > 0 && over * over >= reach * mean) tryRun(start, end, size);
  }
}

function tryRun(start: i32, end: i32, size: i32): void {
  let count = 0.0;
  let mean = 0.0;
  for (let index = 0; index < size; index++) {
    const row = memberAt(index) * stride;
    count += load<i32>(observed + 4 * (row + end)) - load<i32>(observed + 4 * (row + start));
    mean += load<f64>(expected + 8 * (row + end)) - load<f64>(expected + 8 * (row + start));
  }
  if (count < 2 || count - mean <= TIE * mostEvents) return;
  const ratio = count * Math.log(count / mean) + (events - count) * Math.log1p((mean - count) / (events - mean));
  if (ratio <= best * (1 + TIE)) return;
  best = ratio;
  boundFor(best, mostEvents);
  store<f64>(BEST, ratio);
  store<f64>(BEST, size, 8);
  store<f64>(BEST, start, 16);
  store<f64>(BEST, end - start, 24);
  store<f64>(BEST, count, 32);
  store<f64>(BEST, mean, 40);
}
