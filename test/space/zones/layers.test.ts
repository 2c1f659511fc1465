import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { declaredCrs } from "../../../lib/crs/declared.ts";
import { toDegrees } from "../../../lib/crs/to-degrees.ts";
import { shapeCell } from "../../../lib/input/formats/records/shapes.ts";
import { readZoneFile } from "../../../lib/space/zones/file.ts";
import { parseWellKnown } from "../../../lib/space/zones/well-known.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { zipOf } from "../../input/detect/zip-writer.ts";
import { feature, square } from "../../support/polygons.ts";
import { scratchFolder } from "../../support/run.ts";
import { writtenFile } from "../../support/writers.ts";

const { write } = scratchFolder();
const read = (content, reading = {}) => readZoneFile(fileStore, write("zones", content), reading);
const labels = async (content, reading = {}) => (await read(content, reading)).zones.map(({ id, name }) => [id, name]);
const geojson = (...all) =>
  JSON.stringify({ features: all.map((properties, at) => feature([square(at, 0, 1)], properties)) });

test("any polygons come back from their well-known text", () => {
  const number = fc.double({ min: -1e7, max: 1e7, noNaN: true }).map((value) => value + 0);
  const some = (each) => fc.array(each, { minLength: 1, maxLength: 4 });
  const property = fc.property(some(some(some(fc.tuple(number, number)))), (coordinates) => {
    const shape = { type: "MultiPolygon", coordinates };
    expect(parseWellKnown(shapeCell(shape), "test").geometry).toEqual(shape);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  [
    "commas",
    'the_geom,code,name\n"POLYGON Z ((0 0 1, 1 0 1, 1 1 1, 0 0 1))",7,A\n"MULTIPOLYGON(((2 0,3 0,3 1,2 0)))",8,B\n',
  ],
  [
    "semicolons and no quotes",
    "code;name;wkt\n7;A;POLYGON ((0 0, 1 0, 1 1, 0 0))\n8;B;POLYGON ((2 0, 3 0, 3 1, 2 0))\n",
  ],
  ["tabs", "code\tname\twkt\n7\tA\tPOLYGON((0 0,1 0,1 1,0 0))\n8\tB\tGEOMETRYCOLLECTION(POLYGON((2 0,3 0,3 1,2 0)))\n"],
])("WKT in a table with %s", async (_, text) => {
  expect(await labels(text, { zoneId: "code" })).toEqual([
    [7, "A"],
    [8, "B"],
  ]);
});

test("an outline that a spreadsheet cut is refused", async () => {
  await expect(read('name,wkt\nA,"POLYGON ((0 0, 1 0, 1 1, 0"\n')).rejects.toThrow(/feature 1: its outline breaks off/);
});

test("a projected outline takes its own SRID, or else --crs", async () => {
  const table = (srid: string) => `name,wkt\nA,"${srid}POLYGON ((0 0, 1113194.9079 0, 0 6446275.841, 0 0))"\n`;
  const bounds = [0, 0, 10, 50].map((value) => expect.closeTo(value, 6));
  expect((await read(table("SRID=3857;"), { crs: "EPSG:27700" })).zones[0].bounds).toEqual(bounds);
  expect((await read(table(""), { crs: "EPSG:3857" })).zones[0].bounds).toEqual(bounds);
  await expect(read(table(""))).rejects.toThrow(/is projected.*--crs/);
});

test("a long projected outline is where proj4 puts it, to a millimetre, also at 0,0", async () => {
  const arc = Array.from({ length: 30_000 }, (_, at) => [9e5 * Math.cos(at / 2e4), 9e5 * Math.sin(at / 2e4)]);
  const ring = [[0, 0], ...arc, [0, 0]];
  const outline = (positions) => JSON.stringify({ features: [feature([positions])] });
  const [{ points }] = (await read(outline(ring), { crs: "EPSG:2263" })).zones[0].parts;
  const convert = toDegrees(declaredCrs("EPSG:2263", "test").crs);
  const exact = ring.flatMap(([x, y]) => convert(x, y));
  expect(Math.max(...exact.map((value, at) => Math.abs(value - points[at])))).toBeLessThan(1e-8);
  await expect(read(outline(ring.with(5, [9e9, 9e9])), { crs: "EPSG:32618" })).rejects.toThrow(
    /a corner at 9000000000,9000000000, which lies outside/,
  );
});

test("degrees under the name of a projection are read as degrees, with a warning", async () => {
  const crs = { type: "name", properties: { name: "EPSG:27700" } };
  const { zones, about } = await read(JSON.stringify({ crs, features: [feature([square(1, 51, 1)])] }));
  expect([zones[0].bounds, about.warnings]).toEqual([[1, 51, 2, 52], [expect.stringMatching(/fit degrees/)]]);
});

test("a projected shapefile with no .prj is refused", async () => {
  const member = (type: string) => [
    `a.${type}`,
    fs.readFileSync(writtenFile(`zones/epsg-27700-shapefile/zones.${type}`)),
  ];
  await expect(read(zipOf(Object.fromEntries(["shp", "dbf"].map(member))))).rejects.toThrow(/lacks its \.prj.*--crs/);
});

test("several layers of polygons are listed, and --layer may name the events' layer too", async () => {
  const zip = zipOf({
    "wards.geojson": geojson({ name: "W" }),
    "beats.geojson": geojson({ name: "B" }),
    "codes.csv": "a,b\n1,2\n",
  });
  await expect(read(zip)).rejects.toThrow(/more than one layer of polygons: "wards" and "beats"/);
  expect(await labels(zip, { layer: "crimes,beats" })).toEqual([[1, "B"]]);
});

test("a topology that uses one arc without end is refused", async () => {
  const objects = { a: { type: "Polygon", arcs: [Array(4000).fill(0)] } };
  await expect(read(JSON.stringify({ type: "Topology", arcs: [Array(4000).fill([0, 0])], objects }))).rejects.toThrow(
    /positions allowed/,
  );
});

test.each([
  [
    "a name's abbreviation",
    [
      { WD23CD: "E05", LAD23NM: "Leeds", WD23NM: "Armley" },
      { WD23CD: "E06", LAD23NM: "Leeds", WD23NM: "Otley" },
    ],
    ["Armley", "Otley"],
  ],
  [
    "words before links",
    [
      { url: "https://a.org/a", barrio: "Sol" },
      { url: "https://a.org/b", barrio: "Goya" },
    ],
    ["Sol", "Goya"],
  ],
  [
    "a code, where zones are only numbered",
    [
      { OBJECTID: 1, Precinct: 5 },
      { OBJECTID: 2, Precinct: 14 },
    ],
    ["Precinct 5", "Precinct 14"],
  ],
  [
    "nothing, where they have ids",
    [
      { id: 5, rank: 1 },
      { id: 14, rank: 2 },
    ],
    ["", ""],
  ],
])("the likeliest name is %s", async (_, properties, names) => {
  expect((await labels(geojson(...properties))).map(([, name]) => name)).toEqual(names);
});

test("--zone-name must name a property", async () => {
  await expect(read(geojson({ ward: "A" }), { zoneName: "nm" })).rejects.toThrow(
    /no property "nm".*--zone-name.*"ward"/,
  );
});
