import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { polygonsOf } from "../../../lib/input/formats/shapefile/rings.ts";
import { scratchFolder } from "../../support/run.ts";
import { writtenFile } from "../../support/writers.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const ORIGINAL = writtenFile("events/shapefile");
const { events: EVENTS } = await read(ORIGINAL);
let copies = 0;

function copy(changes: Record<string, (bytes: Buffer) => Buffer | string>, rename = (name: string) => name) {
  const folder = copies++;
  return fs.readdirSync(ORIGINAL).map((name) => {
    const bytes = fs.readFileSync(path.join(ORIGINAL, name));
    return write(`${folder}/${rename(name)}`, changes[path.extname(name)]?.(bytes) ?? bytes);
  });
}

test("a shell's events.* and names in capitals are one shapefile", async () => {
  expect(await read(copy({}, (name) => name.toUpperCase()))).toMatchObject({ events: EVENTS, warnings: [] });
});

test("a record that is marked as deleted is no event, and the others keep their shapes", async () => {
  const files = copy({ ".dbf": (bytes) => bytes.fill("*", bytes.readUInt16LE(8), bytes.readUInt16LE(8) + 1) });
  expect((await read(files)).events).toEqual(EVENTS.slice(1));
});

test("the code page is that of the .cpg file", async () => {
  const inCyrillic = (bytes: Buffer) =>
    Buffer.from(bytes.toString("latin1").replaceAll("Caf\xc3\xa9", "\xca\xe0\xf4\xe5!"), "latin1");
  const { records } = await read(copy({ ".cpg": () => "ANSI 1251", ".dbf": inCyrillic }));
  expect(records.map(({ category }) => category)).toContain("Кафе! & bar");
});

test("a table with fewer records than there are shapes is refused", async () => {
  await expect(read(copy({ ".dbf": (bytes) => bytes.fill(bytes[4] - 1, 4, 5) }))).rejects.toThrow(/more shapes than/);
});

test("the .dbf file named alone points to the .shp", async () => {
  await expect(read(path.join(ORIGINAL, "events.dbf"))).rejects.toThrow(/dBASE.*Name the \.shp/);
});

const clockwise = (from: number, to: number) => [
  [from, from],
  [from, to],
  [to, to],
  [to, from],
  [from, from],
];
const hole = (from: number, to: number) => clockwise(from, to).toReversed();

test("each hole goes to the smallest ring around it, in whatever order they come", () => {
  expect(polygonsOf([hole(4, 5), hole(1, 9), clockwise(0, 10), clockwise(3, 6), hole(20, 21)])).toEqual([
    [clockwise(0, 10), hole(1, 9)],
    [clockwise(3, 6), hole(4, 5)],
    [hole(20, 21)],
  ]);
});

test("rings that all run the wrong way keep their holes", () => {
  expect(polygonsOf([hole(0, 10), clockwise(1, 9)])).toEqual([[hole(0, 10), clockwise(1, 9)]]);
});
