import { ExactSum } from "../../stats/exact-sum.ts";
import type { PowerSums } from "../../stats/gi-star.ts";
import { type Cells, EVENTS, T } from "./cells.ts";
import type { Extent } from "./frame.ts";
import { addToHalves, emptyHalves, type Halves } from "./scale/halves.ts";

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
  /** The extent that would have held the strays too. */
  reach: Extent;
  halves: Halves;
}

/** Sums up the cells of the extent, and the strays beyond it. */
export class Totals {
  readonly #extent: Extent;
  readonly #reach: Extent;
  readonly #values = new ExactSum();
  readonly #squares = new ExactSum();
  readonly #weightSquares = new ExactSum();
  #negative = false;
  #largest = 0;
  readonly #eventsAtEnds: [number, number] = [0, 0];
  readonly #halves = emptyHalves();
  #places = 0;
  #events = 0;
  #strays = 0;

  constructor(extent: Extent) {
    this.#extent = extent;
    this.#reach = { x: [...extent.x], y: [...extent.y], t: [...extent.t] };
  }

  /** Takes a merged bucket. */
  add(cells: Cells): void {
    addToHalves(this.#halves, cells, this.#extent);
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
    const [first, last] = this.#extent.t;
    let squares = 0;
    for (let at = 0; at < words.length; at += stride) {
      const events = words[at + EVENTS] >>> 0;
      this.#events += events;
      squares += events * events;
      if (words[at + T] === first) this.#eventsAtEnds[0] += events;
      if (words[at + T] === last) this.#eventsAtEnds[1] += events;
      if (cells.beginsPlace(at)) this.#places++;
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
    return {
      values: this.#values.parts,
      squares: this.#squares.parts,
      weightSquares: this.#negative ? null : this.#weightSquares.parts,
      largest: this.#largest,
      events: this.#events,
      eventsAtEnds: this.#eventsAtEnds,
      places: this.#places,
      strays: this.#strays,
      reach: this.#reach,
      halves: this.#halves,
    };
  }
}
