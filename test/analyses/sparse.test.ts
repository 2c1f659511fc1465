import { expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();

// More than a mapper lists, or a reducer leaves unmerged, at a time. About one event in ten shares its cell.
const random = new Random(3);
const events = Array.from({ length: 620_000 }, () => [1 + random.below(60), 1 + random.below(60), random.below(800)]);
const weightOf = (row: number) => 1 + (row % 3);
const lines = events.map(([x, y, day], row) => `${x}.5,${y}.5,${1e9 + day * 86_400},${weightOf(row)}\n`);
const file = write("events.csv", `lon,lat,time,riders\n${lines.join("")}3.5,3.5,2000000000,1\n`);

test.for([undefined, "riders"])("a sparse cube's events are all counted, with the weight %s", async (weight) => {
  const cells = new Map<number, number>();
  for (const [row, [x, y, day]] of events.entries()) {
    const key = (x * 100 + y) * 1000 + day;
    cells.set(key, (cells.get(key) ?? 0) + (weight ? weightOf(row) : 1));
  }
  const n = 60 * 60 * 800;
  const moment = (power: number) => [...cells.values()].reduce((sum, value) => sum + value ** power, 0) / n;

  const settings = { analysis: "hotspots", cell: 1, weight, top: 500 };
  const listed = await analyse(file, { ...settings, splitSize: 1e9, reducers: 1 });
  const tabled = await analyse(file, { ...settings, splitSize: 1e6, reducers: 7 });
  expect(listed.summary).toMatchObject({ cells: n, rowsUsed: events.length, skipped: { stray: 1 } });
  expect(listed.summary.mean).toBeCloseTo(moment(1), 12);
  expect(listed.summary.stdDev).toBeCloseTo(Math.sqrt(moment(2) - moment(1) ** 2), 12);
  expect(listed.rows).toEqual(tabled.rows);
});
