import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { countRound } from "../../lib/analyses/distance-join/count.ts";
import { tileRound } from "../../lib/analyses/distance-join/tiles.ts";
import { InputError } from "../../lib/errors.ts";
import { measureIn } from "../../lib/space/distance.ts";
import { NODE_ROWS } from "../../lib/space/join/tree.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { analyse } from "../support/in-process.ts";
import { anyPlan, csv, scatter, WORLDS } from "../support/points.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
let files = 0;

function pointsFile(points) {
  return write(`points-${files++}.csv`, csv("lon,lat", points));
}

function join(first, second, settings) {
  return analyse(first, { analysis: "distance-join", with: second, ...settings });
}

function bruteForce(first, second, amount, unit) {
  const measure = measureIn(unit);
  const pairs = first.flatMap(([x1, y1]) => second.map(([x2, y2]) => [x1, y1, x2, y2, measure(x1, y1, x2, y2)]));
  return pairs
    .filter((pair) => pair[4] <= amount)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3]);
}

describe.each(WORLDS)("on $name", ({ point, unit }) => {
  test("every plan and split lists and counts the pairs that brute force finds", async () => {
    const points = fc.array(point, { minLength: 1, maxLength: 90, size: "max" });
    const property = fc.asyncProperty(
      points,
      fc.option(points, { freq: 3 }),
      fc.option(fc.nat(), { freq: 6 }),
      anyPlan,
      async (first, other, pick, settings) => {
        const second = other ?? first;
        // D is 0, or exactly the distance of some pair.
        const amount = pick === null ? 0 : measureIn(unit)(...first[0], ...second[pick % second.length]);
        const expected = bruteForce(first, second, amount, unit);
        const file = pointsFile(first);
        const within = `${amount}${unit ?? ""}`;
        const { rows, summary } = await join(file, other ? pointsFile(other) : file, { within, ...settings });
        expect(rows.join("\n")).toBe(expected.join("\n"));
        expect(summary).toMatchObject({ count: expected.length, rowsUsed: first.length + second.length });
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });
});

test("pairs that fill many pages come out in order", async () => {
  const points = scatter(500);
  const file = pointsFile(points);
  const { rows } = await join(file, file, { within: 0.6, reducers: 2 });
  expect(rows.length).toBeGreaterThan(100_000);
  expect(rows.join("\n") === bruteForce(points, points, 0.6).join("\n")).toBe(true);
});

test("--count gives one bare number", async () => {
  const first = pointsFile([[0, 0]]);
  const second = write("corners.csv", "x,y\n3,4\n-0,0\n3,4\n3,4.01\n");
  expect(await join(first, second, { within: 5, count: true })).toMatchObject({ columns: ["count"], rows: [[3]] });
});

test("a join that matches nothing has its columns and no row", async () => {
  expect(await join(pointsFile([[1, 1]]), pointsFile([[9, 9]]), { within: 1, reducers: 4 })).toMatchObject({
    columns: ["lon1", "lat1", "lon2", "lat2", "distance"],
    rows: [],
    summary: { count: 0 },
  });
});

test("a distance longer than half the globe reaches the antipode", async () => {
  const { summary } = await join(pointsFile([[10, 20]]), pointsFile([[-170, -20]]), { within: "30000km" });
  expect(summary.count).toBe(1);
});

test("a few rows that cannot be degrees are skipped, but a side of them is refused", async () => {
  const good = scatter(100);
  const wild = pointsFile([...good, [0.5, 404]]);
  const { summary } = await join(wild, wild, { within: "1m", count: true });
  expect(summary).toMatchObject({ count: 100, skipped: { stray: 2 } });
  await expect(join(pointsFile(good), pointsFile([[583_000, 4_507_000]]), { within: "1m" })).rejects.toThrow(
    InputError,
  );
});

test("more pairs than can be listed are refused before any is written", async () => {
  const file = pointsFile(indexes(40_000).map(() => [1, 2]));
  await expect(join(file, file, { within: 0 })).rejects.toThrow(/1,600,000,000 pairs.*--count/);
});

describe("the work of a skewed join", () => {
  afterEach(() => vi.restoreAllMocks());

  async function watch(first, second, settings) {
    const spies = [vi.spyOn(tileRound, "run"), vi.spyOn(countRound, "run")];
    const { summary } = await join(first, second, { count: true, reducers: 9, splitSize: "100kB", ...settings });
    const [tiles, counts] = spies.map((spy) => spy.mock.settledResults.map(({ value }) => value));
    return { count: summary.count, tiles, comparisons: counts.map(({ comparisons }) => comparisons) };
  }

  const downtown = scatter(9000).map(([x, y]) => [40 + x / 100, 40 + y / 100]);
  const strays = scatter(100).map(([x, y]) => [x * 80, y * 80]);
  const kerb = indexes(60_000).map(() => [40.005, 40.005]);

  test("is shared evenly, and rows on one coordinate add none", async () => {
    const [calm, busy] = [[kerb[0]], kerb].map((rows) => pointsFile([...downtown, ...rows, ...strays]));
    const without = await watch(calm, calm, { within: 0.001 });
    vi.restoreAllMocks();
    const { count, comparisons } = await watch(busy, busy, { within: 0.001 });
    expect(count).toBeGreaterThan(kerb.length ** 2);
    expect(sum(comparisons)).toBeLessThan(1.25 * sum(without.comparisons));
    expect(Math.max(...comparisons)).toBeLessThan(sum(comparisons) / 4);
  });

  test("leaves no task with much of either side", async () => {
    const sides = [downtown, downtown.toReversed()].map((points) => pointsFile([...points, ...strays]));
    const { tiles } = await watch(...sides, { within: 0.001 });
    expect(Math.max(...tiles.flat().map((root) => root[NODE_ROWS]))).toBeLessThan(downtown.length / 4);
  });

  test("is far less than the pairs, and nothing where all are within reach", async () => {
    const file = pointsFile(downtown);
    const some = await watch(file, file, { within: 0.007 });
    expect(sum(some.comparisons)).toBeLessThan(some.count / 10);
    vi.restoreAllMocks();
    expect(await watch(file, file, { within: 1 })).toMatchObject({ count: downtown.length ** 2, comparisons: [] });
  });
});

describeWithRealData("the census points joined with themselves", () => {
  test.each([
    ["arealm10000.csv", 0.1, 123_362, {}],
    ["arealm10000.csv", 0.1, 123_362, { index: "none", partition: "grid" }],
    ["arealm10000.csv", 1, 3_875_474, { partition: "rtree" }],
    ["arealm10000.csv", 10, 39_266_360, { partition: "grid" }],
    ["arealm10000.csv", 100, 99_580_882, {}],
    ["arealm.csv", 0.1, 3_299_044, { reducers: 16 }],
    ["arealm.csv", 1, 103_251_366, {}],
  ])("%s within %d has %d pairs with %o", async (name, within, pairs, settings) => {
    const file = realFile(`course/${name}`);
    expect((await join(file, file, { within, count: true, ...settings })).rows).toEqual([[pairs]]);
  });
});
