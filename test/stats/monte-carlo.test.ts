import { expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { binomialP } from "../../lib/stats/binomial.ts";
import { monteCarloP } from "../../lib/stats/monte-carlo.ts";
import { expectClose } from "../support/close.ts";

test("p counts the maxima that reach a value, ties included, where ten or more do", () => {
  const maxima = Float64Array.from({ length: 99 }, (_, index) => index + 1);
  expect([90, 90 + 1e-12, 50.5, 0].map((value) => monteCarloP(value, maxima))).toEqual([0.11, 0.11, 0.5, 1]);
});

test("beyond them it follows the tail of a Gumbel distribution", () => {
  const random = new Random(1);
  const maxima = Float64Array.from({ length: 9999 }, () => 10 - 1.2 * Math.log(-Math.log(random.uniform())));
  for (const p of [1e-4, 1e-6]) expect(Math.log10(monteCarloP(10 - 1.2 * Math.log(p), maxima) / p)).toBeCloseTo(0, 0.4);
  expect(monteCarloP(1e6, maxima)).toBeGreaterThan(0);
});

test("maxima that are all alike give no fit", () => {
  expect(monteCarloP(5, new Float64Array(19))).toBe(0.05);
  expect(monteCarloP(5, Float64Array.of(2))).toBe(0.5);
});

test.for([
  [0, 1, 0.99, 0.020000000000000018],
  [12, 12, 0.3, 1.0628819999999995e-6],
  [4, 30, 0.43, 0.0010334796737389014],
  [700, 1000, 0.5, 1.7665678007949568e-37],
  [3, 2000000, 1e-7, 0.002296959542294035],
  [500100000, 1000000000, 0.5, 2.540148359763102e-10],
])("twice the binomial tail of %d in %d at %d is SciPy's", ([count, trials, q, p]) => {
  expect(binomialP(count, trials, q) / p).toBeCloseTo(1, 7);
});

test("a count at the mean has a p of 1", () => expectClose(binomialP(5, 10, 0.5), 1));
