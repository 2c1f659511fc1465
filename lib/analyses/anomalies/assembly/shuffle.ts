/**
 * Deals the steps among the events anew, within each stratum. A busy place's counts are drawn step by step from the
 * hypergeometric distribution (as Patefield, 1981), which is the same as dealing its events singly and far sooner done.
 */
import { accumulate, observed, places, stride } from "./cells";
import { below, hypergeometric, startStream } from "./random";

/**
 * Words. For each stratum: its events, and how many steps, busy places and other places it has. Then a pair for each of
 * those: the step or the place, and its events. Steps that are not scanned have no pair.
 */
let strata: usize = 0;
let strataEnd: usize = 0;
/** For each step of a stratum, the events that it has yet to be dealt. */
let open: usize = 0;
/** The place of each event that is dealt singly. */
let urn: usize = 0;

export function setStrata(strataAt: usize, end: usize, openAt: usize, urnAt: usize): void {
  strata = strataAt;
  strataEnd = end;
  open = openAt;
  urn = urnAt;
}

export function shuffle(seed: f64, replicate: i32): void {
  startStream(seed, replicate);
  memory.fill(observed, 0, 4 * places * stride);
  for (let at = strata; at < strataEnd; ) {
    let events = load<i32>(at);
    const stepCount = load<i32>(at, 4);
    const steps = at + 16;
    const busy = steps + 8 * stepCount;
    const others = busy + 8 * load<i32>(at, 8);
    at = others + 8 * load<i32>(at, 12);
    for (let step = 0; step < stepCount; step++) store<i32>(open + 4 * step, load<i32>(steps + 8 * step, 4));
    for (let place = busy; place < others; place += 8) {
      dealPlace(place, steps, stepCount, events);
      events -= load<i32>(place, 4);
    }
    fillUrn(others, at);
    dealUrn(steps, stepCount, events);
  }
  accumulate();
}

function cellAt(place: i32, step: i32): usize {
  return observed + 4 * (place * stride + step + 1);
}

function dealPlace(place: usize, steps: usize, stepCount: i32, events: i32): void {
  let wanted = load<i32>(place, 4);
  let rest = events;
  for (let step = 0; step < stepCount && wanted > 0; step++) {
    const room = load<i32>(open + 4 * step);
    const taken = i32(hypergeometric(room, wanted, rest));
    store<i32>(cellAt(load<i32>(place), load<i32>(steps + 8 * step)), taken);
    store<i32>(open + 4 * step, room - taken);
    wanted -= taken;
    rest -= room;
  }
}

/** Afresh for each replicate, so that none depends on those that this thread drew before. */
function fillUrn(from: usize, to: usize): void {
  for (let pair = from, at = urn; pair < to; pair += 8) {
    const place = load<i32>(pair);
    for (const end = at + 4 * load<i32>(pair, 4); at < end; at += 4) store<i32>(at, place);
  }
}

function dealUrn(steps: usize, stepCount: i32, events: i32): void {
  let left = events;
  for (let index = 0; index < stepCount; index++) {
    const step = load<i32>(steps + 8 * index);
    for (const end = left - load<i32>(open + 4 * index); left > end; left--) {
      const drawn = urn + 4 * below(left);
      const cell = cellAt(load<i32>(drawn), step);
      store<i32>(drawn, load<i32>(urn + 4 * (left - 1)));
      store<i32>(cell, load<i32>(cell) + 1);
    }
  }
}
