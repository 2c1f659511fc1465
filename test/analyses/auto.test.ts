import { describe, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { around, csvOf, keyed, type Located } from "../support/events.ts";
import { advisedFlags } from "../support/faults.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const AUTO = { cell: "auto", step: "auto" };

const town = (count: number, days: number) => [
  ...around([-1.55, 53.8], { count: 0.7 * count, metres: 5000, days }),
  ...around([-1.5, 53.83], { count: 0.3 * count, metres: 1200, days, seed: 2 }),
];

async function expectRule(file: string, more = {}) {
  const { rows, summary } = await keyed(file, { ...AUTO, ...more });
  const values = rows.map(({ value }) => value);
  expect(Math.min(...values.slice(0, 10))).toBeGreaterThanOrEqual(5);
  expect(values.filter((value) => value >= 5).length).toBeGreaterThanOrEqual(40);
  expect(summary.places).toBeGreaterThan(100);
  expect(summary.steps).toBeGreaterThanOrEqual(4);
  expect(summary.warnings.join()).not.toMatch(/No scale|fullest/);
  return { rows, summary };
}

describeWithRealData("on real events the top cells hold five or more, and the map has many cells", () => {
  test.each([
    "field/la_crime.csv",
    "other/uber-raw-data-apr14.csv.gz",
    "other/usgs_all_month_2025-05.csv",
    "course/yellow_trip_sample_100000.csv",
  ])("%s", async (name) => {
    await expectRule(realFile(name));
  });

  test("fewer events get a coarser scale", async () => {
    const { summary } = await expectRule(realFile("field/la_crime.csv"), { where: "\"Crm Cd Desc\" like '%VEHICLE%'" });
    expect(summary.cells).toBeLessThan(Number((await keyed(realFile("field/la_crime.csv"), AUTO)).summary.cells));
  });
});

test("the choice is the same for any order and split of more events than a sample holds", async () => {
  const events = town(120_000, 365);
  const first = await expectRule(write("many.csv", csvOf(events)));
  const second = await keyed(write("reversed.csv", csvOf(events.toReversed())), { ...AUTO, splitSize: 700_000 });
  expect(second.summary.scale).toBe(first.summary.scale);
  expect(second.rows).toEqual(first.rows);
});

describe("a town's year", () => {
  const events = town(4000, 365);
  const file = write("town.csv", csvOf(events));

  test("the summary states the choice as flags, which give the same rows", async () => {
    const { rows, summary } = await expectRule(file);
    const [, cell, , step] = advisedFlags(`: ${summary.scale}`, ":");
    expect(summary.settings).toMatchObject({ cell, step });
    expect(summary.command).toContain(`--cell ${cell} --step ${step}`);
    expect((await keyed(file, { cell, step })).rows).toEqual(rows);
  });

  test("inspect lists each column with its type and commonest values, and makes the same choice", async () => {
    const kinds = csvOf(events)
      .trimEnd()
      .split("\n")
      .map((line, at) => `${line},${at === 0 ? "Crash Kind" : ["it's slight", "it's slight", "fatal", ""][at % 4]}`);
    const named = write("kinds.csv", kinds.join("\n"));
    const { stdout } = await gistar(["inspect", named]);
    expect(stdout).toMatch(/"Crash Kind" +text +'it''s slight' \(2,000\), 'fatal' \(1,000\), null \(1,000\)/);
    expect(stdout).toContain(`would choose ${(await keyed(file, AUTO)).summary.scale}.`);
    const { inputs, auto } = JSON.parse(
      (await gistar(["inspect", named, "--cell", "h3:6", "--format", "json"])).stdout,
    );
    expect(inputs[0].fields.map(({ type }: { type: string }) => type)).toEqual(["number", "number", "time", "text"]);
    expect(inputs[0].fields[3].commonest[0]).toEqual({ value: "it's slight", count: 2000 });
    expect(`--step ${auto.step}`).toBe((await keyed(file, { cell: "h3:6", step: "auto" })).summary.scale);
  });

  test("the warning about scale suggests it", async () => {
    expect((await keyed(file, { cell: 0.002 })).summary.warnings.join()).toContain("--cell auto --step auto");
  });

  const blocks = indexes(64).map((id) =>
    feature([square(-1.71 + 0.04 * (id % 8), 53.66 + 0.04 * (id >> 3), 0.04)], { id }),
  );
  const zones = write("blocks.geojson", collection(blocks));
  test.each([
    [{ cell: "auto", step: "all" }, /^--cell \d+m$/],
    [{ cell: 0.05, step: "auto" }, /^--step 1(w|mo)$/],
    [{ cell: "2km", step: "auto" }, /^--step 1(w|mo)$/],
    [{ ...AUTO, zones }, /^--step 1(w|mo)$/],
    [{ ...AUTO, mask: zones, gridCrs: "EPSG:27700" }, /^--cell [\d.]+km --step [13]mo$/],
    [{ ...AUTO, cycle: "day" }, /^--cell [\d.]+k?m --step \dh$/],
    [{ ...AUTO, analysis: "trends" }, /^--cell [\d.]+km --step 1(w|mo)$/],
  ])("with settings %#", async (settings, scale) => {
    const { summary, rows } = await keyed(file, settings);
    expect(summary.scale).toMatch(scale);
    if (!("analysis" in settings)) expect(rows.slice(0, 10).filter(({ value }) => value < 5)).toEqual([]);
  });

  test("with no event in the box, the count says why", () =>
    expect(keyed(file, { ...AUTO, bbox: "10,10,10.1,10.1" })).rejects.toThrow(/No event lies in --bbox/));
});

test("a step is no finer than the times, nor than what --hours and --days leave", async () => {
  const events = town(30_000, 2);
  const stepOf = async (some: Located[], more = {}) =>
    (await keyed(write("steps.csv", csvOf(some)), { ...AUTO, ...more })).summary.scale?.split(" ").at(-1);
  expect(await stepOf(events)).toMatch(/^[13]h$/);
  expect(await stepOf(events.map(([lon, lat, time = 0]) => [lon, lat, time - (time % 86_400_000)]))).toBe("1d");
  expect(await stepOf(events, { hours: "8-18" })).toBe("1d");
  expect(await stepOf(town(30_000, 42), { days: "sat,sun" })).toBe("1w");
});

test("a row with a date and no clock counts once a step of whole days is chosen", async () => {
  const rows = town(3000, 365).map(
    ([lon, lat, time = 0], at) =>
      `${lon},${lat},${new Date(time).toISOString().slice(0, 10)},${at % 10 ? "08:30" : ""}`,
  );
  const { summary } = await keyed(write("clocks.csv", `lon,lat,date,time\n${rows.join("\n")}\n`), AUTO);
  expect(summary.rowsUsed).toBe(3000);
});

test("too few events for any scale draw a warning", async () => {
  const { summary } = await keyed(write("few.csv", csvOf(town(100, 365))), AUTO);
  expect(summary.warnings.join()).toMatch(/No scale that auto tried|fullest neighbourhood/);
});
