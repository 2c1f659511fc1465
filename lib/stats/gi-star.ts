import { ExactSum } from "./exact-sum.ts";

/** Of all n cells of a cube, the empty ones too. The deviation is the population's. */
export interface Moments {
  n: number;
  mean: number;
  stdDev: number;
}

/** Σx and Σx² over some cells, each as the parts of an `ExactSum`. */
export interface PowerSums {
  values: number[];
  squares: number[];
}

export function momentsOf(n: number, shares: readonly PowerSums[]): Moments {
  const total = new ExactSum();
  // n·Σx² − (Σx)² cancels badly in doubles, and must come to exactly 0 when all cells are equal.
  const spread = new ExactSum();
  for (const { values, squares } of shares) {
    for (const part of values) total.add(part);
    for (const part of squares) spread.addProduct(n, part);
  }
  for (const a of total.parts) for (const b of total.parts) spread.addProduct(-a, b);
  return { n, mean: total.value() / n, stdDev: Math.sqrt(spread.value()) / n };
}

/** The standard deviation of the sum of `size` cells drawn at random. NaN if they are the whole cube. */
export function blockDeviation(size: number, { n, stdDev }: Moments): number {
  return size < n ? stdDev * Math.sqrt((size * (n - size)) / (n - 1)) : Number.NaN;
}

/** Gi* of one cell, from the sum and size of its neighbourhood (the cell included). NaN where it is undefined. */
export function giStar(sum: number, size: number, moments: Moments, deviation = blockDeviation(size, moments)): number {
  return (sum - moments.mean * size) / deviation;
}
