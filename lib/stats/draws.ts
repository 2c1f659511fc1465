/**
 * The distribution of the sum of independent draws from a histogram, by convolution on a lattice. Only products and
 * sums of probabilities are taken, so a tail of 1e-300 is as accurate as one of 0.1.
 */
import { greatestDivisor } from "../util/numbers.ts";
import { saddlepointTail } from "./saddlepoint.ts";

/** How many cells hold each value. */
export interface Histogram {
  /** At least two, distinct and rising. */
  values: Float64Array;
  counts: Float64Array;
}

/** Of a lattice. A large sum takes a coarse one, in whose upper half it lies, with more points if the usual blur it. */
const POINTS = { least: 64, usual: 2048, most: 16_384 };
/** Of a value, in steps of a lattice: what is no more than the rounding of decimals. */
const NOISE = 1e-6;
/** What a tail's logarithm may be out by: this much, or this share of itself. */
const TOLERANCE = { absolute: 0.15, relative: 0.015 };

export class Draws {
  readonly #least: number;
  /** The values less the least, with their probabilities. */
  readonly #excesses: Float64Array;
  readonly #shares: Float64Array;
  readonly #deviation: number;
  /** The step of the finest lattice. Where it can, it divides every excess, and the lattice is exact. */
  readonly #unit: number;
  readonly #whole: boolean;
  readonly #lattices = new Map<string, Lattice>();
  #overall: Lattice | undefined;

  constructor({ values, counts }: Histogram) {
    const cells = counts.reduce((total, count) => total + count, 0);
    this.#least = values[0];
    this.#excesses = values.map((value) => value - values[0]);
    this.#shares = counts.map((count) => count / cells);
    const average = (of: (excess: number) => number): number =>
      this.#excesses.reduce((total, excess, index) => total + of(excess) * this.#shares[index], 0);
    const mean = average((excess) => excess);
    this.#deviation = Math.sqrt(average((excess) => (excess - mean) ** 2));
    const unit = commonUnit(this.#excesses);
    this.#whole = unit !== undefined;
    this.#unit = unit ?? this.#excesses[1] / POINTS.most;
  }

  /** P(the sum of `size` draws ≥ `sum`). */
  atLeast(sum: number, size: number): number {
    return this.#tail(sum, size, 1);
  }

  /** P(the sum of `size` draws ≤ `sum`). */
  atMost(sum: number, size: number): number {
    return this.#tail(sum, size, -1);
  }

  #tail(sum: number, size: number, side: 1 | -1): number {
    const excess = Math.max(0, sum - size * this.#least);
    const reach = 2 ** Math.ceil(Math.log2(Math.max(POINTS.least, excess / this.#unit + 2)));
    for (let points = Math.min(reach, POINTS.usual); ; points *= 2) {
      const lattice = this.#latticeFor(reach, points);
      const tailAt = (point: number): number => (side > 0 ? lattice.atLeast(point, size) : lattice.atMost(point, size));
      // Between two points, the nearer to the middle is taken, so that a cell's own sum is part of its tail.
      const point = side * Math.floor((side * excess) / lattice.step + NOISE);
      const tail = tailAt(point);
      if (points === reach || tail === 0) return tail;
      // The lattice moves each draw by up to a step. It will do where the tail is much the same a step or two away.
      const slope = Math.log(tailAt(point - side) / tailAt(point + side)) / 2;
      const error = 2 * slope + (size * slope * slope) / 8;
      if (error <= Math.max(TOLERANCE.absolute, -TOLERANCE.relative * Math.log(tail))) return tail;
      if (points < POINTS.most) continue;
      return (lattice.step > this.#deviation / 2 ? this.#saddlepoint(excess, size, side) : undefined) ?? tail;
    }
  }

  #saddlepoint(excess: number, size: number, side: 1 | -1): number | undefined {
    const edge = excess - (this.#whole ? (side * this.#unit) / 2 : 0);
    const overall = this.#overallLattice();
    return saddlepointTail(overall.single, { sum: edge / overall.step, size, side });
  }

  /** The lattice whose last point lies `reach` units up. */
  #latticeFor(reach: number, points: number): Lattice {
    const key = `${reach}/${points}`;
    let lattice = this.#lattices.get(key);
    if (!lattice) {
      lattice = new Lattice(this.#excesses, this.#shares, { points: points + 1, step: (this.#unit * reach) / points });
      this.#lattices.set(key, lattice);
    }
    return lattice;
  }

  /** One that holds every value. */
  #overallLattice(): Lattice {
    const largest = this.#excesses[this.#excesses.length - 1];
    const step = Math.max(this.#unit, largest / POINTS.usual);
    this.#overall ??= new Lattice(this.#excesses, this.#shares, { points: Math.ceil(largest / step) + 1, step });
    return this.#overall;
  }
}

/** The greatest number of which all are multiples, such as 1 for counts and 0.01 for fares. */
function commonUnit(excesses: Float64Array): number | undefined {
  const largest = excesses[excesses.length - 1];
  for (let power = 10 ** Math.floor(Math.log10(largest)); largest / power < 1e10; power /= 10) {
    const isWhole = (excess: number): boolean => Math.abs(excess / power - Math.round(excess / power)) < 10 * NOISE;
    if (excesses.every((excess) => isWhole(excess) && (excess === 0 || excess > power / 2 || excess < largest * 1e-14)))
      return power * excesses.reduce((divisor, excess) => greatestDivisor(divisor, Math.round(excess / power)), 0);
  }
  return undefined;
}

/** Probabilities at 0, 1, 2, … steps. The last point stands for all that lies at or beyond it. */
class Lattice {
  readonly step: number;
  readonly single: Float64Array;
  /** By the number of draws. */
  readonly #sums = new Map<number, Float64Array>();
  readonly #tails = new Map<number, Float64Array>();

  /** A value between two points is shared between them, so that the mean is kept. */
  constructor(values: Float64Array, shares: Float64Array, { points, step }: { points: number; step: number }) {
    this.step = step;
    this.single = new Float64Array(points);
    values.forEach((value, index) => {
      const at = Math.min(value / step, points - 1);
      const below = Math.floor(at + NOISE);
      const part = at - below > NOISE ? at - below : 0;
      this.single[below] += shares[index] * (1 - part);
      if (part > 0) this.single[below + 1] += shares[index] * part;
    });
    this.#sums.set(1, this.single).set(0, new Float64Array(points).fill(1, 0, 1));
  }

  atLeast(point: number, size: number): number {
    const [many, few] = halves(size);
    const [first, rest] = [this.#sumOf(many), this.#tailsOf(few, 1)];
    let tail = 0;
    const from = Math.min(point, first.length - 1);
    for (let at = 0; at < first.length; at++) tail += first[at] * (at < from ? rest[from - at] : 1);
    return tail;
  }

  atMost(point: number, size: number): number {
    const [many, few] = halves(size);
    const [first, rest] = [this.#sumOf(many), this.#tailsOf(few, -1)];
    let tail = 0;
    const last = Math.min(point, first.length - 1);
    for (let at = 0; at <= last; at++) tail += first[at] * rest[last - at];
    return tail;
  }

  #sumOf(size: number): Float64Array {
    let sums = this.#sums.get(size);
    if (!sums) {
      const lowest = size & -size;
      const part = lowest === size ? size / 2 : lowest;
      sums = convolve(this.#sumOf(size - part), this.#sumOf(part));
      this.#sums.set(size, sums);
    }
    return sums;
  }

  #tailsOf(size: number, side: 1 | -1): Float64Array {
    let tails = this.#tails.get(side * (size + 1));
    if (!tails) {
      tails = side > 0 ? runningTotals(this.#sumOf(size).toReversed()).reverse() : runningTotals(this.#sumOf(size));
      this.#tails.set(side * (size + 1), tails);
    }
    return tails;
  }
}

/** A size as its high and its low bits. Many sizes share each, so that few convolutions serve them all. */
function halves(size: number): [many: number, few: number] {
  const few = size % 2 ** ((32 - Math.clz32(size)) >> 1);
  return [size - few, few];
}

function runningTotals(shares: Float64Array): Float64Array {
  let total = 0;
  return shares.map((share) => {
    total += share;
    return total;
  });
}

/** Four shares of `a` go in one pass, which reads and writes each sum once for all of them. */
function convolve(a: Float64Array, b: Float64Array): Float64Array {
  const last = a.length - 1;
  const sums = new Float64Array(a.length);
  const beyond = runningTotals(b.toReversed());
  const reach = b.subarray(0, last).findLastIndex((share) => share > 0) + 4;
  for (let at = 0; at <= last; at++) sums[last] += a[at] * beyond[at];
  for (let at = 0; at < last; at += 4) {
    const [a0, a1 = 0, a2 = 0, a3 = 0] = a.subarray(at, Math.min(at + 4, last));
    if (a0 + a1 + a2 + a3 === 0) continue;
    for (let to = at, end = Math.min(last, at + reach), b1 = 0, b2 = 0, b3 = 0; to < end; to++) {
      const b0 = b[to - at];
      sums[to] += a0 * b0 + a1 * b1 + (a2 * b2 + a3 * b3);
      b3 = b2;
      b2 = b1;
      b1 = b0;
    }
  }
  return sums;
}
