import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactSum } from "../../lib/stats/exact-sum.ts";
import { momentsOf } from "../../lib/stats/gi-star.ts";
import { mannKendall } from "../../lib/stats/mann-kendall.ts";
import { twoSidedP } from "../../lib/stats/normal.ts";
import { PATTERNS, patternOf } from "../../lib/stats/patterns.ts";
import { kendallZ } from "../support/dense.ts";

/** erfc(z / √2), from Python's math module. */
test.each([
  [0, 1.0],
  [0.3, 0.7641771556220948],
  [1, 0.31731050786291415],
  [1.96, 0.04999579029644087],
  [1.999, 0.045608353865317766],
  [2, 0.04550026389635844],
  [3, 0.0026997960632601913],
  [5, 5.733031437583892e-7],
  [8, 1.2441921148543639e-15],
  [15, 7.341932398625719e-51],
  [30, 9.813427854297528e-198],
  [37, 1.1451142445050278e-299],
])("the two-sided p of z = %d is right to 12 digits", (z, p) => {
  expect(Math.abs(twoSidedP(z) / p - 1)).toBeLessThan(1e-12);
  expect(twoSidedP(-z)).toBe(twoSidedP(z));
});

test("an exact sum is the correctly rounded sum, in any order", () => {
  const term = fc.tuple(fc.integer(), fc.nat(120)).map(([digits, power]) => digits * 2 ** power);
  const property = fc.property(fc.array(term), (terms) => {
    const wanted = Number(terms.reduce((total, each) => total + BigInt(each), 0n));
    for (const order of [terms, terms.toReversed()]) {
      expect(order.reduce((total, each) => total.add(each), new ExactSum()).value() + 0).toBe(wanted);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test("equal fractional values have no variance at all", () => {
  const [values, squares] = [new ExactSum(), new ExactSum()];
  for (let cell = 0; cell < 999; cell++) {
    values.add(0.1);
    squares.addProduct(0.1, 0.1);
  }
  expect(momentsOf(999, [{ values: values.parts, squares: squares.parts }]).stdDev).toBe(0);
});

test("Mann–Kendall agrees with counting every pair, ties included", () => {
  const property = fc.property(fc.array(fc.nat(6), { maxLength: 80, size: "max" }), (series) => {
    expect(mannKendall(Float64Array.from(series))).toBeCloseTo(kendallZ(series), 12);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

/** + is a hot step, - a cold one. */
const SERIES: [steps: string, trend: number, pattern: string][] = [
  [".........+", 0, "new-hot"],
  [".......+++", 1, "consecutive-hot"],
  [".+++++++++", 1, "intensifying-hot"],
  ["++++-+++++", 0, "persistent-hot"],
  ["++++++++++", -1, "diminishing-hot"],
  ["..++++++.+", 0, "sporadic-hot"],
  ["-........+", 0, "oscillating-hot"],
  ["+++++++++.", -1, "historical-hot"],
  [".........-", 0, "new-cold"],
  ["..--------", -1, "consecutive-cold"],
  ["----------", -1, "intensifying-cold"],
  ["----.-----", 0, "persistent-cold"],
  ["----------", 1, "diminishing-cold"],
  ["-......---", 0, "sporadic-cold"],
  ["++++++++--", -1, "oscillating-cold"],
  ["---------+", 0, "historical-cold"],
  ["++++++++..", -1, "none"],
];

test.each(SERIES)("%s with trend %i is %s", (steps, trend, pattern) => {
  expect(
    patternOf(
      Int8Array.from([...steps], (step) => "-.+".indexOf(step) - 1),
      trend,
    ),
  ).toBe(pattern);
});

test("those series show all 17 patterns", () => {
  expect(SERIES.map(([, , pattern]) => pattern).sort()).toEqual(PATTERNS.toSorted());
});
