import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../lib/limits.ts";
import { readZoneFile } from "../../../lib/space/zones/file.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { collection, feature, square } from "../../support/polygons.ts";
import { scratchFolder } from "../../support/run.ts";

const { write } = scratchFolder();

function read(content, naming = {}) {
  return readZoneFile(fileStore, write("zones", content), naming);
}

async function outline(content, naming) {
  return (await read(content, naming)).zones.map(({ id, name, bounds }) => [id, name, ...bounds]);
}

describe("rectangles", () => {
  const clean = "-1.5,2,3,4\n5,6,7,8.25\n";

  test.each([
    ["a clean file", clean],
    ["CRLF, a mark and blank lines", "\uFEFF\r\n-1.5,2,3,4\r\n\r\n5,6,7,8.25"],
    ["CR", clean.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
    ["gzip", gzipSync(clean)],
    ["tabs", clean.replaceAll(",", "\t")],
    ["semicolons and decimal commas", "sep=;\n-1,5;2;3;4\n5;6;7;8,25\n"],
    ["quotes and empty fields", '"-1.5","2","3","4",,\n,,,,,\n"5,6,7,8.25"\n'],
    ["a title and a repeated header", "Zones\nx1,y1,x2,y2\n-1.5,2,3,4\nx1,y1,x2,y2\n5,6,7,8.25\n"],
    ["comments and a row of units", "# from 2015\nx1,y1,x2,y2\ndeg,deg,deg,deg\n-1.5,2,3,4\n#0,0,1,1\n5,6,7,8.25\n"],
    ["a header in another order", "min_lat,max_lat,min_lon,max_lon\n2,4,-1.5,3\n6,8.25,5,7\n"],
  ])("are read from %s", async (_, content) => {
    expect(await outline(content)).toEqual([
      [1, "-1.5,2,3,4", -1.5, 2, 3, 4],
      [2, "5,6,7,8.25", 5, 6, 7, 8.25],
    ]);
  });

  test("may have a typeset minus", async () => {
    expect((await outline("−1.5,2,3,4\n"))[0].slice(2)).toEqual([-1.5, 2, 3, 4]);
  });

  test("may have a name that looks like a comment, or holds another separator", async () => {
    const { zones } = await read("name,x1,y1,x2,y2\n#1 dock,1,2,3,4\nA; B,1,2,3,4\n");
    expect(zones.map(({ name }) => name)).toEqual(["#1 dock", "A; B"]);
  });

  test("are read as Windows-1252, aloud, where they are not UTF-8", async () => {
    expect(await read(Buffer.from("name,x1,y1,x2,y2\nCafé,1,2,3,4\n", "latin1"))).toMatchObject({
      zones: [{ name: "Café" }],
      about: { warnings: [expect.stringMatching(/Windows-1252/)] },
    });
  });

  test("take their names from a column of that name", async () => {
    expect(await outline('name,west,south,east,north\n"Docks, east",1,2,3,4\n')).toEqual([
      [1, "Docks, east", 1, 2, 3, 4],
    ]);
  });
});

describe("GeoJSON", () => {
  const docks = feature([square(0, 0, 1)], { id: "d", name: "Docks" });

  test.each([
    ["a collection", collection([docks])],
    ["one feature", JSON.stringify(docks, null, 2)],
    ["a feature on each line", `${JSON.stringify(docks)}\n${JSON.stringify(docks)}\n`],
    ["UTF-16", Buffer.from(`\uFEFF${collection([docks])}`, "utf16le")],
    [
      "an open ring with heights",
      collection([
        feature(
          [
            square(0, 0, 1)
              .slice(1)
              .map((at) => [...at, 9]),
          ],
          docks.properties,
        ),
      ]),
    ],
  ])("is read from %s", async (_, content) => {
    expect(await outline(content)).toEqual([["d", "Docks", 0, 0, 1, 1]]);
  });

  test("features with one id are one zone, and those with no polygon are left out aloud", async () => {
    const features = [7, "7"].map((LocationID, at) => feature([square(2 * at, 0, 1)], { LocationID }));
    const { zones, about } = await read(collection([...features, { type: "Feature", geometry: null }]));
    expect(zones).toMatchObject([{ id: 7, bounds: [0, 0, 3, 1] }]);
    expect(about.warnings).toEqual([expect.stringMatching(/Left out 1 feature .* with no polygon/)]);
  });

  test("--zone-id chooses the id, or is told the candidates", async () => {
    expect(await outline(collection([docks]), { zoneId: "NAME" })).toEqual([["Docks", "Docks", 0, 0, 1, 1]]);
    await expect(read(collection([docks]), { zoneId: "code" })).rejects.toThrow(/no property "code".*"id" or "name"/);
  });
});

test.each([
  ["three numbers", "0,0,1,1\n\n1,2,3\n", /line 3: "1,2,3" is not a rectangle: it has 3 numbers/],
  ["a word among numbers", "0,0,1,one\n", /line 1: .*"one" is not a coordinate/],
  ["a spreadsheet's error", "#DIV/0!,0,1,1\n0,0,1,1\n", /line 1: .*"#DIV\/0!" is not a coordinate/],
  ["JSON below a comment", '// zones\n{"type": "Polygon"}', /not valid JSON/],
  ["an empty file", "", /holds no rectangle/],
  ["projected polygons", collection([feature([square(913_000, 120_000, 500)])]), /is projected/],
  ["swapped polygons", collection([feature([square(37, -122, 1)])]), /look swapped/],
  ["points", JSON.stringify({ type: "Point", coordinates: [1, 2] }), /holds no polygon, only "Point"/],
  [
    "a broken ring",
    collection([
      feature([
        [
          [0, 0],
          [1, "a"],
          [1, 1],
        ],
      ]),
    ]),
    /feature 1: .* in place of a position/,
  ],
  ["JSON cut short", collection([feature([square(0, 0, 1)])]).slice(0, -9), /not valid JSON/],
  ["gzip cut short", gzipSync("0,0,1,1\n").subarray(0, 15), /cut short/],
  ["a web page", "<!DOCTYPE html>", /web page/],
  ["deep nesting", `{"type":"Polygon","coordinates":${"[".repeat(1e6)}`, /nested more than 64 deep/],
  ["too many positions", `[${"[],".repeat(LIMITS.zonesPositions)}[]]`, /positions allowed/],
  ["too many rectangles", "0,0,1,1\n".repeat(LIMITS.rectangles + 1), /1,000,000 lines allowed/],
])("%s is refused", async (_, content, message) => {
  await expect(read(content)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});
