import { expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { Draws } from "../../lib/stats/draws.ts";
import { poissonAtLeast, poissonAtMost } from "../../lib/stats/poisson.ts";
import { Significance } from "../../lib/stats/significance.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { sumsOfDraws } from "../support/dense.ts";
import { poissonDraw } from "../support/scatter.ts";

/** From mpmath's gammainc. */
test.each([
  [1, 1e-6, 9.999995000001667e-7],
  [3, 0.054, 2.5203735824970364e-5],
  [17, 0.787, 2.280766231838657e-17],
  [2.5, 0.3, 0.011996757205906266],
  [0.01, 0.002, 0.945089577223176],
  [30, 27, 0.3065345454721574],
  [400, 100, 7.737430118170174e-113],
  [10_000, 9500, 1.862454651795155e-7],
  [1_000_000, 990_000, 5.446644693010809e-24],
  [5, 9, 0.9450363585048951],
])("the chance of %d or more where %d are expected is right to 10 digits", (count, expected, p) => {
  expect(Math.abs(poissonAtLeast(count, expected) / p - 1)).toBeLessThan(1e-10);
});

test.each([
  [0, 0.5, 0.6065306597126334],
  [0, 135, 2.3455513385429143e-59],
  [0.4, 1.2, 0.4561378770133682],
  [2.5, 20, 1.2587903873713088e-6],
  [100, 135, 0.0009792570762614857],
  [9500, 10_000, 2.3793771979994753e-7],
  [990_000, 1_000_000, 6.477757015289886e-24],
  [3, 700, 5.660673748047452e-297],
])("the chance of %d or fewer where %d are expected is right to 10 digits", (count, expected, p) => {
  expect(Math.abs(poissonAtMost(count, expected) / p - 1)).toBeLessThan(1e-10);
});

const random = new Random(5);
const cells = (value: (index: number) => number) => indexes(4000).map(value);

const CUBES: Record<string, number[]> = {
  "sparse counts": cells(() => poissonDraw(random, 0.01)),
  "sparse counts with one crowd": cells((index) => (index ? poissonDraw(random, 0.2) : 5000)),
  "a city's skew": cells(() => (random.below(3) ? 0 : Math.floor(Math.exp(8 * random.uniform() ** 3)))),
  "even and dense": cells(() => poissonDraw(random, 400)),
  "even and dense, with a hole": cells((index) => (index > 40 ? poissonDraw(random, 400) : 0)),
  "even and dense, with a peak": cells((index) => poissonDraw(random, 200) * (index > 8 ? 1 : 4)),
  "even and dense, with a hole and a peak": cells((index) => poissonDraw(random, 400) * ([0, 0, 2, 3][index] ?? 1)),
  "gains and losses": cells(() => (random.below(5) ? 0 : Math.round(random.bell() ** 3 * 60))),
  "a few large amounts": cells((index) => [3137, 1201, 777, 2903, 40][index] ?? 0),
};

test.for(Object.keys(CUBES))(
  "the tail of a sum of draws is within a fifth, or a fiftieth of its logarithm: %s",
  (name) => {
    const values = CUBES[name];
    const sorted = values.toSorted((a, b) => a - b);
    const distinct = [...new Set(sorted)];
    const counts = Float64Array.from(distinct, (value) => sorted.lastIndexOf(value) - sorted.indexOf(value) + 1);
    const mean = sum(values) / values.length;
    const misses: string[] = [];
    for (const size of [1, 12, 27]) {
      const exact = sumsOfDraws(values, size);
      // Neighbourhoods from ordinary ones to those with only the largest or the smallest cells.
      const sums = indexes(120).map((turn) => {
        const extreme = () =>
          sorted.at((turn % 2 ? -1 : 1) * (1 + random.below(1 + turn)) - (turn % 2 ? 0 : 1)) as number;
        const share = random.uniform() ** 3;
        return sum(indexes(size).map(() => (random.uniform() < share ? extreme() : random.pick(values))));
      });
      // Whole, decimal, and with no common unit that a decimal would show.
      for (const scale of [1, 0.01, Math.PI]) {
        const draws = new Draws({ values: Float64Array.from(distinct, (value) => value * scale), counts });
        for (const total of sums) {
          const tail = total > mean * size ? "atLeast" : "atMost";
          const [found, wanted] = [draws[tail](total * scale, size), exact[tail](total)];
          if (wanted < 1e-290) continue;
          const allowed = Math.max(Math.log(1.2), -0.02 * Math.log(wanted));
          if (!(Math.abs(Math.log(found / wanted)) < allowed))
            misses.push(`${found} for ${wanted}: ${total} in ${size} × ${scale}`);
        }
      }
    }
    expect(misses.slice(0, 8), `${misses.length} misses`).toEqual([]);
  },
);

/** One cell for each p, which is its sum's magnitude read backwards. */
async function cutoffs(ps: number[], { n = ps.length, alpha = 0.05, correction = "fdr", sidesApart = false } = {}) {
  const sums = Float64Array.from(ps, (p) => 1 / p).sort();
  const test = { p: (total: number) => Math.abs(1 / total), sidesApart };
  const sizes = [{ size: 1, sums, counts: sums.map(() => 1) }];
  const significance = new Significance(test, sizes, { n, mean: 0, stdDev: 1 }, correction as "fdr");
  return (await significance.cutoffs(alpha)).map((cutoff) => 1 / cutoff.sum);
}

test("Benjamini–Hochberg steps up: a p that fails at its own rank passes with a later one", async () => {
  // Against limits of 0.05, 0.033 and 0.017.
  const ps = [0.046, 0.036, 0.028];
  expect(await cutoffs(ps)).toEqual([0.046]);
  expect(await cutoffs(ps, { n: 4 })).toEqual([]);
  expect(await cutoffs(ps, { n: 4, alpha: 0.04, correction: "none" })).toEqual([0.036]);
});

test("with the sides apart, cold cells do not help a hot one through", async () => {
  const ps = [0.04, -0.001, -0.002];
  expect(await cutoffs(ps)).toEqual([0.04, -0.002]);
  expect(await cutoffs(ps, { sidesApart: true })).toEqual([-0.002]);
});
