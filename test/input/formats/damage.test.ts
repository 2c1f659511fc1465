import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { scratchFolder } from "../../support/run.ts";
import { FUZZ } from "../../support/text-scan.ts";
import { writtenFile } from "../../support/writers.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const FILES = [
  "points.geojson",
  "records.json",
  "kml.kml",
  "waypoints.gpx",
  "xlsxwriter.xlsx",
  "one-layer.gpkg",
  "file.arrow",
  "file-lz4.arrow",
  "stream.arrows",
  "stream-zstd.arrows",
  "shapefile/events.shp",
  "shapefile/events.dbf",
];
let copies = 0;

/** Reads a changed copy, and gives how many rows it has or why it is refused. */
async function outcome(name: string, change: (bytes: Buffer) => Buffer) {
  const original = writtenFile(`events/${name}`);
  const copy = write(`${copies++}/${path.basename(name)}`, change(fs.readFileSync(original)));
  const isShapefile = name.includes("/");
  if (isShapefile) fs.cpSync(path.dirname(original), path.dirname(copy), { recursive: true, force: false });
  try {
    const { events, skipped } = await read(isShapefile ? path.dirname(copy) : copy);
    return Object.values<number>(skipped).reduce((sum, rows) => sum + rows, events.length);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

test.each(FILES)("%s is refused wherever it is cut", async (name) => {
  for (const permille of fc.sample(fc.integer({ min: 10, max: 990 }), { seed: 1, numRuns: 12 * FUZZ })) {
    const cut = await outcome(name, (bytes) => bytes.subarray(0, Math.floor((bytes.length * permille) / 1000)));
    expect(cut, `at ${permille}‰`).toMatch(/cut short|damaged/);
  }
});

test.each(FILES)("%s with some bytes changed is read or refused, and nothing else", async (name) => {
  const rows = await outcome(name, (bytes) => bytes);
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 4 });
  for (const change of fc.sample(changes, { seed: 1, numRuns: 25 * FUZZ })) {
    const found = await outcome(name, (bytes) => {
      // Half of the changes fall on the header, where each byte has a meaning.
      for (const [at, byte] of change) bytes[at % (at % 2 ? bytes.length : 600)] = byte;
      return bytes;
    });
    if (typeof found === "number") expect(found, JSON.stringify(change)).toBeLessThanOrEqual(Number(rows) + 8);
    else expect(found).toMatch(/\. [A-Z]/);
  }
});
