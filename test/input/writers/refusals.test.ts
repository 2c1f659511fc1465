import fs from "node:fs";
import { expect, test } from "vitest";
import { hotspots, InputError } from "../../../lib/index.ts";
import { scratchFolder } from "../../support/run.ts";
import { writtenFile } from "../../support/writers.ts";
import { CLEAN, hotCells, WEIGHED } from "./hot-cells.ts";

const { write } = scratchFolder();
const weighed = await hotCells(CLEAN, WEIGHED);

/** The message without the file's path, whose words would otherwise pass for the cause. */
async function refusal(file: string, options = {}) {
  const error = await hotspots(file, { workers: 1, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.remedy).toMatch(/\w+ \w+/);
  return error.message.replaceAll(file, "FILE");
}

test.each([
  ["refused/no-prj/events.shp", [/\.prj/, /--crs/]],
  ["refused/no-dbf/events.shp", [/\.dbf/]],
  ["refused/lines.geojson", [/\blines?\b|LineString/i, /points/i]],
  ["refused/lines.gpkg", [/\blines?\b|LineString/i, /points/i]],
  ["refused/lines.zip", [/\blines?\b|LineString/i, /points/i]],
  ["refused/polygons.geojson", [/polygon/i, /--zones/]],
  ["refused/polygons.gpkg", [/polygon/i, /--zones/]],
  ["refused/polygons.zip", [/polygon/i, /--zones/]],
  ["refused/locked.xlsx", [/password/i]],
  ["refused/basemap.gpkg", [/tiles/i]],
  ["refused/two-sheets.xlsx", [/--sheet/, /Draft/, /Final/]],
  ["refused/two-layers.gpkg", [/--layer/, /Draft/, /Final/]],
  ["undeclared/epsg-27700.csv", [/easting/, /northing/, /--crs/, /EPSG:27700/]],
  ["undeclared/epsg-32630.csv", [/easting/, /northing/, /--crs/]],
  ["undeclared/epsg-3857.csv", [/--crs/, /EPSG:3857/]],
])("%s is refused with its cause and a remedy", async (name, words) => {
  const message = await refusal(writtenFile(name));
  for (const word of words) expect(message).toMatch(word);
});

test.each([
  "clean.csv.gz",
  "clean.csv.zip",
  "clean.csv.zst",
  "clean.csv.bz2",
  "clean.csv.xz",
  "clean.csv.tar",
  "clean.csv.tar.gz",
  "shapefile.zip",
  "openpyxl.xlsx",
  "libkml.kmz",
])("%s is refused when it was cut off", async (name) => {
  const bytes = fs.readFileSync(writtenFile(`events/${name}`));
  const file = write(name, bytes.subarray(0, Math.floor(bytes.length * 0.4)));
  expect(await refusal(file)).toMatch(/cut|truncated|incomplete|damaged/i);
});

test("a shapefile with no .prj is read with --crs", async () => {
  expect(await hotCells(writtenFile("refused/no-prj/events.shp"), { ...WEIGHED, crs: "EPSG:27700" })).toEqual(weighed);
});

test.each([
  ["sheet", "two-sheets.xlsx"],
  ["layer", "two-layers.gpkg"],
])("--%s chooses by name or number, and lists the choices when it names none", async (flag, name) => {
  const file = writtenFile(`refused/${name}`);
  expect(await hotCells(file, { ...WEIGHED, [flag]: "Final" })).toEqual(weighed);
  expect(await hotCells(file, { ...WEIGHED, [flag]: "2" })).toEqual(weighed);
  expect((await hotCells(file, { [flag]: "Draft" })).rowsRead).toBe(20);
  expect(await refusal(file, { [flag]: "Other" })).toMatch(/Other.*Draft.*Final/s);
});
