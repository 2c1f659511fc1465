import { describe, expect, test } from "vitest";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();

/** 1,000 events over 10 × 10 cells and the first ten days of March 2020. */
const CROWD = Array.from({ length: 1000 }, (_, at) => {
  const day = String(1 + (((at * at) % 97) % 10)).padStart(2, "0");
  return `-73.9${at % 10}5,40.7${Math.floor(at / 10) % 10}5,2020-03-${day} 12:00:00`;
});

function run(extra: string[], given: object = {}, name = "events.csv") {
  return analyse(write(name, ["lon,lat,time", ...CROWD, ...extra, ""].join("\n")), { analysis: "hotspots", ...given });
}

describe("strays", () => {
  const strays = ["-30.5,40.75,2020-03-02 00:00:00", "-73.95,40.75,2088-01-24 00:25:39"];

  test("change no score, and the warning says where they are", async () => {
    const [clean, { rows, summary }] = [await run([]), await run(strays)];
    expect(rows).toEqual(clean.rows);
    expect(summary).toMatchObject({ rowsRead: 1002, rowsUsed: 1000, skipped: { stray: 2 }, cells: 1000 });
    expect(summary.warnings.join()).toMatch(/2 stray events.*-30\.495 and 2088-01-24/);
  });

  test("are kept by the flags that the warning gives", async () => {
    const [, bbox, end] = /--bbox (\S+) --end (\S+)\./.exec((await run(strays)).summary.warnings.join()) ?? [];
    expect((await run(strays, { bbox, end })).summary.rowsUsed).toBe(1002);
  });

  test("begin just beyond one width of the crowd", async () => {
    expect((await run(["-73.805,40.75,2020-03-20 23:59:59"])).summary).toMatchObject({
      skipped: {},
      cells: 20 * 10 * 20,
    });
    expect((await run(["-73.795,40.75,2020-03-02", "-73.95,40.75,2020-03-21"])).summary.skipped).toEqual({ stray: 2 });
  });
});

test("every row is used or skipped for one reason", async () => {
  const extra = [
    "0,0,2020-03-02 10:00:00",
    ",,2020-03-02 10:00:00",
    "-73.95,40.75,",
    "oops,40.75,2020-03-02 10:00:00",
    "-70,40.75,2020-03-02 10:00:00",
    "-73.95,40.75,2020-03-11 00:00:00",
  ];
  const { summary } = await run(extra, { bbox: "nyc", start: "2020-03-01", end: "2020-03-10" });
  expect(summary).toMatchObject({ rowsRead: 1006, rowsUsed: 1000, cells: 56 * 41 * 10 });
  expect(summary.skipped).toEqual({
    missingLocation: 2,
    missingTime: 1,
    malformed: 1,
    outsideArea: 1,
    outsidePeriod: 1,
  });
  expect(summary.badRows).toMatchObject([{ row: 1004, problem: expect.stringContaining("oops") }]);
});

test("a TLC file's name gives the period", async () => {
  const { summary } = await run(["-73.95,40.75,2020-02-29 23:59:59"], {}, "green_tripdata_2020-03.csv");
  expect(summary).toMatchObject({ steps: 31, skipped: { outsidePeriod: 1 } });
});

test.each([
  [{ step: "1w" }, "2020-02-24T00:00:00", 3],
  [{ step: "7d" }, "2020-02-27T00:00:00", 2],
  [{ step: "7d", start: "2020-03-01" }, "2020-03-01T00:00:00", 2],
  [{ step: "1mo" }, "2020-03-01T00:00:00", 1],
  [{ step: "1mo", start: "2020-01-31" }, "2020-01-31T00:00:00", 2],
  [{ step: "1y" }, "2020-01-01T00:00:00", 1],
  [{ step: "30min" }, "2020-03-01T12:00:00", 9 * 48 + 1],
  [{ step: "all" }, undefined, 1],
])("the steps of %o begin at %s", async (given, first, steps) => {
  const { summary } = await run([], { bbox: "nyc", ...given });
  expect([summary.period?.first, summary.steps]).toEqual([first, steps]);
});

test("a point on a cell's edge falls where division in doubles puts it", async () => {
  const { rows } = await run(Array(50).fill("-73.95,40.73,2020-03-05"), { radius: 0, timeRadius: 0 });
  expect(rows[0].slice(1, 6)).toEqual([Math.floor(-73.95 / 0.01), 4072, 4, -73.945, 40.725]);
});

test("the cost follows the occupied cells, not the box", async () => {
  const { summary, rows } = await run([], { bbox: "-180,-90,180,90", cell: 0.001, step: "1h" });
  expect(summary.cells).toBeGreaterThan(1e13);
  expect(rows).toHaveLength(50);
});

test.each([
  [{ bbox: "10,10,11,11" }, /No event lies in --bbox.*Widen/],
  [{ start: "2021-01-01" }, /No event lies in the period.*--start/],
  [{ cell: 5, step: "1y" }, /Gi\* is undefined.*smaller --cell/],
  [{ step: "1min", start: "1900-01-01", end: "2100-01-01" }, /limit is 10,000,000/],
  [{ bbox: "-180,-90,180,90", cell: 0.000001 }, /too many to count/],
  [{ bbox: "-180,-90,180,90", top: "all" }, /--top asks for/],
  [{ analysis: "trends", step: "7d" }, /at least 3 steps.*smaller --step/],
])("%o is refused with the remedy", async (given, message) => {
  await expect(run([], given)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("trends warns of few steps and of a nearly empty last one", async () => {
  const { summary } = await run(["-73.95,40.75,2020-03-13 00:00:01"], { analysis: "trends", step: "2d" });
  expect(summary.warnings).toEqual([
    expect.stringMatching(/7 steps are few/),
    expect.stringMatching(/last step is nearly empty/),
  ]);
});
