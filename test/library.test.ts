import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import * as library from "../lib/index.ts";
import { gistar, scratchFolder } from "./support/run.ts";

const { folder, write } = scratchFolder();
const trips = path.join(folder, "trips.csv");
beforeAll(() => gistar(["sample", trips, "--rows", "2000"]));

test("it exports what the docs describe, and no more", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "InputError anomalies areas compare distance distanceJoin hotspots nearest range rangeJoin stContains stWithin trends zones",
  );
});

const zones = write("zones.csv", "-74,40.75,-73.99,40.76\n");
const point = [-73.98, 40.75];

test.each([
  ["hotspots", library.hotspots, { bbox: "nyc", top: 5 }],
  ["trends", library.trends, { cell: 0.05 }],
  ["zones", library.zones, { zones }],
  ["range", library.range, { rect: [-74, 40.75, -73.99, 40.76] }],
  ["range-join", library.rangeJoin, { zones, count: true }],
  ["distance", library.distance, { point, within: "300m" }],
  ["distance-join", library.distanceJoin, { with: write("stops.csv", `${point}\n`), within: "300m" }],
  ["nearest", library.nearest, { point, k: 3 }],
])("%s returns the rows that the command prints as JSON", async (command, analysis, options) => {
  const flags = Object.entries(options).map(([name, value]) => (value === true ? `--${name}` : `--${name}=${value}`));
  const printed = JSON.parse((await gistar([command, trips, ...flags, "--format", "json"])).stdout);
  expect(printed.rows.length).toBeGreaterThan(0);
  expect((await analysis(trips, options)).rows).toEqual(printed.rows);
});

test("progress goes through the stages and reaches the last byte", async () => {
  const seen: library.Progress[] = [];
  const { summary } = await library.hotspots([trips], { splitSize: "50kB", onProgress: (each) => seen.push(each) });
  expect([...new Set(seen.map(({ stage }) => stage))]).toEqual(["plan", "map", "reduce", "score", "publish"]);
  expect(seen.at(-1)).toMatchObject({ bytesDone: summary.bytesRead, bytes: summary.bytesRead });
});

test("an abort rejects with its reason", async () => {
  const [controller, reason] = [new AbortController(), new Error("enough")];
  const onProgress = ({ tasksDone }: library.Progress) => tasksDone === 2 && controller.abort(reason);
  await expect(library.hotspots(trips, { splitSize: 5000, onProgress, signal: controller.signal })).rejects.toBe(
    reason,
  );
});

test("onRows takes the rows in place of the result", async () => {
  let count = 0;
  function onRows(some: unknown[]) {
    count += some.length;
  }
  const { rows } = await library.range(trips, { rect: "-180,-90,180,90", onRows });
  expect([count, rows]).toEqual([2000, []]);
});

test("a wrong option is an InputError with the problem and the remedy", async () => {
  const error = await library.hotspots(trips, { cells: 1 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.InputError);
  expect(error).toMatchObject({
    problem: 'hotspots has no setting "cells".',
    remedy: expect.stringContaining("cell,"),
  });
});
