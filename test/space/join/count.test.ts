import fc from "fast-check";
import { expect, test } from "vitest";
import { measureIn } from "../../../lib/space/distance.ts";
import { PairCounter } from "../../../lib/space/join/count.ts";
import { PointSet } from "../../../lib/space/join/points.ts";
import { reachOf } from "../../../lib/space/join/reach.ts";
import { packTree, sortForTree } from "../../../lib/space/join/tree.ts";

function treeOf(points, reach) {
  const set = new PointSet(1);
  for (const [x, y, rows = 1] of points) set.add(Float64Array.of(x + 0, y + 0, rows));
  const distinct = set.take();
  sortForTree(distinct, reach);
  return packTree(distinct, reach);
}

const between = (min, max) => fc.double({ min, max, noNaN: true });
/** Doubles that are only a few bits apart. */
const around = (middle) => fc.integer({ min: -20, max: 20 }).map((steps) => middle * (1 + steps * Number.EPSILON));
const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true });

test.each([
  ["any doubles, whose squares overflow and underflow", undefined, fc.tuple(anyDouble, anyDouble)],
  ["neighbouring doubles far from the origin", undefined, fc.tuple(around(4.5e6), around(-73.9))],
  ["neighbouring doubles on the globe", "m", fc.tuple(around(-73.9), around(40.7))],
  ["antipodes", "km", fc.oneof(fc.tuple(around(10), around(20)), fc.tuple(around(-170), around(-20)))],
  ["any degrees", "km", fc.tuple(between(-360, 360), between(-90, 90))],
])("no shortcut changes the count among %s", (_, unit, point) => {
  const measure = measureIn(unit);
  const points = fc.array(point, { minLength: 1, maxLength: 100, size: "max" });
  const property = fc.property(points, fc.nat(), fc.boolean(), (rows, pick, shared) => {
    const amount = Math.min(Number.MAX_VALUE, measure(...rows[0], ...rows[pick % rows.length]));
    const reach = reachOf({ amount, unit });
    const counter = new PairCounter(reach);
    const tree = treeOf(rows, reach);
    counter.addTrees(tree, shared ? tree : treeOf(rows.toReversed(), reach), 1);
    const expected = rows.flatMap((a) => rows.filter((b) => measure(...a, ...b) <= amount)).length;
    expect(counter.pairs).toBe(BigInt(expected));
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});

test("a count beyond 2^53 is exact", () => {
  const reach = reachOf({ amount: 1 });
  const counter = new PairCounter(reach);
  const tree = treeOf(
    [
      [1, 1, 200_000_001],
      [9, 9, 2],
    ],
    reach,
  );
  counter.addTrees(tree, tree, 1);
  expect(counter.pairs).toBe(200_000_001n ** 2n + 4n);
});
