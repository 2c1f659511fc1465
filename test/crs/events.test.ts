/** Which system a table's events are read in. */
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lines, PLANE, read, refusal, taken } from "../input/detect/read.ts";
import { analyse } from "../support/in-process.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
let files = 0;
const table = (header: string, ...rows: string[]) =>
  write(
    `${files++}.csv`,
    lines(
      `time,${header}`,
      rows.map((row) => `2020-01-01 10:00,${row}`),
    ),
  );

/** The Ordnance Survey's test point TP09, in London. */
const [GRID, DEGREES] = ["530624.974,178388.464", "-0.1199256,51.4893656"];
const LONDON = [expect.closeTo(-0.119_926, 4), expect.closeTo(51.489_366, 4), "2020-01-01T10:00:00"];
const point = (srid: number, pair: string) => `SRID=${srid};POINT(${pair.replace(",", " ")})`;
const crs = "EPSG:27700";

describe("--crs", () => {
  test("converts, and skips rows that are no place", async () => {
    const file = table("X,Y", "0,0", GRID, ",", "-9999,-9999", GRID, "5e9,178388", GRID, "what,178388");
    expect(await read(file, { crs })).toMatchObject({
      events: [LONDON, LONDON, LONDON],
      skipped: { missingLocation: 4, malformed: 1 },
      warnings: [],
    });
  });

  test("takes decimal commas, a PROJ string and kilometres", async () => {
    const file = write("madrid.csv", "fecha;coordenada_x_utm;coordenada_y_utm\n2020-01-01;440287,5;4474265,25\n");
    const madrid = [[expect.closeTo(-3.7038, 3), expect.closeTo(40.4169, 3), expect.any(String)]];
    expect((await read(file, { crs: "25830" })).events).toEqual(madrid);
    const local = "+proj=aeqd +lon_0=-3.7038 +lat_0=40.4079 +datum=WGS84 +units=km";
    expect((await read(table("x,y", "0.001,1"), { crs: local })).events).toEqual(madrid);
  });

  test("shifts degrees on another datum", async () => {
    expect((await read(table("lon,lat", "-0.118319,51.488851"), { crs: "EPSG:4277" })).events).toEqual([LONDON]);
  });

  test("leaves degrees alone, in another file or beside the grid, and says so", async () => {
    const inputs = [table("x,y", GRID), table("x,y", DEGREES), table("x,y,lon,lat", `1000,1000,${DEGREES}`)];
    const { events, warnings } = await read(inputs, { crs });
    expect(events).toEqual([LONDON, LONDON, LONDON]);
    expect(warnings).toEqual([
      expect.stringMatching(/does not apply .* x with y/),
      expect.stringMatching(/lon with lat/),
    ]);
  });

  test("warns of a place far from the system's area, and of swapped columns", async () => {
    expect((await read(table("x,y", GRID), { crs: "25832" })).warnings[0]).toMatch(
      /far from where .*--crs EPSG:27700/s,
    );
    const swapped = await read(table("x,y", "1200000,2600000"), { crs: "2056" });
    expect(swapped.warnings[0]).toMatch(/pass --lon y --lat x/);
  });

  test.each([
    ["EPSG:99999", GRID, /--crs EPSG:99999 is not a system that gistar knows/],
    ...["", "+zone=30 +units=paces", "+zone=30 +datum=mine", "+zone=30 +ellps=mine"].map((terms) => [
      `+proj=utm ${terms}`,
      GRID,
      /not a projection that gistar can work out/,
    ]),
    ["british", GRID, /--crs "british" is not/],
    ["EPSG:4326", GRID, /but --crs EPSG:4326 is in degrees.*EPSG:27700/s],
    ["EPSG:32630", "5e9,5e9", /beyond what --crs EPSG:32630 covers/],
  ])("%s is refused for %s", async (given, row, message) => {
    expect(await refusal(table("x,y", row), { crs: given })).toMatch(message);
  });
});

describe("a declared system", () => {
  test("is used, also where columns repeat the points", async () => {
    const file = table("x,y,geom", `${GRID},${point(27700, GRID)}`, `,,${point(27700, GRID)}`);
    expect(await read(file)).toMatchObject({ events: [LONDON, LONDON], warnings: [] });
  });

  test("goes before --crs, with a warning if they differ", async () => {
    const file = table("geom", point(27700, GRID));
    expect(await read(file, { crs })).toMatchObject({ events: [LONDON], warnings: [] });
    expect(await read(file, { crs: "32630" })).toMatchObject({
      events: [LONDON],
      warnings: [expect.stringMatching(/declares EPSG:27700 .* --crs EPSG:32630 does not apply/)],
    });
  });

  test("gives way to degrees in other columns", async () => {
    const { tables, events } = await read(table("geom,lon,lat", `${point(27700, "1000,1000")},${DEGREES}`));
    expect([taken(tables[0]), events]).toEqual([["lon", "lat", "time"], [LONDON]]);
  });

  test.each([
    [point(4326, GRID), crs, /EPSG:4326, which it declares, is in degrees/],
    [point(99999, GRID), crs, /declares EPSG:99999/],
    [point(27700, DEGREES), "EPSG:4326", /look like degrees.*--crs EPSG:4326/],
  ])("that cannot be right gives way to --crs: %s", async (cell, given, message) => {
    expect(await refusal(table("geom", cell))).toMatch(message);
    expect((await read(table("geom", cell), { crs: given })).events).toEqual([LONDON]);
  });

  test("is one for a whole column", async () => {
    const [british, other] = [point(27700, GRID), point(32630, "700000,5700000")];
    expect(await refusal(table("geom", british, other))).toMatch(/SRID=27700 and SRID=32630/);
    const many = Array(6000).fill(british);
    const { events, skipped } = await read(table("geom", ...many, other, ...many, ...many, ...many));
    expect([events.length, skipped]).toEqual([24_000, { malformed: 1 }]);
  });
});

describe("a query with no unit", () => {
  const parquet = path.join(import.meta.dirname, "../fixtures/parquet/projected.parquet");
  const countOf = async (file: string, settings: object) =>
    (await analyse(file, { ...settings, count: true })).rows[0][0];

  test("reads undeclared coordinates as a plane", async () => {
    expect(await read(table("x,y", GRID, "0,0"), PLANE)).toMatchObject({
      events: [
        [530_624.974, 178_388.464],
        [0, 0],
      ],
      warnings: [],
    });
  });

  test.each([
    [{ analysis: "range", rect: "987000,0,987009,300000" }, 10],
    [{ analysis: "range", rect: "-74,40,-73,41" }, 150],
    [{ analysis: "distance", point: "987000,211000", within: "4" }, 5],
    [{ analysis: "distance", point: "-73.99,40.7458", within: "0.01" }, 150],
    [{ analysis: "distance-join", with: parquet, within: "1" }, 150 + 2 * 149],
    [{ analysis: "distance-join", with: parquet, within: "0.4m" }, 150 + 2 * 149],
    [{ analysis: "distance-join", with: table("x,y", "987000,211000"), within: "2" }, 3],
    [{ analysis: "distance-join", with: table("lon,lat", "-73.99,40.7458"), within: "0.01" }, 150],
    [{ analysis: "range-join", zones: write("feet.csv", "987000,0,987009,300000\n") }, 10],
    [{ analysis: "range-join", zones: write("degrees.geojson", collection([feature([square(-74.5, 40, 1)])])) }, 150],
  ])("on a declared system is in the plane or in degrees, as its own numbers are (%#)", async (settings, count) => {
    expect(await countOf(parquet, settings)).toBe(count);
  });

  test("prints each row's own fields, though others are skipped", async () => {
    const file = table("x,y,id", "0,0,a", `${GRID},b`, "0,0,c", ",,d", "-1,-1,e", `${GRID},f`, `${GRID},g`, "0,0,h");
    const { rows } = await analyse(file, { analysis: "range", rect: "-1,51,0,52", crs, where: "id <> 'f'" });
    expect(rows.map((row) => row.slice(1).join())).toEqual([`${GRID},b`, `${GRID},g`]);
  });

  test("is in degrees with --crs", async () => {
    const file = table("x,y", GRID);
    expect(await countOf(file, { analysis: "range", rect: "-1,51,0,52", crs })).toBe(1);
    await expect(countOf(file, { analysis: "range", rect: "5e5,1e5,6e5,2e5", crs })).rejects.toThrow(/leave --crs out/);
    const { summary } = await analyse(file, { analysis: "distance-join", with: file, within: "100", crs });
    expect(summary.warnings).toEqual([expect.stringMatching(/no unit is in degrees/)]);
  });
});

test.each([
  ["MULTIPOLYGON (((1 1, 2 1, 2 2, 1 1)))", /has polygons \(geom\).*--zones.*centroids/],
  ["SRID=27700;LINESTRING (1 1, 2 1)", /has lines \(geom\).*centroid/],
  ["MULTIPOINT (1 1, 2 1)", /single points/],
])("%s is no event, unless it has coordinates beside it", async (shape, message) => {
  expect(await refusal(table("LocationID,Shape_Leng,Shape_Area,geom", `1,0.116357,0.000782,"${shape}"`))).toMatch(
    message,
  );
  expect(await refusal(table("Shape_Leng,Shape_Area,geom", `0.116357,0.000782,"${shape}"`))).toMatch(message);
  expect((await read(table("lon,lat,geom", `${DEGREES},"${shape}"`))).events).toEqual([LONDON]);
});
