import { expect, test } from "vitest";
import { type Counting, patchAround } from "../../lib/cube/patch.ts";
import { CHUNK_ROWS } from "../../lib/cube/patch-layout.ts";
import type { Batch } from "../../lib/events/batch.ts";
import { Random } from "../../lib/sample/random.ts";
import { clockOf } from "../../lib/time/clock.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const HOUR = 3_600_000;

/** Longitude, latitude and time: many on cells' edges, some at 0,0 and some far away, around 0 on every axis. */
function drawEvents(count: number) {
  const random = new Random(1);
  const degrees = () => Math.round(random.bell() * (random.below(50) ? 40 : 900)) / 1000;
  return Array.from({ length: count }, () => {
    const place = random.below(40) ? [degrees(), degrees()] : [0, random.pick([0, -0])];
    return [...place, Math.round(random.bell() * 100) * HOUR];
  });
}

function batchOf(events: number[][]) {
  const [lon, lat, time] = [0, 1, 2].map((axis) => Float64Array.from(events, (event) => event[axis]));
  return { length: events.length, lon, lat, time, zone: new Float64Array(events.length) } as Batch;
}

const squaresOf = (size: number): Counting["places"] => ({
  size,
  coordinates: ({ lon, lat }) => [lon, lat],
  whole: { x: [-1e9, 1e9], y: [-1e9, 1e9] },
  centresOf: () => [0, 0, 0, 0],
});
const plan: Counting["plan"] = { pass: "count", named: false, grid: { longitudes: [-180, 180] } };
const grid: Counting = { places: squaresOf(0.01), clock: clockOf("1d"), plan, spill() {} };

test("a patch takes most events, and every event is counted or handed back", () => {
  const batch = batchOf(drawEvents(2 * CHUNK_ROWS + 1));
  // The second patch uses the first one's memory.
  for (let turn = 0; turn < 2; turn++) {
    let rest = 0;
    const patch = patchAround(batch, { ...grid, spill: (events) => (rest += events.length) });
    if (!patch) throw new Error("No patch was made.");
    // Often enough for what lies outside to be handed back midway.
    for (let time = 0; time < 100; time++) patch.add(batch);
    const { cells, unlocated } = patch.finish();
    const counted = cells.words.reduce((sum, word, at) => (at % 4 === 3 ? sum + word : sum), 0);
    expect(rest).toBeGreaterThan(2 * CHUNK_ROWS);
    expect(counted).toBeGreaterThan(90 * batch.length);
    expect(counted + unlocated + rest).toBe(100 * batch.length);
  }
});

test("there is no patch for events spread widely, or for months", () => {
  const batch = batchOf(drawEvents(1000));
  expect(patchAround(batch, { ...grid, places: squaresOf(0.00001) })).toBeUndefined();
  expect(patchAround(batch, { ...grid, clock: clockOf("1mo") })).toBeUndefined();
});

const lines = drawEvents(12_000).map(([lon, lat, time]) => `${lon},${lat},${new Date(time).toISOString()}\n`);
const file = write("events.csv", `lon,lat,time\n${lines.join("")}`);

test.for([
  {},
  { step: "all" },
  { step: "all", start: "1969-12-30" },
  { step: "6h", bbox: [-0.05, -0.02, 0.03, 0.07] },
  { start: "1969-12-29T05:00", end: "1970-01-04T11:00" },
  { step: "1w", end: "1970-01-06" },
])("ranges long enough for a patch give what short ones give, with %j", async (settings) => {
  const [long, short] = await Promise.all(
    [1e6, 15_000].map((splitSize) => analyse(file, { analysis: "hotspots", top: 2000, splitSize, ...settings })),
  );
  expect(long.rows).toEqual(short.rows);
  expect(long.summary.skipped).toEqual(short.summary.skipped);
  expect(long.summary.rowsUsed).toBe(short.summary.rowsUsed);
});
