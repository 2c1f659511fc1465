import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { neighbours } from "../../lib/space/neighbours.ts";
import { readGeoJson } from "../../lib/space/zones/geojson.ts";
import { quoteInexactNumbers } from "../../lib/util/json.ts";
import { writerIn } from "../input/parquet/support.ts";
import { advisedFlags, faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const THREE_SQUARES = faultFile("three-squares.csv");
let files = 0;

const table = (...lines: string[]) => write(`${files++}.csv`, `${lines.join("\n")}\n`);
const map = (...features: object[]) => write(`${files++}.geojson`, collection(features));
/** Squares in a row, from 10,50 eastwards. */
const squares = (...properties: object[]) =>
  map(...properties.map((own, at) => feature([square(10 + at, 50, 1)], own)));
const withIds = (...ids: unknown[]) => squares(...ids.map((id) => ({ id })));
const ring = (text: string) => text.split(" ").map((position) => position.split(",").map(Number));
const box = (x1: number, y1: number, x2: number, y2: number) =>
  feature([ring(`${x1},${y1} ${x2},${y1} ${x2},${y2} ${x1},${y2}`)]);

async function countByZone(events: string, zones: string, flags = {}) {
  const { rows, summary } = await analyse(events, { analysis: "zones", zones, ...flags });
  return { counts: Object.fromEntries(rows.map((row) => [row[0], row.at(-1)])), ...summary };
}

describe("ids", () => {
  const LONG = ["610000000000000001", "610000000000000002", "610000000000000003"];

  test("that are alike only as numbers are different zones", async () => {
    expect(await countByZone(THREE_SQUARES, faultFile("ids-alike-as-numbers.geojson"))).toMatchObject({
      counts: { "1.1": 1, "1.10": 2, "1.2": 1 },
      warnings: [],
    });
  });

  test("so are those that GeoJSON has as numbers, while 7.0 stays the number 7", async () => {
    const text = fs.readFileSync(withIds("a", "b", "c"), "utf8");
    const zones = write("bare.geojson", text.replace('"a"', "1.1").replace('"b"', "1.10").replace('"c"', "7.0"));
    const { rows } = await analyse(THREE_SQUARES, { analysis: "range-join", zones });
    expect(rows.map(([id]) => id)).toEqual([1.1, "1.10", "1.10", 7]);
  });

  test.each([
    [["1.1", "1.10", "1.2"], ["1.10", "1.1", "1.10", "1.20"], [1, 2, 1], 0],
    [["01", 1, 7], ["01", "1", '" 01 "', "7.0", "007", "001", "1.0"], [2, 1, 2], 2],
    [["1E3", "1000", "x"], ["1000", "1E3", "1E3", "x"], [2, 1, 1], 0],
    [LONG, [LONG[0], `${LONG[1]}.0`, `0${LONG[1]}`, "610000000000000004", "6.1E+17"], [1, 2, 0], 2],
    [["9007199254740992", "a", "b"], ["9007199254740993", "9007199254740992"], [1, 0, 0], 1],
  ])("%j are found by %j", async (ids, named, counts, unknown) => {
    const events = table("zone_id,n", ...named.map((id) => `${id},1`));
    const found = await countByZone(events, withIds(...ids));
    expect([ids.map((id) => found.counts[id]), found.skipped.unknownZone ?? 0]).toEqual([counts, unknown]);
    const { rows } = await analyse(events, { analysis: "hotspots", zones: withIds(...ids), step: "all", radius: 0 });
    expect(ids.map((id) => rows.find((row) => row[1] === id)?.[5] ?? 0)).toEqual(counts);
  });

  test("of 64 bits in a CSV find their zones", async () => {
    const { counts } = await countByZone(faultFile("ids-64-bit.csv"), faultFile("ids-64-bit-text.geojson"));
    expect(counts).toEqual({ "610000000000000001": 1, "610000000000262145": 2, "610000000000524289": 1 });
  });

  test.each(["BIGINT", "UBIGINT", "DECIMAL(20, 0)", "VARCHAR"])("of 64 bits in Parquet's %s do too", async (type) => {
    const ids = `unnest([${LONG[0]}, NULL, ${LONG[1]}, ${LONG[1]}, ${LONG[2]}])::${type}`;
    const events = await writerIn(folder)(`${files++}.parquet`, `SELECT ${ids} AS zone_id`);
    const { counts } = await countByZone(events, faultFile("ids-64-bit-numbers.geojson"));
    expect(counts).toEqual({ [LONG[0]]: 1, [LONG[1]]: 2, [LONG[2]]: 1 });
  });

  test.each(["csv", "json", "geojson", "table"])("of 64 bits keep every digit in %s", async (format) => {
    const zones = faultFile("ids-64-bit-numbers.geojson");
    const { stdout } = await gistar(["zones", THREE_SQUARES, "--zones", zones, "--format", format]);
    expect(stdout.match(/61\d{16}/g)).toEqual([LONG[1], LONG[0], LONG[2]]);
  });

  test("quoting long numbers changes nothing else in JSON", () => {
    const asNumbers = (_: string, value: unknown) =>
      typeof value === "string" && /^-?\d{16,}$/.test(value) ? Number(value) : value;
    const tricky = fc.string({ unit: fc.constantFrom('"', "\\", ":", " ", "1.10") });
    const property = fc.property(
      fc.jsonValue(),
      tricky,
      fc.bigInt({ min: 2n ** 53n }),
      fc.nat(2),
      (value, key, id, indent) => {
        const json = JSON.stringify({ value, [`${key}k`]: key, id: "ID" }, null, indent).replace(
          /"ID"(?=\s*}$)/,
          `${id}`,
        );
        const quoted = quoteInexactNumbers(json);
        expect(JSON.parse(quoted, asNumbers)).toEqual(JSON.parse(json, asNumbers));
        expect(JSON.parse(quoted).id).toBe(`${id}`);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});

describe("features that share an id", () => {
  test.each([
    ["and differ in name", () => faultFile("ids-repeated.geojson"), "name"],
    [
      "and whose names recur under other ids",
      () =>
        squares(
          { id: 1, name: "Lake", area: 0.5, "state code": "a1" },
          { id: 1, name: "Hill", area: 0.6, "state code": "b1" },
          { id: 2, name: "Lake", area: 0.7, "state code": "b2" },
        ),
      "state code",
    ],
    [
      "and have names under no known property",
      () => squares(...["a", "b", "c"].map((ward) => ({ id: 0, ward }))),
      "ward",
    ],
  ])("%s get a warning whose flag keeps them apart", async (_, zones, property) => {
    const command = ["zones", THREE_SQUARES, "--zones", zones(), "--format", "json"];
    const { warnings } = JSON.parse((await gistar(command)).stdout).summary;
    expect(warnings).toEqual([expect.stringContaining("are counted as one zone")]);
    const flags = advisedFlags(warnings[0], "Pass");
    expect(flags).toEqual(["--zone-id", property]);
    const { rows, summary } = JSON.parse((await gistar([...command, ...flags])).stdout);
    expect([rows.map(({ count }) => count), summary.warnings]).toEqual([[2, 1, 1], []]);
  });

  test("are advised no flag that would not work", async () => {
    const byId = await countByZone(table("zone_id,n", "0,1"), faultFile("ids-repeated.geojson"));
    expect(byId.warnings).toEqual([expect.stringMatching(/give each its own id, there and in .*csv\.$/)]);
    const zones = squares({ id: 1, name: "Lake" }, { id: 1, name: "Hill" }, { id: 2, name: "Lake" });
    expect((await countByZone(THREE_SQUARES, zones)).warnings).toEqual([
      expect.stringMatching(/its own id in that file/),
    ]);
  });

  test("and a name are pieces of one zone", async () => {
    const zones = squares(...[1, 2, 3].map((piece) => ({ id: 5, name: "Isles", piece })));
    expect(await countByZone(THREE_SQUARES, zones)).toMatchObject({ counts: { 5: 4 }, warnings: [] });
  });
});

describe("longitudes", () => {
  const ACROSS = faultFile("across-180.csv");

  test.each(["rtree", "none"])("match a zone drawn past 180, with --index %s", async (index) => {
    const zones = faultFile("past-180.geojson");
    expect(await countByZone(ACROSS, zones, { index })).toMatchObject({ count: 3, warnings: [] });
    const { rows } = await analyse(ACROSS, { analysis: "range-join", zones, index });
    expect(rows.map(([, lon]) => lon)).toEqual([179.5, -179.5, 179.9]);
  });

  test("match modulo 360 however either side writes them, borders included, and count once in a zone", async () => {
    const tenths = (min: number, max: number) => fc.integer({ min, max }).map((step) => step * 99);
    const spans = fc.array(fc.tuple(tenths(-36, 18), tenths(1, 18)), { minLength: 1, maxLength: 4 });
    const lons = Array.from({ length: 73 }, (_, at) => (at - 36) * 99).flatMap((lon) => [lon, (lon + 3600) % 3600]);
    const events = table("lon,lat", ...lons.map((lon) => `${lon / 10},1`));
    const property = fc.asyncProperty(spans, async (drawn) => {
      const zones = map(...drawn.map(([west, width]) => box(west / 10, 0, (west + width) / 10, 2)));
      const expected = drawn.map(([west, width]) => lons.filter((lon) => (lon - west + 7200) % 3600 <= width).length);
      expect(Object.values((await countByZone(events, zones)).counts)).toEqual(expected);
    });
    await fc.assert(property, { seed: 3, numRuns: 25 });
  });

  test("180 and −180 are one border, and in a world box once", async () => {
    const zones = map(box(-180, -90, 180, 90), box(170, 0, 180, 9), box(-180, 0, -170, 9));
    const { rows } = await analyse(table("lon,lat", "180,1", "-180,1"), { analysis: "range-join", zones });
    expect(rows.map(([id]) => id)).toEqual([1, 2, 3, 1, 2, 3]);
  });

  test("that cannot be on the Earth are in no zone", async () => {
    const events = table("lon,lat", "999.9999,5", "-440,5", "280,90.0005", "280,5", "-80,5", "-80,6", "-70,5");
    const zones = map(box(-90, 0, -75, 90.001), box(-75, 0, -60, 9));
    expect((await countByZone(events, zones)).counts).toEqual({ 1: 3, 2: 1 });
    const { summary } = await analyse(events, { analysis: "hotspots", zones, step: "all", radius: 0 });
    expect(summary).toMatchObject({ rowsUsed: 4, skipped: { missingLocation: 3 } });
  });

  test("match rectangles modulo 360, and plain x does not", async () => {
    const zones = table("300,0,350,50");
    expect((await countByZone(table("lon,lat", "-20,10", "320,10"), zones)).count).toBe(2);
    expect((await countByZone(table("x,y", "-20,10", "320,10"), zones)).count).toBe(1);
    expect((await countByZone(table("-20,10", "320,10"), zones)).count).toBe(1);
    expect((await countByZone(table("lon,lat", "-20,10", "320,10"), table("300,0,500,50"))).count).toBe(1);
  });

  test("--bbox meets a zone drawn past 180, and zones touch across the antimeridian", async () => {
    const features = [box(175, -20, 180, -10), box(-180, -20, -178, -10), box(182, -20, 184, -10), box(0, 0, 1, 1)];
    expect(neighbours(readGeoJson(features, "zones", {}).zones)).toEqual([[1], [0, 2], [1], []]);
    const events = table("lon,lat", "-179,-15", "-177,-15", "-177,-16");
    const flags = {
      analysis: "hotspots",
      zones: map(...features),
      step: "all",
      radius: 0,
      bbox: "-179.5,-20,-170,-10",
    };
    expect((await analyse(events, flags)).summary.rowsUsed).toBe(3);
  });

  test("an edge longer than 180° gets a warning, and either remedy ends it", async () => {
    const { summary } = await analyse(ACROSS, { analysis: "range-join", zones: faultFile("across-180.geojson") });
    expect(summary.warnings).toEqual([
      expect.stringMatching(/"strait" .* longer than 180°, from longitude 179 to -179/),
    ]);
    expect(summary.warnings[0]).toMatch(/add 360 to its longitudes below 0, so that -179 is 181.* midway along/);
    expect(await countByZone(ACROSS, map(box(179, -17, 181, -16)))).toMatchObject({ count: 3, warnings: [] });
    const longWay = feature([ring("179,-17 0,-17 -179,-17 -179,-16 0,-16 179,-16")]);
    expect(await countByZone(ACROSS, map(longWay))).toMatchObject({ count: 1, warnings: [] });
  });

  test.each([
    ["across Greenwich, from 0 to 360", () => map(box(350, -20, 10, 0)), /subtract 360 .* 350 is -10/],
    [
      "with a jump along 180",
      () => map(feature([ring("170,-20 180,-20 -180,-20 -170,-20 -170,0 -180,0 180,0 170,0")])),
      /add 360/,
    ],
    ["that is very narrow", () => map(box(179.999, -17, -179.999, -16)), /-179.999 is 180.001/],
    ["that is a rectangle", () => table("179,-17,-179,-16"), /-179 is 181.* western corner first/],
  ])("so does a zone %s", async (_, zones, remedy) => {
    expect((await countByZone(ACROSS, zones())).warnings).toEqual([expect.stringMatching(remedy)]);
  });

  test.each([
    ["a world box", box(-180, -90, 180, 90)],
    ["one from 0 to 360", box(0, -60, 360, 60)],
    ["one that stops short", box(-179.9, -85, 179.9, 85)],
    ["the tropics", box(-180, -23.4, 180, 23.4)],
    ["a hemisphere", box(0, -90, 180, 0)],
    ["Antarctica", feature([ring("-180,-90 180,-90 180,-80 60,-10 -60,-70 -180,-80")])],
    ["Antarctica on a web map", feature([ring("-179.99,-85.05 179.99,-85.05 179.99,-80 60,-10 -60,-70 -179.99,-80")])],
  ])("%s gets none", async (_, zone) => {
    expect((await countByZone(table("lon,lat", "59,-16"), map(zone))).warnings).toEqual([]);
  });
});

describeWithRealData("the TLC's zones", () => {
  test("are all apart, with no warning", async () => {
    const found = await countByZone(
      realFile("tlc/yellow_tripdata_2015-01_head5000.csv"),
      realFile("tlc/taxi_zones.geojson"),
    );
    expect([Object.keys(found.counts).length, found.warnings]).toEqual([263, []]);
  });
});
