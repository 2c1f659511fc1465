import { indexes, sum } from "../../util/numbers.ts";
import { type Counts, eachCell } from "./study.ts";

/** The totals that every shuffle keeps, and what they lead one to expect. */
export class Margins {
  readonly events: number;
  readonly byPlace: Float64Array;
  readonly byStep: Float64Array;
  readonly byStratum: Float64Array;
  readonly #counts: Counts;

  constructor(counts: Counts) {
    const { xs, strata } = counts;
    this.#counts = counts;
    this.byPlace = new Float64Array(xs.length);
    this.byStep = new Float64Array(strata.length);
    this.byStratum = new Float64Array(strata.reduce((a, b) => Math.max(a, b)) + 1);
    for (const place of indexes(xs.length)) {
      eachCell(counts, place, (step, events) => {
        this.byPlace[place] += events;
        this.byStep[step] += events;
        this.byStratum[strata[step]] += events;
      });
    }
    this.events = sum(this.byPlace);
  }

  /** The events of some places in each stratum. */
  strataOf(places: number[]): Float64Array {
    const totals = new Float64Array(this.byStratum.length);
    for (const place of places) {
      eachCell(this.#counts, place, (step, events) => {
        totals[this.#counts.strata[step]] += events;
      });
    }
    return totals;
  }

  /** `ofPlaces` is what `strataOf` gave. */
  expected(ofPlaces: Float64Array, step: number): number {
    const stratum = this.#counts.strata[step];
    return this.byStep[step] && (ofPlaces[stratum] * this.byStep[step]) / this.byStratum[stratum];
  }

  /** The part of all events in a step that is quieter than most, but not empty. */
  quietShare(): number {
    const totals = this.byStep.filter((events) => events > 0).sort();
    return totals[Math.floor(totals.length / 10)] / this.events / 2;
  }

  /** The largest part of its stratum's events that a run of steps holds. */
  mostShare(length: number): number {
    const { strata } = this.#counts;
    const inRun = new Float64Array(this.byStratum.length);
    let most = 0;
    for (const [step, stratum] of strata.entries()) {
      inRun[stratum] += this.byStep[step];
      if (step >= length) inRun[strata[step - length]] -= this.byStep[step - length];
      if (inRun[stratum] > 0) most = Math.max(most, inRun[stratum] / this.byStratum[stratum]);
    }
    return most;
  }
}
