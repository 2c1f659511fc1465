/** Scales that mislead, and numbers that are no places. Each warning's advice is followed word for word. */
import { describe, expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { advisedFlags, faultFile } from "../support/faults.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();

type Cell = Record<"x" | "y" | "lon" | "lat" | "value" | "z" | "p" | "confidence", number> & { time: string };

async function run(command: string, file: string, flags: string[]) {
  const { stdout, stderr, code } = await gistar([command, file, "--format", "json", ...flags]);
  expect(code, stderr).toBe(0);
  const { summary, rows } = JSON.parse(stdout);
  const warning = (about: string) => (summary.warnings as string[]).find((each) => each.includes(about)) ?? "";
  return { summary, rows: rows as Cell[], warning };
}

const hotspots = (file: string, ...flags: string[]) => run("hotspots", file, flags);
const significant = (rows: Cell[]) => rows.filter(({ confidence }) => Math.abs(confidence) >= 95);

/** Seeded rows, each from a function of uniform numbers. */
function events(name: string, count: number, row: (draw: () => number, index: number) => unknown[]) {
  const random = new Random(count);
  const rows = Array.from({ length: count }, (_, index) => row(() => random.uniform(), index).join());
  return write(name, ["lon,lat,time,w".split(",", rows[0].split(",").length).join(), ...rows, ""].join("\n"));
}

const inTown = (draw: () => number) => [10 + draw() / 10, 50 + draw() / 10];
const march = (draw: () => number) => `2020-03-${10 + Math.floor(draw() * 10)}`;

describe("too few events for the scale", () => {
  const FEW = "the fullest neighbourhood holds";

  test("three lone events are not significant, as they would be by the normal tail", async () => {
    const file = faultFile("three-lone-events.csv");
    const { rows, warning, summary } = await hotspots(file);
    expect(summary.warnings).toHaveLength(1);
    expect(rows.filter(({ confidence }) => confidence !== 0)).toEqual([]);
    const coarser = await hotspots(file, ...advisedFlags(warning(FEW), "use"));
    expect(significant(coarser.rows)).toEqual([]);
    expect((await hotspots(file, "--inference", "normal")).rows[0]).toMatchObject({ z: rows[0].z, confidence: 99 });
  });

  test("the advised scale finds a wide cluster, and needs no warning", async () => {
    const file = events("wide.csv", 1500, (draw, index) => {
      const [corner, side] = index % 10 ? [0, 1] : [0.4, 0.15];
      const day = new Date(Date.UTC(2020, 0, 1 + draw() * 366)).toISOString().slice(0, 10);
      return [10 + corner + draw() * side, 50 + corner + draw() * side, day];
    });
    const fine = await hotspots(file);
    const { rows, summary } = await hotspots(file, ...advisedFlags(fine.warning(FEW), "use"));
    expect(summary.warnings).toEqual([]);
    expect(rows[0].confidence).toBe(99);
    expect(Math.hypot(rows[0].lon - 10.475, rows[0].lat - 50.475)).toBeLessThan(0.1);
  });
});

describe("the resolution of the times", () => {
  const FINER = "is finer than the times";

  test("months get monthly steps, and a warning with daily ones", async () => {
    const file = faultFile("months-only.csv");
    const byDefault = await hotspots(file);
    expect(byDefault.summary).toMatchObject({ steps: 3, settings: { step: "1mo" }, rowsRead: 4, rowsUsed: 4 });
    expect(byDefault.warning(FINER)).toBe("");
    const daily = await hotspots(file, "--step", "1d");
    expect(daily.summary.steps).toBe(61);
    expect((await hotspots(file, ...advisedFlags(daily.warning(FINER), "Use"))).rows).toEqual(byDefault.rows);
  });

  test.each([
    ["2016", (n: number) => `${2016 + n}`, "1y"],
    ["2016-01-01", (n: number) => `${2016 + n}-01-01`, "1y"],
    ["2016-01-01 00:00:00", (n: number) => `2016-0${1 + n}-01 00:00:00`, "1mo"],
    ["2016-01-02", (n: number) => `2016-01-0${1 + n}`, "1d"],
  ])("times like %s get their own step, in trends too (%#)", async (_, time, step) => {
    const file = events("calendar.csv", 600, (draw, index) => [...inTown(draw), time(index % 6)]);
    for (const command of ["hotspots", "trends"]) {
      const { summary } = await run(command, file, ["--time", "time"]);
      expect(summary).toMatchObject({ steps: 6, settings: { step }, rowsUsed: 600 });
    }
  });

  const utc = (...parts: [number, ...number[]]) => new Date(Date.UTC(2020, ...parts)).toISOString();

  test.each([
    ["their last days", (n: number) => utc(n + 1, 0), "1d", "1mo"],
    ["their middles", (n: number) => utc(n, 15 + (n % 2), 12), "1d", "1mo"],
    ["New York's midnight", (n: number) => utc(n, 1, n > 2 ? 4 : 5), "1d", "1mo"],
    ["New Year's Eve", (n: number) => utc(12 * n + 11, 31), "1mo", "1y"],
    ["New York's midnight, of days", (n: number) => utc(2, 5 + n, n > 3 ? 4 : 5), "1h", "1d"],
  ])("periods that are dated by %s get a warning whose step has one each", async (_, time, step, advised) => {
    const file = events("dated.csv", 8000, (draw, index) => [...inTown(draw), time(Math.floor(index / 1000))]);
    const { warning } = await hotspots(file, "--step", step);
    expect((await hotspots(file, "--step", step, "--split-size", "20kB")).warning(FINER)).toBe(warning(FINER));
    const { summary, rows } = await hotspots(file, ...advisedFlags(warning(FINER), "Use"));
    expect(summary).toMatchObject({ settings: { step: advised }, steps: 8, warnings: [] });
    expect(significant(rows)).toEqual([]);
  });

  test("a period may be given in years", async () => {
    const file = events("years.csv", 600, (draw, n) => [
      ...inTown(draw),
      `${2014 + (n % 6)}-${n % 4 ? "01-01" : "12-31"}`,
    ]);
    const { summary } = await hotspots(file, "--step", "1y", "--start", "2015", "--end", "2018");
    expect(summary).toMatchObject({ steps: 4, rowsUsed: 400 });
  });

  test("one late date among months keeps the daily step, however the file is cut", async () => {
    const file = events("mixed.csv", 600, (draw, n) => [...inTown(draw), `2016-0${1 + (n % 3)}-0${n < 599 ? 1 : 2}`]);
    expect((await hotspots(file, "--split-size", "2000")).summary.settings.step).toBe("1d");
  });

  test.each([
    ["dates", 86_400_000, "1h", "1d"],
    ["weeks", 7 * 86_400_000, "1d", "1w"],
    ["hours", 3_600_000, "10min", "1h"],
  ])("noise by %s is hot only until the advised step is taken", async (_, gap, step, advised) => {
    const time = (index: number) => new Date(Date.UTC(2020, 2, 2) + (index % 8) * gap).toISOString();
    const file = events("spaced.csv", 16_000, (draw, index) => [...inTown(draw), time(index)]);
    const fine = await hotspots(file, "--step", step);
    expect(significant(fine.rows).length).toBeGreaterThan(0);
    const flags = advisedFlags(fine.warning(FINER), "Use");
    expect(flags).toEqual(["--step", advised]);
    const { summary, rows } = await hotspots(file, ...flags);
    expect([summary.steps, summary.warnings, significant(rows)]).toEqual([8, [], []]);
  });
});

test.each([
  ["first", "2020-03-01"],
  ["last", "2020-05-25"],
])("a %s week that the data hardly cover is left out of trends by the advised flag", async (which, day) => {
  const inTwelveWeeks = (n: number) => new Date(Date.UTC(2020, 2, 2 + (n % 84))).toISOString().slice(0, 10);
  const file = events("weeks.csv", 3000, (draw, n) => [...inTown(draw), n < 30 ? day : inTwelveWeeks(n)]);
  const { warning } = await run("trends", file, ["--step", "1w"]);
  const { summary } = await run("trends", file, [
    "--step",
    "1w",
    ...advisedFlags(warning(`${which} step`), "out with"),
  ]);
  expect(summary).toMatchObject({ steps: 12, rowsUsed: 2970, warnings: [] });
});

describe("rounded coordinates", () => {
  const ROUNDED = "The coordinates are rounded";

  test("that merge rows of cells keep their cells, with a warning whose size parts them", async () => {
    const file = faultFile("on-cell-edges.csv");
    const merged = await hotspots(file, "--top", "all");
    expect(merged.rows.filter(({ value }) => value > 0).map(({ y, value }) => [y, value])).toContainEqual([3272, 2]);
    const parted = await hotspots(file, "--top", "all", ...advisedFlags(merged.warning(ROUNDED), "use"));
    expect(parted.rows.filter(({ value }) => value > 0).map(({ value }) => value)).toEqual([1, 1, 1]);
    expect(parted.warning(ROUNDED)).toBe("");
  });

  test("make stripes of noise, which the advised size takes away", async () => {
    const file = events("rounded.csv", 30_000, (draw) =>
      [-97.4, 32.6].map((corner) => (corner + Math.floor(draw() * 24) / 100).toFixed(2)),
    );
    const striped = await hotspots(file, "--step", "all");
    expect(striped.summary.stdDev ** 2).toBeGreaterThan(3 * striped.summary.mean);
    const flags = advisedFlags(striped.warning(ROUNDED), "use");
    const { summary } = await hotspots(file, "--step", "all", ...flags);
    expect(summary).toMatchObject({ places: 24 * 24, warnings: [] });
    expect(summary.stdDev ** 2).toBeLessThan(1.2 * summary.mean);
  });
});

describe("an empty gap", () => {
  test("after dates of 1970 is left out by the advised --start", async () => {
    const file = faultFile("placeholder-1970.csv");
    const { warning } = await hotspots(file);
    const { rows, summary } = await hotspots(file, ...advisedFlags(warning("one empty gap"), "use"));
    expect(rows[0].z).toBeCloseTo(4.1, 2);
    expect(summary).toMatchObject({ rowsUsed: 98, skipped: { outsidePeriod: 2 }, warnings: [] });
  });

  const plain = (draw: () => number) => [...inTown(draw), march(draw)];

  test.each([
    ["dates of 2099", ["10.05", "50.05", "2099-12-31"]],
    ["a place far to the west", ["-3.703", "50.053", "2020-03-12"]],
    ["a place far to the south", ["10.053", "-33.903", "2020-03-12"]],
  ])("before %s is left out by the advised flags", async (_, far) => {
    const file = events("gap.csv", 3000, (draw, index) => (index < 2900 ? plain(draw) : far));
    const wide = await hotspots(file);
    expect(wide.rows[0].confidence).toBe(99);
    const { summary, rows } = await hotspots(file, ...advisedFlags(wide.warning("one empty gap"), "use"));
    expect(summary).toMatchObject({ rowsUsed: 2900, places: 100, steps: 10, warnings: [] });
    expect(significant(rows)).toEqual([]);
  });

  test.each([
    ["period", ["10.05", "50.05", "1900-01-01"], ["10.05", "50.05", "1970-01-01"]],
    ["period", ["10.05", "50.05", "1970-01-01"], ["10.05", "50.05", "2070-01-01"]],
    ["area", ["-1.003", "-1.003", "2020-03-12"], ["20.003", "88.003", "2020-03-12"]],
  ])("in the %s, twice over, is left out by the advised flags (%#)", async (what, ...far) => {
    const file = events("gaps.csv", 3000, (draw, index) => (index < 2900 ? plain(draw) : far[index % 2]));
    const { warning } = await hotspots(file);
    const { summary } = await hotspots(file, ...advisedFlags(warning(`Most of the ${what} is empty gaps`), "use"));
    expect(summary).toMatchObject({ rowsUsed: 2900, places: 100, steps: 10, warnings: [] });
  });

  test.each([
    ["period", ["--start", "2019", "--end", "2021"]],
    ["area", ["--bbox", "9,49,11,51"]],
  ])("around the events, where the %s is too wide, is left out likewise", async (what, flags) => {
    const file = events("small.csv", 3000, plain);
    const { warning } = await hotspots(file, ...flags);
    const narrow = await hotspots(file, ...advisedFlags(warning(`Most of the ${what} has no event`), "use"));
    expect(narrow.rows).toEqual((await hotspots(file)).rows);
  });
});

describe("numbers beyond the Earth", () => {
  test("are no place", async () => {
    const { summary, rows, warning } = await hotspots(faultFile("off-the-earth.csv"));
    expect(summary).toMatchObject({ rowsUsed: 3, skipped: { missingLocation: 1 } });
    expect(rows[0]).toMatchObject({ lon: -85.875, lat: 33.975 });
    expect(warning("not on the Earth")).toContain("999.9999,99.9999");
  });

  test.each([
    [10.05, 90.5],
    [10.05, -99],
    [-999, -999],
    [200, 50.05],
    [777.7777, 77.7777],
    [1e300, 50.05],
  ])("such as %d,%d are skipped, though a tenth of the rows have them", async (lon, lat) => {
    const file = events("off.csv", 1000, (draw, index) => (index % 10 ? inTown(draw) : [lon, lat]));
    const { summary } = await hotspots(file, "--step", "all");
    expect(summary).toMatchObject({ rowsUsed: 900, skipped: { missingLocation: 100 }, area: [10, 50, 10.1, 50.1] });
  });

  test.each([179.95, 250])("do not include a whole column that runs from 0 to 360, about %d", async (west) => {
    const file = events("east.csv", 1000, (draw) => [west + draw() / 10, 50 + draw() / 10]);
    const { summary } = await hotspots(file, "--step", "all", "--split-size", "5000");
    expect(summary).toMatchObject({ rowsUsed: 1000, places: 100 });
  });
});

describe("weights", () => {
  const byWeight = ["--weight", "w", "--step", "all"];
  const scaled = (unit: string) =>
    write("scaled.csv", `lon,lat,w\n${[1, 2, 3, 4, 5, 6].map((w) => `10.0${w - 1}5,50.005,${w}${unit}\n`).join("")}`);

  test("too small or too large to square are refused, and any other unit gives the same z and p", async () => {
    for (const [file, remedy] of [
      [faultFile("tiny-weights.csv"), /too small.*Scale the --weight column up/],
      [scaled("e200"), /too large.*Scale the --weight column down/],
    ] as const) {
      expect(await gistar(["hotspots", file, ...byWeight])).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(remedy),
      });
    }
    const { rows } = await hotspots(scaled(""), ...byWeight);
    const alike = rows.map(({ x, z, p }) => ({ x, z: expect.closeTo(z, 9), p: expect.closeTo(p, 9) }));
    for (const unit of ["e-100", "e100"]) expect((await hotspots(scaled(unit), ...byWeight)).rows).toMatchObject(alike);
  });

  test("that are negative get the normal p, and advice that holds on sparse events", async () => {
    const file = events("signed.csv", 300, (draw) => [10 + draw(), 50 + draw(), march(draw), draw() * 4 - 1]);
    const { rows, warning } = await hotspots(file, "--weight", "w");
    expect(rows).toEqual((await hotspots(file, "--weight", "w", "--inference", "normal")).rows);
    expect(significant(rows).length).toBeGreaterThan(0);
    const advised = await hotspots(file, "--weight", "w", ...advisedFlags(warning("weights are negative"), ": use"));
    expect(significant(advised.rows)).toEqual([]);
  });
});
