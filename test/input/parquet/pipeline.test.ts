import path from "node:path";
import { expect, test } from "vitest";
import { analyse } from "../../support/in-process.ts";
import { describeWithRealData, realFile } from "../../support/real-data.ts";
import { scratchFolder } from "../../support/run.ts";
import { fixture, PYARROW_FORMS, writerIn } from "./support.ts";

const { folder } = scratchFolder();
const copy = writerIn(folder);

const TRIPS = fixture("trips.csv");
const HOTSPOTS = { analysis: "hotspots", top: "all" };

async function answerOf(files: string | string[], settings: object = {}) {
  const { rows, summary } = await analyse(files, { ...HOTSPOTS, ...settings });
  return { rows, rowsRead: summary.rowsRead, skipped: summary.skipped };
}

const clean = await answerOf(TRIPS);

test.each(PYARROW_FORMS)("%s is detected, and gives the CSV's hot spots", async (name) => {
  expect(await answerOf(fixture(name), { splitSize: 1 })).toEqual(clean);
});

test("columns may change their type, case and order from one file to the next", async () => {
  const selections = [
    "time, lon, lat",
    "lat::DECIMAL(9, 4) AS LAT, lon::VARCHAR AS Lon, time::TIMESTAMP_NS AS TIME",
    "epoch(time)::BIGINT AS time, lon::DECIMAL(38, 18) AS lon, lat",
    "time::DATE AS date, time::TIME AS time, {lon: lon, lat: lat} AS place",
  ];
  const rows = `(SELECT *, row_number() OVER () AS n FROM '${TRIPS}')`;
  const files = [];
  for (const [part, columns] of selections.entries()) {
    files.push(await copy(`part${part}.parquet`, `SELECT ${columns} FROM ${rows} WHERE n % 4 = ${part}`));
  }
  expect(await answerOf(files)).toEqual(clean);
});

test("the order of day and month is settled by rows far below the sample", async () => {
  const time = "TIMESTAMP '2015-01-01' + INTERVAL (i * 30) SECOND";
  const query = (text: string) =>
    `SELECT ${text} AS time, 8 + i % 7 / 100 AS lon, 47.5 AS lat FROM range(36000) AS r(i)`;
  const dayFirst = await copy("day-first.parquet", query(`strftime(${time}, '%d/%m/%Y %H:%M')`));
  expect(await answerOf(dayFirst)).toEqual(await answerOf(await copy("typed.parquet", query(time))));
});

test("a projected GeoParquet file is converted", async () => {
  const { rows } = await answerOf(fixture("projected.parquet"));
  expect(new Set(rows.map((row) => row.slice(4, 6).join()))).toEqual(new Set(["-73.995,40.745", "-73.985,40.745"]));
});

test("a query prints a row's own columns", async () => {
  const query = "SELECT i AS id, i / 2 AS lon, 1.5 AS lat, ['a'] AS tags FROM range(4) AS r(i)";
  const { rows } = await analyse(await copy("points.parquet", query), { analysis: "range", rect: "0.9,0,1.1,2" });
  expect(rows.map((row) => row.map(String))).toEqual([["2", "1", "1.5", '["a"]']]);
});

describeWithRealData("a month of zone ids, as the TLC publishes it", () => {
  test("gives the hot spots of the same rows as CSV", async () => {
    const file = realFile("tlc/green_tripdata_2021-01.parquet");
    const csv = await copy(`${path.parse(file).name}.csv`, `FROM '${file}'`);
    const settings = { zones: realFile("tlc/taxi_zones.geojson"), top: 50 };
    const answer = await answerOf(file, settings);
    expect(answer).toEqual(await answerOf(csv, settings));
    expect([answer.rowsRead, answer.rows.length]).toEqual([76_518, 50]);
  });
});
