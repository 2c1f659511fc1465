import { createHash } from "node:crypto";
import fs from "node:fs";
import { expect, test } from "vitest";
import { writeSample } from "../../lib/sample/write.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";

async function sample(rows: number, seed: number) {
  const chunks: string[] = [];
  await writeSample(async (bytes) => void chunks.push(Buffer.from(bytes).toString()), { rows, seed });
  return chunks;
}

const chunks = await sample(50_000, 1);
const text = chunks.join("");
const [header, ...trips] = text
  .trimEnd()
  .split("\n")
  .map((line) => line.split(","));
const shareOf = (fits: (trip: string[]) => boolean, among = trips) => among.filter(fits).length / among.length;

test("a sample has the rows asked for, in the size of real ones, and comes in small chunks", async () => {
  expect(trips).toHaveLength(50_000);
  expect(shareOf((trip) => trip.length === header.length)).toBe(1);
  expect(Math.abs(text.length / trips.length - 157)).toBeLessThan(3);
  expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThan(2 ** 21);
  expect(await sample(0, 1)).toEqual([`${header}\n`]);
});

test("the seed alone decides the bytes", async () => {
  expect(createHash("sha256").update(text).digest("hex").slice(0, 16)).toMatchInlineSnapshot(`"1ca832ef894532e1"`);
  expect(text.startsWith((await sample(100, 1)).join(""))).toBe(true);
  for (const seed of [0, 2, 2 ** 32 + 1]) expect(text.startsWith((await sample(1, seed)).join(""))).toBe(false);
});

test("coordinates are single-precision floats printed to 17 digits", () => {
  const printed = (field: string) =>
    Math.fround(Number(field))
      .toPrecision(17)
      .replace(/\.?0+$/, "");
  expect(shareOf((trip) => [5, 6, 9, 10].every((index) => trip[index] === printed(trip[index])))).toBe(1);
});

test("trips begin in January 2015, in no order, more often in the evening than before dawn", () => {
  expect(shareOf(([, start, end]) => start.startsWith("2015-01-") && Date.parse(end) > 0 && end > start)).toBe(1);
  expect(trips.filter((trip, row) => row > 0 && trip[1] < trips[row - 1][1]).length).toBeGreaterThan(10_000);
  expect(shareOf((trip) => trip[1].includes(" 19:"))).toBeGreaterThan(3 * shareOf((trip) => trip[1].includes(" 04:")));
});

test("a few trips have no fix, and fewer begin at sea", () => {
  expect(shareOf((trip) => trip[5] === "0" && trip[6] === "0")).toBeCloseTo(0.02, 2);
  const atSea = shareOf((trip) => trip[5] !== "0" && Number(trip[5]) > -71);
  expect(atSea).toBeGreaterThan(0);
  expect(atSea).toBeLessThan(0.001);
});

test.each([
  ["heats up", -73.975, 40.675, 1],
  ["cools down", -73.915, 40.765, -1],
])("one place %s", (_, lon, lat, sign) => {
  const near = (trip: string[]) => Math.hypot(Number(trip[5]) - lon, Number(trip[6]) - lat) < 0.01;
  const inDays = (tens: number) =>
    shareOf(
      near,
      trips.filter((trip) => trip[1].startsWith(`2015-01-${tens}`)),
    );
  expect(sign * (inDays(2) - inDays(0))).toBeGreaterThan(0.015);
});

describeWithRealData("beside the TLC's own file", () => {
  test("the header is the same", () => {
    const real = fs.readFileSync(realFile("tlc/yellow_tripdata_2015-01_head5000.csv"), "utf8");
    expect(header.join()).toBe(real.slice(0, real.indexOf("\n")));
  });
});
