/** The three ways to judge how unlikely a neighbourhood's sum is. */
import { Draws, type Histogram } from "./draws.ts";
import { giStar, type Moments } from "./gi-star.ts";
import { twoSidedP } from "./normal.ts";
import { poissonAtLeast, poissonAtMost } from "./poisson.ts";

export interface Test {
  /** The two-sided p of `size` cells that add up to `sum`. For one size, it falls with the distance from the mean. */
  p(sum: number, size: number): number;
  /** Whether the hot and the cold cells are corrected apart. */
  sidesApart: boolean;
}

export function normalTest(moments: Moments): Test {
  return { p: (sum, size) => twoSidedP(giStar(sum, size, moments)), sidesApart: false };
}

/** `eventWeight` is Σw²/Σw. Divided by it, a sum of weights varies as a count does. */
export function countsTest(moments: Moments, eventWeight: number): Test {
  function p(sum: number, size: number): number {
    const z = giStar(sum, size, moments);
    const tail = (z > 0 ? poissonAtLeast : poissonAtMost)(sum / eventWeight, (moments.mean * size) / eventWeight);
    return Math.max(twoSidedP(z), Math.min(1, 2 * tail));
  }
  return { p, sidesApart: false };
}

export function permutationTest({ mean }: Moments, histogram: Histogram): Test {
  const draws = new Draws(histogram);
  const p = (sum: number, size: number): number =>
    Math.min(1, 2 * (sum > mean * size ? draws.atLeast(sum, size) : draws.atMost(sum, size)));
  return { p, sidesApart: true };
}
