import { createHash } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { CubeScene, Thresholds } from "../../lib/answer.ts";
import { type Account, ELEMENTS, type PageContent } from "../../lib/output/report/data.ts";
import { prepareReport } from "../../lib/output/report/html.ts";
import { landAround } from "../../lib/output/report/land.ts";
import { outlineOf } from "../../lib/output/report/outline.ts";
import type { Result } from "../../lib/result.ts";
import { boxAround, boxGeometry } from "../../lib/space/box.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { HOSTILE, resultOf } from "./made-up.ts";

const LIMIT = 5_000_000;

async function reportOf(result: Result) {
  const page = (await prepareReport(result, result.rows())).render();
  const unpack = (id: string) =>
    JSON.parse(gunzipSync(Buffer.from(page.split(`id="${id}">`)[1].split("<")[0], "base64")).toString());
  const [content, account]: [PageContent, Account] = [unpack(ELEMENTS.content), unpack(ELEMENTS.account)];
  return { page, bytes: Buffer.byteLength(page), content, account };
}

/** Bytes that no compressor can shrink, the same in every run. */
const noise = (seed: unknown, length: number) =>
  createHash("shake128", { outputLength: length }).update(`${seed}`).digest();
const noisyText = (seed: unknown, length: number) =>
  String.fromCharCode(...Array.from(new Uint16Array(noise(seed, 2 * length).buffer), (n) => 0x4e00 + (n % 20_000)));

function cubeResult(series: Omit<CubeScene["places"][0], "centre" | "geometry">[], hot: Thresholds) {
  const places = series.map((place): CubeScene["places"][0] => {
    const west = Number(place.key[0]) / 100;
    return { ...place, centre: [west + 0.005, 0.005], geometry: boxGeometry([west, 0, west + 0.01, 0.01]) };
  });
  const thresholds = { hot, cold: hot };
  const steps = indexes(places[0].z.length).map((t) => ({ t, time: "2020-01-01T00:00:00", total: 1 }));
  const scene: CubeScene = {
    kind: "cube",
    placesName: "cells of 0.01°",
    identity: ["x", "y"],
    cell: 0.01,
    steps,
    places,
    activity: [],
    thresholds,
  };
  const result = resultOf(["rank", "x", "y", "t"], [[1, ...places[0].key, 0]], { scene }, { analysis: "hotspots" });
  Object.assign(result.summary, { places: places.length, steps: steps.length });
  return result;
}

describe("the page stays under 5 MB and says what it leaves out", () => {
  test("of wide rows of noise, with long names and very many tasks", async () => {
    const columns = indexes(60).map((column) => noisyText(column, 300));
    const rows = indexes(400).map((row) => [...indexes(60).map((column) => noisyText([row, column], 210)), row / 9, 0]);
    const shapes = [{ label: "The rectangle", geometry: boxGeometry([0, -1, 50, 1]) }];
    const result = resultOf(columns, rows, { scene: { kind: "query", shapes } });
    const names = (input: number) => indexes(10).map((name) => noisyText([input, name, 0], 1000));
    result.timeline = indexes(100_000).map((task) => ({ ...result.timeline[0], stage: "map", ended: 1000 + task }));
    Object.assign(result.summary, {
      command: noisyText("command", 50_000),
      warnings: indexes(50).map((warning) => names(-warning).join("\n")),
      inputs: indexes(50).map((input) => ({ ...result.summary.inputs[0], names: names(input + 1), tables: 10 })),
    });
    const { bytes, content, account } = await reportOf(result);
    expect(bytes).toBeLessThan(LIMIT);
    expect(content.rows.length).toBeGreaterThan(100);
    expect(content.asked).toHaveLength(1);
    expect(content.omissions).toEqual([
      `This page holds an even sample of ${content.rows.length} of the 400 rows; result.csv has them all.`,
      "The table leaves out 20 columns.",
    ]);
    expect(content.places.at(-1)?.outline.paths[0][0]).toBeGreaterThan(390 / 9);
    expect(account.stages).toMatchObject([{ stage: "map", tasks: 100_000 }]);
  });

  test("of a cube of noise, whose first places stay", async () => {
    const series = (seed: unknown) => Array.from(new Int32Array(noise(seed, 2000).buffer), (n) => n / 1000);
    const places = indexes(1200).map((x) => ({
      key: [x, 0],
      total: x,
      values: series(x),
      z: series([x]),
      confidence: series(x).fill(99),
    }));
    const { bytes, content } = await reportOf(cubeResult(places, { 90: 2, 95: 3, 99: 4 }));
    expect(bytes).toBeLessThan(LIMIT);
    expect(content.places.map(({ total }) => total)).toEqual(indexes(content.places.length));
    expect(content.omissions).toEqual([
      `For size, the map leaves out ${1200 - content.places.length} of the 1,200 places: those that stand out least.`,
    ]);
  });

  test("of many trends, whose patterns stay wherever they are listed", async () => {
    const columns = ["x", "y", "pattern", "trend_z", "hot_steps", "cold_steps"];
    const patternOf = (x: number) => ({ 3: "new-cold", 49999: "new-hot" })[x] ?? "none";
    const rows = indexes(50_000).map((x) => [x, 0, patternOf(x), x / 1e4, 0, 0]);
    const { content } = await reportOf(resultOf(columns, rows, {}, { analysis: "trends" }));
    expect(content.rows.slice(0, 3).map(({ values }) => values[0])).toEqual([49_999, 3, 49_998]);
    expect(content.omissions[0]).toContain("the 20,000 most significant of the 50,000 rows");
  });
});

test("a cell is graded by its confidence, and only beyond 99 % by its z", async () => {
  const z = [2.5799, 2.5801, -2.5801, 1.9, Number.NaN, 20, 60, 20];
  const places = [{ key: [0, 0], total: 0, values: z.map(() => 0), z, confidence: [90, 95, -95, 0, 0, 99, 99, 0] }];
  const { content } = await reportOf(cubeResult(places, { 90: 2, 95: 2.58, 99: 3 }));
  expect(content.bands).toEqual({ hot: [2, 2.58, 3, 15, 30], cold: [2, 2.58, 3, null, null] });
  expect(content.places[0].series).toMatchObject({
    z: [2.58, 2.58, -2.58, 1.9, null, 20, 60, 20],
    grades: [1, 2, -2, 0, 0, 4, 5, 0],
  });
  expect(content.rows[0].place).toBe(0);
});

test("no name adds an element to the page's source, and the licences are in it", async () => {
  const hostile = resultOf(HOSTILE, [[...HOSTILE, 0, 0]]);
  hostile.summary.inputs[0].names = [HOSTILE.join("")];
  const [{ page }, plain] = await Promise.all([reportOf(hostile), reportOf(resultOf(["x"], []))]);
  expect(page.split("<").length).toBe(plain.page.split("<").length);
  expect(page).toMatch(/BSD 2-Clause License[\s\S]*Agafonkin[\s\S]*Bostock/);
});

test.each([
  [[-74, 40.7], true],
  [[200, -40], true],
  [[20, 120], false],
  [[583_000, 4_507_000], false],
])("a match at %j is on the globe: %s", async (point, geographic) => {
  const { content } = await reportOf(resultOf(["x", "y"], [point]));
  expect([content.geographic, content.land !== undefined]).toEqual([geographic, geographic]);
});

test("a long outline is thinned, and keeps its extent and its corners", () => {
  const arc = indexes(50_001).map((n) => [Math.cos((n * Math.PI) / 50_000), Math.sin((n * Math.PI) / 50_000)]);
  const { paths } = outlineOf({ type: "Polygon", coordinates: [[...arc, [-1, -3], [1, -3], [1, 0]]] }, 200);
  expect(paths[0].length / 2).toBeLessThan(200);
  expect(paths[0].slice(-8)).toEqual([-1, 0, -1, -3, 1, -3, 1, 0]);
  expect(boxAround(paths[0])[3]).toBeCloseTo(1, 2);
});

test("the coasts are fine only near the area, and none leaps across the map", () => {
  const hasStatenIsland = (coasts: number[][]) =>
    coasts
      .map(boxAround)
      .some(([west, south, east, north]) => west > -74.3 && east < -74 && south > 40.4 && north < 40.7);
  const [newYork, tokyo] = [landAround([-74.25, 40.5, -73.7, 40.9]), landAround([139, 35, 140, 36])];
  expect([hasStatenIsland(newYork.coasts), hasStatenIsland(tokyo.coasts)]).toEqual([true, false]);
  const leaps = (path: number[]) =>
    path.some((x, at) => at % 2 === 0 && path[at + 1] > -85 && Math.abs(x - path[at - 2]) > 90);
  expect([...newYork.coasts, ...newYork.borders].filter(leaps)).toEqual([]);
});
