import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { expectClose } from "../support/close.ts";
import { analyse } from "../support/in-process.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const trips = path.join(folder, "trips.csv");
beforeAll(() => gistar(["sample", trips, "--rows", "20000"]));

/** Notes that mislead a reader who starts in the middle of one. */
const NOTES = [
  "",
  "plain",
  '"a, b"',
  '"two\nlines"',
  '"""quoted"""',
  '"\n7.5,7.5,2015-01-02,\n8.5,8.5,2015-01-03,"',
  '"\n"',
  '5" pipe',
  "é€",
];

test("any split size from 1 byte, any number of reducers and any order of rows give one answer", async () => {
  const row = fc
    .tuple(
      fc.integer({ min: 12, max: 19 }),
      fc.integer({ min: 12, max: 19 }),
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom(...NOTES),
    )
    .map(([x, y, day, note]) => `${x}.5,${y}.5,2015-01-0${day},${note}`);
  const choices = fc.record({
    rows: fc.array(row, { minLength: 4, maxLength: 12 }),
    ending: fc.constantFrom("\n", "\r\n"),
    analysis: fc.constantFrom("hotspots", "trends"),
    splitSize: fc.oneof(fc.constantFrom(1, 2, 3), fc.integer({ min: 4, max: 200 })),
    reducers: fc.integer({ min: 1, max: 9 }),
    inference: fc.constantFrom("counts", "normal", "permutation"),
  });
  const property = fc.asyncProperty(choices, async ({ rows, ending, analysis, inference, ...split }) => {
    const settings = { analysis, inference, cell: 1, bbox: "0,0,20,20", start: "2015-01-01", end: "2015-01-06" };
    const file = (name: string, lines: string[]) => write(name, ["lon,lat,time,note", ...lines, ""].join(ending));
    const plain = rows.map((line) => `${line.split(",", 3)},`).reverse();
    const whole = await analyse(file("plain.csv", plain), settings);
    const cut = await analyse(file("noted.csv", rows), { ...settings, ...split });
    expect(cut.summary).toMatchObject({
      rowsRead: rows.length,
      rowsUsed: rows.length,
      tasks: { reduce: split.reducers },
    });
    expect(cut.rows).toEqual(whole.rows);
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

test("months that are scanned twice give one answer, wherever a note hides the start of a row", async () => {
  const lines = indexes(40).map((n) => `1${n % 7}.5,1${n % 3}.5,2015-0${1 + (n % 4)},${NOTES[n % NOTES.length]}`);
  const file = write("months.csv", ["lon,lat,time,note", ...lines, ""].join("\n"));
  const whole = await analyse(file, { analysis: "hotspots", cell: 1, step: "1mo" });
  for (const splitSize of [3, 17, 64, 10_000]) {
    const { rows, summary } = await analyse(file, { analysis: "hotspots", cell: 1, splitSize });
    expect(summary).toMatchObject({ rowsRead: 40, rowsUsed: 40, warnings: whole.summary.warnings });
    expect(rows).toEqual(whole.rows);
  }
});

test.each([
  "hotspots",
  "trends",
  "hotspots --weight passenger_count --cold",
  "trends --weight passenger_count --inference permutation",
])("%s prints the same bytes on any number of threads", async (command) => {
  const run = (...flags: string[]) => gistar([...command.split(" "), trips, "--cell", "0.002", ...flags]);
  const { stdout } = await run("--workers", "1");
  expect(stdout.split("\n").length).toBeGreaterThan(50);
  for (const [workers, splitSize, reducers] of [
    [2, "1MB", 2],
    [3, "70001", 7],
    [8, "300kB", 40],
  ]) {
    const flags = [`--workers=${workers}`, `--split-size=${splitSize}`, `--reducers=${reducers}`];
    expect((await run(...flags)).stdout).toBe(stdout);
  }
});

test("several files give what their rows give as one", async () => {
  const [header, ...lines] = fs.readFileSync(trips, "utf8").trimEnd().split(/\r?\n/);
  const parts = [0, 1, 2, 3, 4].map((part) =>
    write(`part-${part}.csv`, [header, ...lines.filter((_, at) => at % 5 === part)].join("\n")),
  );
  const { rows, summary } = await analyse(parts, { analysis: "hotspots", splitSize: "2MB" });
  expect(summary.tasks.map).toBe(2);
  expect(rows).toEqual((await analyse(trips, { analysis: "hotspots" })).rows);
});

test("with fractional weights, scores agree to nine digits", async () => {
  const settings = { analysis: "hotspots", weight: "trip_distance" };
  const whole = await analyse(trips, settings);
  const cut = await analyse(trips, { ...settings, splitSize: 50_000, reducers: 5 });
  expect(cut.rows).toHaveLength(50);
  for (const [index, row] of cut.rows.entries()) expectClose(row[8], whole.rows[index][8] as number, "z");
});
