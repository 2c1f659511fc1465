import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse } from "../support/in-process.ts";
import { anyPlan, csv, scatter } from "../support/points.ts";
import { anyPolygon, collection, feature, polygonContains, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
let files = 0;
const file = (text) => write(`file-${files++}`, text);

describe("every plan and split agrees with brute force", () => {
  const corner = fc.integer({ min: -3, max: 3 });
  const halves = fc.integer({ min: -7, max: 7 }).map((value) => value / 2);
  const anyPoints = fc.array(fc.tuple(halves, halves), { minLength: 1, maxLength: 60, size: "max" });
  const some = (zone) => fc.array(zone, { minLength: 1, maxLength: 5 });

  test.each([
    {
      kind: "rectangles",
      anyZones: some(fc.tuple(corner, corner, corner, corner)),
      print: (zones) => zones.join("\n"),
      contains: ([x1, y1, x2, y2], [x, y]) => (x - x1) * (x - x2) <= 0 && (y - y1) * (y - y2) <= 0,
    },
    {
      kind: "multipolygons",
      anyZones: some(fc.array(anyPolygon(corner), { minLength: 1, maxLength: 2 })),
      print: (zones) => collection(zones.map((coordinates) => ({ geometry: { type: "MultiPolygon", coordinates } }))),
      contains: (polygons, point) => polygons.some((rings) => polygonContains(rings, point)),
    },
  ])("for $kind", async ({ anyZones, print, contains }) => {
    const property = fc.asyncProperty(anyPoints, anyZones, anyPlan, async (points, zones, plan) => {
      const pairs = points.flatMap((point) =>
        zones.flatMap((zone, index) => (contains(zone, point) ? [[index + 1, ...point]] : [])),
      );
      const counts = zones.map((_, index) => [index + 1, pairs.filter(([zone]) => zone === index + 1).length]);
      const [events, settings] = [file(csv("lon,lat", points)), { zones: file(print(zones)), ...plan }];
      expect((await analyse(events, { analysis: "range-join", ...settings })).rows).toEqual(pairs);
      const { rows, summary } = await analyse(events, { analysis: "zones", ...settings });
      expect(rows.map((row) => [row[0], row[6]])).toEqual(counts.sort((a, b) => b[1] - a[1] || a[0] - b[0]));
      expect(summary).toMatchObject({ count: pairs.length, rowsUsed: points.length });
    });
    await fc.assert(property, { seed: 3, numRuns: 30 });
  });
});

test("a rectangle is named as it was typed, and its bounds are put in order", async () => {
  const zones = file("9,9,8,8\n2.50,2.0,0,0\n");
  expect(await analyse(file("1,1\n"), { analysis: "zones", zones })).toMatchObject({
    columns: ["zone", "name", "west", "south", "east", "north", "count"],
    rows: [
      [2, "2.50,2.0,0,0", 0, 0, 2.5, 2, 1],
      [1, "9,9,8,8", 8, 8, 9, 9, 0],
    ],
  });
});

test.each(["zones", "range-join"])("%s --count gives the pairs, and a report the zones", async (analysis) => {
  const settings = { analysis, zones: file("0,0,2,2\n1,1,3,3\n"), count: true };
  expect(await analyse(file("1,1\n3,3\n7,7\n"), settings, { wantsScene: true })).toMatchObject({
    rows: [[3]],
    scene: { kind: "query", shapes: [{ label: "0,0,2,2" }, { label: "1,1,3,3" }] },
  });
});

test("pairs that fill many pages are all listed", async () => {
  const points = scatter(5000);
  const { rows } = await analyse(file(csv("x,y", points)), { analysis: "range-join", zones: file("0,0,1,1\n0,0,2,2") });
  expect(rows.join()).toBe(points.map((point) => `1,${point},2,${point}`).join());
});

test.each([
  ["40.7,-73.9", /look swapped/],
  ["583000,4507000", /look projected/],
  ["2.3,48.8", /One is at 2.3,48.8, and the zones span -74,40,-73,41.$/],
])("events at %s that miss every zone get a warning", async (point, warning) => {
  const { summary } = await analyse(file(`x,y\n${point}\n`), { analysis: "zones", zones: file("-74,40,-73,41") });
  expect(summary.warnings.at(-1)).toMatch(warning);
});

describe("events that name their zone", () => {
  const zones = file(
    collection([
      feature([square(0, 0, 1)], { LocationID: 7, zone: "Docks" }),
      feature([square(1, 0, 1)], { LocationID: 9, zone: "Park" }),
    ]),
  );

  test("are counted by id, beside events that have coordinates", async () => {
    const inputs = [file("PULocationID,fare\n9,1\n9.0,2\n264,3\n7,4\n"), file("lon,lat\n1.5,0.5\n")];
    const { rows, summary } = await analyse(inputs, { analysis: "zones", zones });
    expect(rows).toEqual([
      [9, "Park", 1, 0, 2, 1, 3],
      [7, "Docks", 0, 0, 1, 1, 1],
    ]);
    expect(summary).toMatchObject({ rowsRead: 5, rowsUsed: 4, skipped: { unknownZone: 1 } });
  });

  test("may name it in words", async () => {
    const settings = { analysis: "zones", zones, zoneColumn: "where", zoneId: "zone" };
    const { rows } = await analyse(file("where,fare\nPark,1\nPark,2\n"), settings);
    expect(rows.map((row) => [row[0], row[6]])).toEqual([
      ["Park", 2],
      ["Docks", 0],
    ]);
  });

  test("are refused where no id matches, or the zones are rectangles", async () => {
    const events = file("PULocationID,fare\n100,1\n");
    await expect(analyse(events, { analysis: "zones", zones })).rejects.toThrow(/No id .*"100".*--zone-id/);
    await expect(analyse(events, { analysis: "zones", zones: file("0,0,1,1") })).rejects.toThrow(/rectangles/);
  });
});

describeWithRealData("real zones", () => {
  test.each([
    ["arealm10000.csv", "zcta10000.csv", 7612, {}],
    ["arealm10000.csv", "zcta10000.csv", 7612, { index: "none" }],
    ["arealm.csv", "zcta510.csv", 222_961, {}],
  ])("%s joined with %s has %d pairs with %o", async (points, rectangles, pairs, plan) => {
    const settings = { analysis: "range-join", zones: realFile(`course/${rectangles}`), ...plan };
    expect((await analyse(realFile(`course/${points}`), settings)).rows).toHaveLength(pairs);
  });

  test("the course's hot zones have the staff's counts", async () => {
    const settings = { analysis: "zones", zones: realFile("course/zone-hotzone.csv") };
    const { rows } = await analyse(realFile("course/point-hotzone.csv"), settings);
    const counts = new Map();
    for (const [, name, , , , , count] of rows) if (count > 0) counts.set(name, (counts.get(name) ?? 0) + count);
    const answer = fs.readFileSync(realFile("course/hotzone-example-answer.csv"), "utf8").trim().split(/\r?\n/);
    expect([...counts].map(([name, count]) => `"${name}",${count}`).sort()).toEqual(answer);
  });

  test("the grid changes no count of the taxi zones", async () => {
    const trips = realFile("course/yellow_trip_sample_100000.csv");
    const settings = { analysis: "zones", zones: realFile("tlc/taxi_zones.geojson") };
    const { rows, summary } = await analyse(trips, settings);
    expect(summary.count).toBeGreaterThan(95_000);
    expect((await analyse(trips, { ...settings, index: "none" })).rows).toEqual(rows);
  });
});
