import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { expectClose } from "../support/close.ts";
import { keyed } from "../support/events.ts";
import { analyse } from "../support/in-process.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { scatter } from "../support/scatter.ts";
import { type Case, casesCsv, GIVEN, latOf, lonOf } from "../support/town.ts";

const { folder, write } = scratchFolder();
const areas = (cases: Case[], settings: object = {}) =>
  keyed(write("cases.csv", casesCsv(cases)), { analysis: "areas", ...GIVEN, ...settings });

const hill = (x: number, y: number, [east, north]: number[]) => Math.exp(-((x - east) ** 2 + (y - north) ** 2) / 3);
/** A steady hill, one that rises, and one that falls. */
const hills = scatter(
  1,
  [40, 40, 20],
  (x, y, t) => 0.02 + 9 * hill(x, y, [8, 8]) + 0.7 * t * hill(x, y, [30, 10]) + 0.5 * (20 - t) * hill(x, y, [20, 30]),
).map((event) => ({ ...event, count: event.weight }));

describe("both ways", () => {
  test("three hills are three areas, each with its trend", async () => {
    const { rows, summary } = await areas(hills);
    expect(rows.map(({ trend }) => trend)).toEqual(["steady", "rising", "falling"]);
    for (const [row, [x, y]] of [
      [8, 8],
      [30, 10],
      [20, 30],
    ].entries()) {
      expect(Math.hypot(rows[row].lon - lonOf(x), rows[row].lat - latOf(y))).toBeLessThan(0.011);
    }
    expect(rows[1].busiest > "2021-03-16" && rows[2].busiest < "2021-03-05").toBe(true);
    for (const { km2, places, value, share } of rows) {
      expect(km2 / places).toBeCloseTo(0.79, 2);
      expectClose(share, value / summary.rowsUsed);
    }
    expect(summary.finding).toMatch(
      /^3 hot areas hold \d+ % of the [\d,]+ events from 1 to 20 Mar 2021\. The strongest, near .* expected .*p < 0\.0001/,
    );
  });

  test("noise has an area in at most 1 run in 10", async () => {
    const found = [];
    for (const seed of indexes(20)) found.push(await areas(scatter(seed, [25, 25, 5], () => 0.3)));
    const empty = found.filter(({ rows }) => rows.length === 0);
    expect(empty.length).toBeGreaterThanOrEqual(18);
    expect(empty[0].summary.finding).toMatch(/^Nothing stands out: no place holds more of the [\d,]+ events/);
  });
});

test.for([
  {},
  { weight: "cases" },
  { inference: "permutation" },
  { radius: 2, studyArea: "occupied" },
  { cell: "h3:8" },
  { cell: "700m" },
])("with %j the areas share out the places that hotspots --step all finds hot", async (settings) => {
  const file = write("hills.csv", casesCsv(hills));
  const cells = (await keyed(file, { ...GIVEN, ...settings, step: "all", top: "all" })).rows.filter(
    ({ confidence }) => confidence >= 95,
  );
  const { rows } = await keyed(file, { analysis: "areas", ...GIVEN, ...settings, reducers: 3 });
  expect(sum(rows.map(({ places }) => places))).toBe(cells.length);
  expectClose(sum(rows.map(({ value }) => value)), sum(cells.map(({ value }) => value)));
  for (const name of ["z", "p", "confidence"]) expectClose(rows[0][name], cells[0][name], name);
});

test("threads, ranges and reducers change no byte, and each area is one outline", async () => {
  const file = write("threads.csv", casesCsv(hills));
  const run = async (...flags: string[]) =>
    (await gistar(["areas", file, "--cell", "0.01", "--format", "geojson", ...flags])).stdout;
  const one = await run("--workers", "1");
  expect(await run("--workers", "3", "--split-size", "20kB", "--reducers", "5")).toBe(one);
  const outlines = JSON.parse(one).features.map(({ geometry }: { geometry: { type: string; coordinates: [] } }) => [
    geometry.type,
    geometry.coordinates.length,
  ]);
  expect(outlines).toEqual(indexes(3).map(() => ["Polygon", 1]));
});

test("--top lists fewer, and the finding still counts all", async () => {
  const { rows, summary } = await areas(hills, { top: 1 });
  expect(rows).toHaveLength(1);
  expect(summary.finding).toMatch(/^3 hot areas/);
});

test("with too few steps there is no trend, and a warning unless none was asked for", async () => {
  const [monthly, all] = [await areas(hills, { step: "1mo" }), await areas(hills, { step: "all" })];
  expect(monthly.rows[0]).toMatchObject({ trend: null, trend_z: null, busiest: "2021-03-01T00:00:00" });
  expect(monthly.summary.warnings.join()).toMatch(/1 step, too few for a trend/);
  expect(all.rows[0]).toMatchObject({ trend: null, busiest: null, z: monthly.rows[0].z });
  expect(all.summary.warnings).toEqual([]);
});

test("a stray in time is in no area and no series", async () => {
  const file = write("stray.csv", casesCsv([...hills, { x: 8, y: 8, t: 9000 }]));
  const { summary, rows, scene } = await analyse(file, { analysis: "areas", ...GIVEN }, { wantsScene: true });
  expect(summary).toMatchObject({ steps: 20, skipped: { stray: 1 } });
  const series = scene?.kind === "findings" ? scene.rows[0].series : undefined;
  expect(sum(series?.observed ?? [])).toBe(rows[0][6]);
  expectClose(sum(series?.expected ?? []), Number(rows[0][6]));
});

test("weights that add up to less than nothing give areas with no share", async () => {
  const debts = indexes(1600).map((cell) => ({ x: cell % 40, y: Math.floor(cell / 40), t: cell % 20, count: -9 }));
  const { rows, summary } = await areas([...hills, ...debts], { weight: "cases" });
  expect(rows.map(({ share }) => share)).toEqual([null, null, null]);
  expect(summary.finding).toMatch(/^3 hot areas hold the peaks of the total cases/);
});

test("one place is refused", async () => {
  await expect(areas(hills, { cell: 5 })).rejects.toThrow(/single cell.*smaller --cell/);
});

test("an earlier result in the folder of the inputs is no input", async () => {
  const file = write("inputs/hills.csv", casesCsv(hills));
  const args = ["areas", `${folder}/inputs`, "--out", `${folder}/inputs/found`];
  const first = await gistar(args);
  expect(fs.existsSync(file) && first.code).toBe(0);
  expect((await gistar(["areas", `${folder}/inputs`])).stdout).toBe(first.stdout);
});

describeWithRealData("the rides of April 2014", () => {
  test("with no scale given, Midtown and each airport are rows of their own", async () => {
    const settings = { analysis: "areas", bbox: "nyc", names: realFile("tlc/taxi_zones.geojson") };
    const names = (await keyed(realFile("other/uber-raw-data-apr14.csv.gz"), settings)).rows.map(({ name }) => name);
    expect(names[0]).toMatch(/^Midtown/);
    expect(names.join("\n")).toMatch(/^JFK Airport[\s\S]*^LaGuardia Airport[\s\S]*^Newark Airport/m);
    expect(new Set(names).size).toBe(names.length);
  });
});
