import fs from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { scratchFolder } from "../support/run.ts";
import { FUZZ, scanInPieces, textOf } from "../support/text-scan.ts";

const { write } = scratchFolder();
let files = 0;

const RANGE = { analysis: "range", rect: "10,50,11,51" };
const COUNT = { ...RANGE, count: true };
const rows = (count: number, row: string) => `${row}\n`.repeat(count);

/** The count and warnings, or the error, which must be the same in gzip and however the text is cut. */
async function outcomeOf(text: string | Buffer, settings: object = COUNT) {
  const plain = write(`${files++}.csv`, text);
  const runs = [[plain], [plain, 64], [plain, 333], [write(`${files++}.gz`, gzipSync(text))]] as const;
  const outcomes = [];
  for (const [file, splitSize] of runs) {
    const renamed = (message: string) => message.replaceAll(file, "FILE");
    outcomes.push(
      await analyse(file, { ...settings, splitSize }).then(
        ({ summary }) => ({ count: summary.count, warnings: summary.warnings.map(renamed) }),
        (error) => ({ error: renamed(error.message) }),
      ),
    );
  }
  expect(outcomes).toEqual(runs.map(() => outcomes[0]));
  return outcomes[0];
}

describe("stray quotes that pair up", () => {
  test("get a warning, and its remedy gives every row", async () => {
    const text = fs.readFileSync(faultFile("stray-quotes.csv"), "utf8");
    expect(await outcomeOf(text)).toEqual({
      count: 13,
      warnings: [
        expect.stringMatching(
          /holds 47 lines shaped like rows.* each end .*\n {2}FILE, row 4 \(byte 55\): it begins "Old Forge\\n/,
        ),
      ],
    });
    expect(await outcomeOf(text.replaceAll('"', ""))).toEqual({ count: 60, warnings: [] });
  });

  test.each([
    [
      "in the first column",
      `item,lon,lat\n"a,10.5,50.5\nb",10.5,50.5\n${rows(9, "c,10.5,50.5")}`,
      /holds 1 line shaped/,
    ],
    [
      "with CRLF",
      `lon;item;lat\r\n${rows(9, "10,5;c;50,5\r")}10,5;"a;50,5\r\n;b;\r\n10,5;6";50,5\r\n`,
      /holds 2 lines/,
    ],
    ["as ditto marks", `lon,lat,item\n10.5,50.5,box\n${rows(20, '10.5,50.5,"')}`, /^10 quoted fields hold 10 lines/],
  ])("%s too", async (_, text, warning) => {
    expect(await outcomeOf(text)).toMatchObject({ warnings: [expect.stringMatching(warning)] });
  });

  test.each([
    ["last", "lon,lat,note", '10.5,50.5,"one, two, three\nfour, five, six\n\nseven"'],
    ["first", "note,lon,lat", '"one, two, three\nfour",10.5,50.5'],
    ["in the middle", "lon,note,lat", '10.5,"12 Main St\nSpringfield, IL\n(50.5, 10.5)",50.5'],
    ["of JSON", "lon,lat,note", '10.5,50.5,"[\n[1,2,3],\n[4,5,6]\n]"'],
  ])("a field of several lines, %s, gets none", async (_, header, row) => {
    expect(await outcomeOf(`${header}\n${rows(30, row)}`)).toEqual({ count: 30, warnings: [] });
  });

  test("beside zone ids that are words, an address gets none, and rows do", async () => {
    const zones = {
      analysis: "zones",
      zones: write("a.geojson", collection([feature([square(0, 0, 1)], { id: "A" })])),
    };
    const addresses = `zone_id,note\n${rows(9, 'A,"12 Main St\nSpringfield, IL"')}`;
    expect(await outcomeOf(addresses, zones)).toEqual({ count: 9, warnings: [] });
    expect(await outcomeOf(`${addresses}A,"a\nA,b\nA,c"\n`, zones)).toMatchObject({
      warnings: [expect.stringMatching(/holds 2 lines/)],
    });
  });

  test("every line is a row or is reported, wherever the quotes and the cuts fall", async () => {
    const notes = fc.array(fc.constantFrom("box", "a long way round ".repeat(5), '"open', 'pipe 5"', '"'), {
      maxLength: 40,
    });
    const layouts = fc.constantFrom(["note", "lon", "lat"], ["lon", "note", "lat"], ["lon", "lat", "note"]);
    const breaks = fc.constantFrom("\n", "\r\n", "\r");
    const property = fc.asyncProperty(
      notes,
      layouts,
      breaks,
      fc.integer({ min: 20, max: 4000 }),
      async (drawn, names, end, size) => {
        const lines = drawn.map((note) => names.map((name) => (name === "note" ? note : "1.5")).join() + end);
        const { rowsRead, quotedLines } = await scanInPieces(textOf(lines.join(""), { names }), size);
        expect(rowsRead + quotedLines).toBe(lines.length);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 300 * FUZZ });
  });
});

describe("a later header", () => {
  const FIRST = `lon,lat,fare,tip\n${rows(30, "10.5,50.5,7,1")}`;

  test("that reorders the columns is refused, and the remedy gives every row", async () => {
    const text = fs.readFileSync(faultFile("stacked-reordered.csv"), "utf8");
    expect(await outcomeOf(text)).toEqual({
      error: expect.stringMatching(
        /FILE, the header changes above row 21 \(byte 208\): from "lon,lat" to "lat,lon".* Split/,
      ),
    });
    const parts = [text.slice(0, 208), text.slice(208)].map((part) => write(`${files++}.csv`, part));
    expect((await analyse(parts, COUNT)).summary).toMatchObject({ count: 40, warnings: [] });
  });

  test.each([
    ["adds a column in front", ",lon,lat,fare,tip", "0,10.5,50.5,7,1"],
    ["adds one at the end", "lon,lat,fare,tip,toll", "10.5,50.5,7,1,2"],
    ["adds years", "lat,lon,2019,2020", "50.5,10.5,7,1"],
    ["drops some", "lon,lat", "10.5,50.5"],
    ["renames and reorders", '\ufeff"Latitude","Longitude","cost","extra"', "50.5,10.5,7,1"],
    ["renames to x and y", "Y,X,cost,extra", "50.5,10.5,7,1"],
    ["names another place", "dropoff_lon,dropoff_lat,fare,tip", "10.5,50.5,7,1"],
  ])("that %s is refused, and the first of several is named", async (_, header, row) => {
    const text = `${FIRST}${header}\n${rows(30, row)}tip,fare,lat,lon\n1,7,50.5,10.5\n`;
    expect(await outcomeOf(text)).toEqual({ error: expect.stringMatching(/header changes above row 31 /) });
  });

  test.each([
    ["is the same", "LON,LAT,fare,tip", "10.5,50.5,7,1"],
    ["spells the names out", "Longitude,Latitude,Fare,Tip", "10.5,50.5,7,1"],
    ["drops an unneeded last column", "lon,lat,fare", "10.5,50.5,7"],
  ])("that %s is passed over", async (_, header, row) => {
    expect(await outcomeOf(`${FIRST}${header}\n${rows(30, row)}`, RANGE)).toEqual({ count: 60, warnings: [] });
  });

  test("that moves other columns is refused only where they are used", async () => {
    const text = `${FIRST}lon,lat,tip,fare\n${rows(30, "10.7,50.7,1,7")}`;
    expect(await outcomeOf(text)).toEqual({ count: 60, warnings: [] });
    const refusal = { error: expect.stringMatching(/header changes/) };
    expect(await outcomeOf(text, RANGE)).toEqual(refusal);
    expect(await outcomeOf(text, { analysis: "hotspots", step: "all", weight: "fare" })).toEqual(refusal);
  });

  test.each(["n,zone_id", "n,zone"])("%s is refused among zone ids", async (header) => {
    const zones = write("1.geojson", collection([1, 2].map((id) => feature([square(id, 0, 1)], { id }))));
    const text = `zone_id,n\n${rows(30, "1,2")}${header}\n${rows(30, "2,1")}`;
    expect(await outcomeOf(text, { analysis: "zones", zones })).toEqual({
      error: expect.stringMatching(/header changes/),
    });
  });

  test("that puts latitude first is refused below rows that have none", async () => {
    const text = `${rows(30, "10.5,50.5")}lat,lon\n${rows(30, "50.5,10.5")}`;
    expect(await outcomeOf(text)).toEqual({ error: expect.stringMatching(/from none to "lat,lon"/) });
  });

  test.each([
    ["units", `lon,lat,fare,tip\ndegrees_east,degrees_north,USD,USD\n${rows(30, "10.5,50.5,7,1")}`],
    ["descriptions", `lon,lat,fare,tip\nLongitude (deg),Latitude (deg),Paid,Given\n${rows(30, "10.5,50.5,7,1")}`],
    ["words that are also names", `${FIRST}unknown,unknown,Long Beach,Y\n`],
    ["a footnote", `${FIRST}lon,Longitude of the place at which the trip began\n`],
  ])("a row of %s is no header", async (_, text) => {
    expect(await outcomeOf(text)).toEqual({ count: 30, warnings: [expect.stringMatching(/1 malformed row/)] });
  });

  test("is noted exactly when it moves a printed column", async () => {
    const names = ["id", "lon", "lat", "weight", "note"];
    const orders = fc.shuffledSubarray(names, { minLength: names.length });
    const property = fc.asyncProperty(orders, fc.integer({ min: 5, max: 500 }), async (order, size) => {
      const text = textOf(`${rows(9, "1,2,3,4,5")}${order}\n${rows(9, "1,2,3,4,5")}`, { names });
      const { changedHeaders, rowsRead } = await scanInPieces(text, size);
      expect([rowsRead, changedHeaders]).toEqual([18, `${order}` === `${names}` ? [] : [order]]);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 * FUZZ, examples: [[names, 7]] });
  });
});
