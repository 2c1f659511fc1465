import { indexes } from "../../util/numbers.ts";
import { instantiate } from "../../util/wasm.ts";
import { ARRAYS, BEST, BEST_FIELDS, PADDING } from "./layout.ts";
import { Margins } from "./margins.ts";
import { discPlaces, eachCell, type Study } from "./study.ts";

/** What `assembly/index.ts` exports. */
interface Exports {
  setCells(observed: number, expected: number, rough: number, places: number, stride: number): void;
  setDiscs(starts: number, members: number, totals: number, disc: number): void;
  setRuns(steps: number, longest: number, latest: boolean, taken: number): void;
  setBound(events: number, mostShare: number, factor: number): void;
  accumulate(): void;
  setStrata(strata: number, end: number, open: number, urn: number): void;
  shuffle(seed: number, replicate: number): void;
  scanCentre(centre: number, bar: number): number;
}

/** The runs of steps that are tried. */
export interface Runs {
  longest: number;
  /** Only those that end at the last step. */
  latest: boolean;
}

export interface Cylinder {
  llr: number;
  centre: number;
  /** How many places its disc has. */
  size: number;
  t: number;
  steps: number;
  observed: number;
  expected: number;
}

/** A draw for a place's cell takes as long as dealing this many events singly. */
export const EVENTS_PER_DRAW = 40;
/** The most events of a stratum that are dealt singly. */
const URN = 2 ** 22;
const NOT_TAKEN = 2 ** 31 - 1;

/** Drives `scan.wasm` over one study. */
export class Kernel {
  readonly #study: Study;
  readonly #exports: Exports;
  /** Steps before this one lie in no run. */
  readonly #first: number;
  readonly #stride: number;
  readonly #observed: Int32Array;
  readonly #taken: Int32Array;
  readonly #best: Float64Array;

  constructor(study: Study, { longest, latest }: Runs) {
    const margins = new Margins(study);
    const places = study.xs.length;
    const steps = latest ? longest : study.strata.length;
    const stride = 8 * Math.ceil((steps + PADDING) / 8);
    this.#study = study;
    this.#first = study.strata.length - steps;
    this.#stride = stride;
    const { words: strata, urn } = strataOf(study, margins, this.#first);

    let end = ARRAYS;
    function room(words: number): number {
      const start = end;
      end += 64 * Math.ceil(words / 16);
      return start;
    }
    const [observed, expected, rough, disc] = [places, 2 * places, 2 * places, 2].map((rows) => room(rows * stride));
    const [taken, open, urnAt] = [steps, steps, urn].map(room);
    const copied = [study.memberStarts, study.members, Int32Array.from(margins.byPlace), strata].map((array) => ({
      array,
      at: room(array.length),
    }));
    const { exports, buffer } = instantiate<Exports>("scan.wasm", end);
    const [starts, members, totals, strataAt] = copied.map(({ array, at }) => {
      new Int32Array(buffer, at, array.length).set(array);
      return at;
    });
    exports.setCells(observed, expected, rough, places, stride);
    exports.setDiscs(starts, members, totals, disc);
    exports.setRuns(steps, longest, latest, taken);
    // Three chords reach down to a quiet step. Any factor gives the same answer.
    const most = margins.mostShare(longest);
    exports.setBound(margins.events, most, Math.max(2, Math.cbrt(most / margins.quietShare())));
    exports.setStrata(strataAt, strataAt + strata.byteLength, open, urnAt);
    this.#exports = exports;
    this.#observed = new Int32Array(buffer, observed, places * stride);
    this.#taken = new Int32Array(buffer, taken, steps);
    this.#best = new Float64Array(buffer, BEST, BEST_FIELDS);
    this.#fillExpected(new Float64Array(buffer, expected, places * stride), margins);
  }

  /** The highest likelihood ratio of one shuffle, or 0 if no cylinder has an excess. */
  maximumOf(seed: number, replicate: number): number {
    this.#taken.fill(NOT_TAKEN);
    this.#exports.shuffle(seed, replicate);
    let best = 0;
    for (let centre = 0; centre < this.#study.xs.length; centre++) best = this.#exports.scanCentre(centre, best);
    return best;
  }

  /** A place's events in each step that is scanned, as they were last shuffled or loaded. */
  eventsOf(place: number): number[] {
    const row = this.#observed.subarray(place * this.#stride);
    return Array.from(this.#taken, (_, step) => row[step + 1] - row[step]);
  }

  /** Puts the real events in place of any shuffle. */
  loadObserved(): void {
    const observed = this.#observed.fill(0);
    for (let place = 0, row = 0; row < observed.length; place++, row += this.#stride) {
      eachCell(this.#study, place, (step, events) => {
        if (step >= this.#first) observed[row + step - this.#first + 1] = events;
      });
    }
    this.#exports.accumulate();
  }

  /** The best cylinder around a centre that shares no cell with those that `takenAt` gives for each place. */
  bestAround(centre: number, takenAt: (place: number) => Cylinder[]): Cylinder | undefined {
    const { memberStarts } = this.#study;
    const around = discPlaces(this.#study, centre, memberStarts[centre + 1] - memberStarts[centre]);
    this.#taken.fill(NOT_TAKEN);
    for (let size = around.length; size > 0; size--) {
      for (const { t, steps } of takenAt(around[size - 1]))
        this.#taken.fill(size, t - this.#first, t - this.#first + steps);
    }
    if (this.#exports.scanCentre(centre, 0) === 0) return undefined;
    const [llr, size, start, steps, observed, expected] = this.#best;
    return { llr, centre, size, t: this.#first + start, steps, observed, expected };
  }

  #fillExpected(expected: Float64Array, margins: Margins): void {
    const { length: steps } = this.#taken;
    for (let place = 0, row = 0; row < expected.length; place++, row += this.#stride) {
      const ofPlace = margins.strataOf([place]);
      for (let step = 0; step + 1 < this.#stride; step++) {
        expected[row + step + 1] =
          expected[row + step] + (step < steps ? margins.expected(ofPlace, this.#first + step) : 0);
      }
    }
  }
}

/** The words that `assembly/shuffle.ts` reads, and the room that its urn needs. */
function strataOf(study: Study, margins: Margins, first: number): { words: Int32Array; urn: number } {
  const lists = Array.from(margins.byStratum, () => ({ steps: [] as number[], places: [] as number[] }));
  for (const [step, events] of margins.byStep.entries()) {
    if (step >= first && events > 0) lists[study.strata[step]].steps.push(step - first, events);
  }
  const busiest = indexes(study.xs.length).sort((a, b) => margins.byPlace[b] - margins.byPlace[a] || a - b);
  for (const place of busiest) {
    for (const [stratum, events] of margins.strataOf([place]).entries()) {
      if (events > 0 && lists[stratum].steps.length > 0) lists[stratum].places.push(place, events);
    }
  }
  let urn = 0;
  const words = lists.flatMap(({ steps, places }, stratum) => {
    if (steps.length === 0) return [];
    let [busy, left] = [0, margins.byStratum[stratum]];
    while (left > URN || places[2 * busy + 1] >= (EVENTS_PER_DRAW * steps.length) / 2) left -= places[2 * busy++ + 1];
    urn = Math.max(urn, left);
    return [margins.byStratum[stratum], steps.length / 2, busy, places.length / 2 - busy].concat(steps, places);
  });
  return { words: Int32Array.from(words), urn };
}
