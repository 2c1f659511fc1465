import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { detect, lines, PLANE, read, refusal, repeated, taken } from "./detect/read.ts";
import { zipOf } from "./detect/zip-writer.ts";
import { sql } from "./parquet/support.ts";

const { folder, write } = scratchFolder();
const RANGE = { analysis: "range", rect: "10,50,11,51" };
const PLACES = lines("lon,lat", "10.5,50.5");
let roots = 0;

/** Writes files below a new folder, which it returns. */
function tree(files: Record<string, string | Uint8Array>): string {
  const root = `table${roots++}`;
  for (const [name, content] of Object.entries(files)) write(`${root}/${name}`, content);
  return `${folder}/${root}`;
}

const timesIn = async (...given: Parameters<typeof read>) => (await read(...given)).events.map((event) => event[2]);

describe("folders are a table's last columns", () => {
  test("of Parquet", async () => {
    expect([...new Set(await timesIn(faultFile("hive")))]).toEqual(["2020-03-01T00:00:00", "2020-03-02T00:00:00"]);
    const { columns, rows, summary } = await analyse(faultFile("hive"), RANGE);
    expect([columns, rows.length, rows[9][2], summary.warnings]).toEqual([
      ["lon", "lat", "date"],
      10,
      "2020-03-02",
      [],
    ]);
  });

  test("with escapes decoded, Hive's null empty, and the innermost of two alike", async () => {
    const root = tree({
      "a%3Db=x%2Fy%20%C3%A9/kind=1/kind=__HIVE_DEFAULT_PARTITION__/p.csv": PLACES,
      "a%3Db=100%/kind=2/c=d.csv": PLACES,
    });
    const { columns, rows } = await analyse(root, RANGE);
    expect(columns).toEqual(["lon", "lat", "a=b", "kind"]);
    expect(rows.map((row) => row.slice(2).join()).sort()).toEqual(["100%,2", "x/y é,"]);
  });

  test("unless the file has a column of that name", async () => {
    const [table] = await detect(tree({ "Kind=a/city=b/p.csv": lines("lon,lat,kind", "10.5,50.5,z") }), PLANE);
    expect([table.names, table.folders]).toEqual([["lon", "lat", "kind", "city"], ["b"]]);
  });

  test("through a glob and within an archive, whose own name is no folder", async () => {
    const root = tree({ "city=a/v=1.zip": zipOf({ "date=2020-03-01/p.csv.gz": gzipSync(PLACES) }) });
    const { tables, events } = await read(`${root}/*/*.zip`);
    expect([tables[0].names, events]).toEqual([["lon", "lat", "city", "date"], [[10.5, 50.5, "2020-03-01T00:00:00"]]]);
  });

  test("of rows that are short, malformed or split among mappers", async () => {
    const rows = repeated(3000, (row) =>
      row === 7 ? "10.5,50.5,a,b" : row === 8 ? "10.5,50.5,a" : `10.5,50.5,a,${row}`,
    );
    const root = tree({ "k=v/p.csv": lines("lon,lat,note,n", rows, "10.5,50.5,a,1,extra") });
    const found = await analyse(root, { ...RANGE, splitSize: 10_000 });
    expect([found.rows.length, found.summary.skipped]).toEqual([3000, { malformed: 1 }]);
    expect(found.rows.every((row) => row[4] === "v")).toBe(true);
  });

  test("which inspect lists", async () => {
    expect((await gistar(["inspect", faultFile("hive")])).stdout).toMatch(/date +time +'2020-03-01' \(5\)/);
  });
});

describe("the time", () => {
  test.each([
    ["a date", "dt=2020-03-01", PLACES, "2020-03-01T00:00:00"],
    ["a date and an hour", "date=2020-03-01/hour=07", PLACES, "2020-03-01T07:00:00"],
    ["a year, a month and a day", "year=2020/month=3/day=02", PLACES, "2020-03-02T00:00:00"],
    [
      "pieces over bare points",
      "year=2020/month=3/day=2/hour=7",
      lines("10.5,50.5", "10.5,50.5"),
      "2020-03-02T07:00:00",
    ],
    [
      "a year and a month, with the file's day",
      "year=2020/month=3",
      lines("lon,lat,day", "10.5,50.5,20"),
      "2020-03-20T00:00:00",
    ],
    [
      "a year, with the file's month and day",
      "year=2020",
      lines("lon,lat,month,day", "10.5,50.5,3,20"),
      "2020-03-20T00:00:00",
    ],
    [
      "a day, with the file's year and month",
      "day=20",
      lines("lon,lat,year,month", "10.5,50.5,2020,3"),
      "2020-03-20T00:00:00",
    ],
    [
      "a date, before the file's year and month",
      "date=2020-03-20",
      lines("lon,lat,year,month", "10.5,50.5,2020,3"),
      "2020-03-20T00:00:00",
    ],
    ["a date over JSON", "date=2020-03-01", '[{"lon":10.5,"lat":50.5}]', "2020-03-01T00:00:00"],
    [
      "a date over GeoJSON",
      "date=2020-03-01",
      '{"type":"FeatureCollection","features":[{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[10.5,50.5]}}]}',
      "2020-03-01T00:00:00",
    ],
    ["an escaped time", "ts=2020-03-01 08%3A30%3A00", PLACES, "2020-03-01T08:30:00"],
    [
      "a date, with the file's clock",
      "date=2020-03-01",
      lines("lon,lat,time", "10.5,50.5,08:30"),
      "2020-03-01T08:30:00",
    ],
    ["an hour, with the file's date", "hour=7", lines("lon,lat,date", "10.5,50.5,2020-03-01"), "2020-03-01T07:00:00"],
    ["the file's own", "date=2021-01-01", lines("lon,lat,seen", "10.5,50.5,2020-03-01 08:00"), "2020-03-01T08:00:00"],
    ["the file's own date", "date=2021-01-01", lines("lon,lat,created", "10.5,50.5,2020-03-01"), "2020-03-01T00:00:00"],
    [
      "a date, before upkeep",
      "date=2020-03-01",
      lines("lon,lat,updated_at", "10.5,50.5,2024-01-01"),
      "2020-03-01T00:00:00",
    ],
    ["a date, before a bare year", "date=2020-03-01", lines("lon,lat,year", "10.5,50.5,2020"), "2020-03-01T00:00:00"],
    ["a date over bare points", "date=2020-03-01", lines("10.5,50.5", "10.5,50.5"), "2020-03-01T00:00:00"],
    ["a date that shows its order", "date=13-03-2020", PLACES, "2020-03-13T00:00:00"],
  ])("is %s", async (_, folders, content, time) => {
    expect((await read(tree({ [`${folders}/p.csv`]: content }))).events[0]).toEqual([10.5, 50.5, time]);
  });

  test("is in doubt between two of the file's own, whatever the folder says", async () => {
    const root = tree({ "date=2021-01-01/p.csv": lines("lon,lat,red,blue", "10.5,50.5,2020-03-01,2020-04-01") });
    expect(await refusal(root)).toMatch(/more than one time: red and blue/);
    expect(await timesIn(root, { time: "date" })).toEqual(["2021-01-01T00:00:00"]);
  });

  test("takes the order of day and month from another folder", async () => {
    const root = tree({ "date=01-03-2020/p.csv": PLACES, "date=13-03-2020/p.csv": PLACES });
    expect(await timesIn(root)).toEqual(["2020-03-01T00:00:00", "2020-03-13T00:00:00"]);
    expect(await refusal(`${root}/date=01-03-2020`)).toMatch(/--date-order/);
  });

  test("is missing under Hive's null, and refused under other words", async () => {
    const root = tree({ "date=2020-03-01/p.csv": PLACES, "date=__HIVE_DEFAULT_PARTITION__/p.csv": PLACES });
    const { events, skipped } = await read(root);
    expect([events.length, skipped]).toEqual([1, { missingTime: 1 }]);
    expect(await refusal(tree({ "date=latest/p.csv": PLACES }))).toMatch(/latest/);
  });
});

describe("the place", () => {
  test("is the file's own under folders of tiles", async () => {
    const root = tree({ "lon=10/lat=50/p.csv": lines("1.5,2.5", "3.5,4.5") });
    const { tables, events } = await read(root, PLANE);
    expect([taken(tables[0]), events[0]]).toEqual([
      ["x", "y"],
      [1.5, 2.5],
    ]);
  });

  test("is a folder's zone, with nothing read of the file but its rows", async () => {
    const root = tree({ "area=7/date=2020-03-01/p.csv": lines("fare,tip", "1,2", "3,4") });
    const { events } = await read(root, { zoneColumn: "area", needs: { place: "zone" } });
    expect(events).toEqual(Array(2).fill([7, "2020-03-01T00:00:00"]));
  });
});

describe.each(["csv", "parquet"])("--where, over %s as DuckDB partitions it", (format) => {
  test.each([
    ["city = 'New York'", 20],
    ["city is null", 20],
    ["year >= 2021 and n < 30", 15],
    ["city like 'R%' or n = 0", 21],
    ["not (year = 2020)", 30],
    ["day > '2020-03-01'", 48],
  ])("%s", async (where, count) => {
    const root = `${folder}/table${roots++}`;
    const rows = `SELECT 10.5 AS lon, 50.5 AS lat, range AS n, 2020 + range % 2 AS year,
      ['New York', 'Rome', NULL][1 + range % 3] AS city, DATE '2020-03-01' + (range % 5)::INT AS day FROM range(60)`;
    await sql(`COPY (${rows}) TO '${root}' (FORMAT ${format}, PARTITION_BY (year, city, day))`);
    const { summary } = await analyse(root, { ...RANGE, count: true, where });
    expect([summary.count, summary.skipped.filtered]).toEqual([count, 60 - count]);
  });
});
