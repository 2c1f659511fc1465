/** The tests find nothing in events scattered at random, and find what is planted among them. */
import { describe, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { dayOf, type Event, eventsCsv } from "../support/dense.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";
import { scatter } from "../support/scatter.ts";

const { write } = scratchFolder();
const CUBE = [40, 40, 30];
const BOUNDS = { cell: 1, bbox: [0, 0, 39.5, 39.5], start: dayOf(0), end: dayOf(29) };
const INFERENCES = ["counts", "permutation", "normal"] as const;

async function hotCells(file: string, settings: object) {
  const { rows, summary } = await analyse(file, { analysis: "hotspots", top: 500, ...BOUNDS, ...settings });
  expect(summary.cells).toBe(48_000);
  return (rows as number[][]).filter((row) => row[10] >= 95).map(([, x, y, t]) => ({ x, y, t }));
}

const fileOf = (events: Event[]) => write("events.csv", eventsCsv(events));

describe.each([0.002, 0.02, 0.2, 5])("at %d events a cell", (rate) => {
  test("at most 1 cube of noise in 10 has a hot cell, where the normal tail finds them if events are sparse", async () => {
    const cubes = rate < 1 ? 40 : 20;
    const alarms = { counts: 0, permutation: 0, normal: 0 };
    for (const seed of indexes(cubes)) {
      const file = fileOf(scatter(seed, CUBE, () => rate));
      for (const inference of INFERENCES) if ((await hotCells(file, { inference })).length > 0) alarms[inference]++;
    }
    expect(alarms.counts).toBeLessThanOrEqual(cubes / 10);
    expect(alarms.permutation).toBeLessThanOrEqual(cubes / 10);
    if (rate < 1) expect(alarms.normal).toBeGreaterThan(cubes / 2);
  });

  test.for(["counts", "permutation"])("%s finds a planted cluster, and little else", async (inference) => {
    const distance = (x: number, y: number, t: number) => Math.max(Math.abs(x - 11), Math.abs(y - 27), Math.abs(t - 8));
    const more = 0.6 + 2 * Math.sqrt(rate);
    const file = fileOf(scatter(77, CUBE, (x, y, t) => rate + (distance(x, y, t) <= 1 ? more : 0)));
    for (const weight of [undefined, "weight"]) {
      const hot = await hotCells(file, { inference, weight });
      expect(hot).toContainEqual({ x: 11, y: 27, t: 8 });
      if (!weight) expect(hot.filter(({ x, y, t }) => distance(x, y, t) > 2).length).toBeLessThan(0.15 * hot.length);
    }
  });
});

async function shareWithTrend(events: Event[], inference: string) {
  const { rows } = await analyse(fileOf(events), { analysis: "trends", ...BOUNDS, studyArea: "box", inference });
  return rows.filter((row) => (row[6] as number) <= 0.05).length / rows.length;
}

test.for([0.2, 5])("3 to 7 in 100 trendless places have a trend at 0.05, at %d events a cell", async (rate) => {
  const shares = { counts: 0, permutation: 0, normal: 0 };
  for (const seed of indexes(5)) {
    const events = scatter(seed, CUBE, () => rate);
    for (const inference of INFERENCES) shares[inference] += (await shareWithTrend(events, inference)) / 5;
  }
  expect(shares.counts).toBeGreaterThan(0.03);
  expect(shares.counts).toBeLessThan(0.07);
  expect(shares.permutation).toBe(shares.counts);
  expect(shares.normal).toBeGreaterThan(0.1);
});

test("a planted rise is found", async () => {
  expect(
    await shareWithTrend(
      scatter(1, CUBE, (_x, _y, t) => 1 + t / 20),
      "counts",
    ),
  ).toBeGreaterThan(0.9);
});
