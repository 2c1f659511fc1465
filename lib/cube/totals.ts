import { type Axis, lengthOf } from "../grids/grid.ts";
import type { Box } from "../options/quantities.ts";
import { ExactSum } from "../stats/exact-sum.ts";
import type { PowerSums } from "../stats/gi-star.ts";
import { type Cells, EVENTS, T, X, Y } from "./cells.ts";
import type { Extent } from "./job.ts";
import { addPlace, emptyHalves, type Halves, halvesOfTime } from "./scale/halves.ts";

export interface ReduceReport extends PowerSums {
  /** The squares of the events' weights, as the parts of an `ExactSum`. Null if any weight is negative. */
  weightSquares: number[] | null;
  /** The greatest magnitude of a sum of weights. */
  largest: number;
  events: number;
  /** Events in the period's first and last step. */
  eventsAtEnds: [first: number, last: number];
  /** Those with an event. */
  places: number;
  strays: number;
  /** Events after the last whole cycle. */
  afterCycles: number;
  /** Around the centres of the occupied places, where the grid cannot tell its own bounds. */
  centres?: Box;
  /** The extent that would have held the strays too. */
  reach: Extent;
  halves: Halves;
}

/** Sums up the cells of the extent, and the strays beyond it. */
export class Totals {
  afterCycles = 0;
  readonly #extent: Extent;
  readonly #reach: Extent;
  readonly #values = new ExactSum();
  readonly #squares = new ExactSum();
  readonly #weightSquares = new ExactSum();
  #negative = false;
  #largest = 0;
  readonly #eventsByStep: Float64Array;
  readonly #halves = { x: emptyHalves(), y: emptyHalves() };
  #places = 0;
  #events = 0;
  #strays = 0;

  /** `period` has the steps before any cycle folds them. */
  constructor(extent: Extent, period: Axis) {
    this.#extent = extent;
    this.#eventsByStep = new Float64Array(lengthOf(extent.t));
    this.#reach = { x: [...extent.x], y: [...extent.y], t: [...period] };
  }

  /** Takes a merged bucket. */
  add(cells: Cells): void {
    const before = this.#events;
    const squares = this.#count(cells);
    // Sums of whole numbers are exact as they are, up to here.
    if (!cells.weighted && Number.isSafeInteger(squares)) {
      this.#values.add(this.#events - before);
      this.#squares.add(squares);
      return;
    }
    for (let at = 0; at < cells.words.length; at += cells.stride) {
      const value = cells.value(at);
      this.#values.add(value);
      this.#squares.addProduct(value, value);
      if (cells.weighted) this.#addWeights(value, cells.weightSquares(at));
    }
  }

  #addWeights(value: number, squares: number): void {
    this.#largest = Math.max(this.#largest, Math.abs(value));
    if (Number.isNaN(squares)) this.#negative = true;
    else this.#weightSquares.add(squares);
  }

  /** Returns the sum of the squares of the cells' events. */
  #count(cells: Cells): number {
    const { words, stride } = cells;
    const byStep = this.#eventsByStep;
    const firstStep = this.#extent.t[0];
    let squares = 0;
    for (let at = 0; at < words.length; this.#places++) {
      const x = words[at + X];
      const y = words[at + Y];
      let inPlace = 0;
      for (; at < words.length && words[at + X] === x && words[at + Y] === y; at += stride) {
        const events = words[at + EVENTS] >>> 0;
        inPlace += events;
        squares += events * events;
        byStep[words[at + T] - firstStep] += events;
      }
      this.#events += inPlace;
      addPlace(this.#halves, this.#extent, x, y, inPlace);
    }
    return squares;
  }

  addStray(cells: Cells, at: number): void {
    this.#strays += cells.events(at);
    for (const [word, axis] of [this.#reach.x, this.#reach.y, this.#reach.t].entries()) {
      axis[0] = Math.min(axis[0], cells.words[at + word]);
      axis[1] = Math.max(axis[1], cells.words[at + word]);
    }
  }

  report(): ReduceReport {
    const byStep = this.#eventsByStep;
    return {
      values: this.#values.parts,
      squares: this.#squares.parts,
      weightSquares: this.#negative ? null : this.#weightSquares.parts,
      largest: this.#largest,
      events: this.#events,
      eventsAtEnds: [byStep[0], byStep[byStep.length - 1]],
      places: this.#places,
      strays: this.#strays,
      afterCycles: this.afterCycles,
      reach: this.#reach,
      halves: { ...this.#halves, t: halvesOfTime(byStep, this.#extent.t) },
    };
  }
}
