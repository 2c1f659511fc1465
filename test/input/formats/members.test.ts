import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../support/run.ts";
import { writtenFile } from "../../support/writers.ts";
import { zipOf } from "../detect/zip-writer.ts";
import { read } from "./read.ts";

const { write, folder } = scratchFolder();
const TRIPS = "trip,start_time,start_lon,start_lat\n1,2021-03-01 08:00,10.5,50.25\n2,2021-03-02 08:00,10.5,50.25\n";
const feature = (properties, geometry = { type: "Point", coordinates: [10.5, 50.25] }) => ({
  type: "Feature",
  properties,
  geometry,
});
const geojson = (...features) => JSON.stringify({ type: "FeatureCollection", features });
const CALLS = geojson(feature({ time: "2021-03-01", unit: 1 }), feature({ time: "2021-03-02", unit: 2 }));
const WARDS = geojson(
  feature(
    { name: "A" },
    {
      type: "Polygon",
      coordinates: [
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 0],
        ],
      ],
    },
  ),
);
const passedOver = (name: string) => [expect.stringMatching(new RegExp(`Passed over.*${name}`))];

test.each([
  ["codes", { "trips.csv": TRIPS, "kinds.csv": "id,name\n1,a\n" }, "kinds.csv"],
  ["places with no time", { "docks.csv": "id,name,lon,lat\n1,a,1.5,2.5\n", "trips.csv": TRIPS }, "docks.csv"],
  [
    "stations with a date",
    { "trips.csv": TRIPS, "stations.csv": "id,lon,lat,date\n1,1.5,2.5,2013-06-01\n" },
    "stations.csv",
  ],
  [
    "people with times and no places",
    { "accident.csv": TRIPS, "person.csv": "trip,age,date\n1,30,2021-03-01\n" },
    "person.csv",
  ],
  ["the same events as GeoJSON", { "trips.csv": TRIPS, "trips.geojson": CALLS }, "trips.geojson"],
  ["codes, beside GeoJSON", { "kinds.csv": "id,name\n1,a\n", "calls.geojson": CALLS }, "kinds.csv"],
  [
    "outlines and a description",
    { "a.json": '{"title":"Calls"}', "calls.geojson": CALLS, "wards.geojson": WARDS },
    "a.json and .*wards",
  ],
])("an archive's %s are passed over, with or without a need for times", async (_, members, name) => {
  for (const time of [true, false]) {
    const { events, warnings } = await read(write("a.zip", zipOf(members)), { time });
    expect([events.length, warnings]).toEqual([2, passedOver(name)]);
  }
});

test("a workbook with the same name as a CSV is a copy", async () => {
  const [csv, xlsx] = ["clean.csv", "openpyxl.xlsx"].map((name) => fs.readFileSync(writtenFile(`events/${name}`)));
  const { events, warnings } = await read(write("b.zip", zipOf({ "a.xlsx": xlsx, "a.csv": csv })));
  expect([events, warnings]).toEqual([(await read(writtenFile("events/clean.csv"))).events, passedOver("a.xlsx")]);
});

test("layers that are alike are all read, and others are listed for --layer", async () => {
  expect(
    (await read(write("c.zip", zipOf({ "a.geojson": CALLS, "b.zip": zipOf({ "b.geojson": CALLS }) })))).events,
  ).toHaveLength(4);
  const fires = geojson(feature({ date: "2020-01-01", acres: 3, cause: "x" }));
  const file = write("d.zip", zipOf({ "calls.geojson": CALLS, "fires.geojson": fires }));
  await expect(read(file)).rejects.toThrow(/more than one layer of events: "calls" and "fires".*--layer calls/);
  expect((await read(file, { layer: "fires" })).events).toHaveLength(1);
});

test("where nothing can be read, the reason is that of the table with places", async () => {
  const file = write("e.zip", zipOf({ "a.csv": "id,name\n1,a\n", "b.csv": "lon,lat,id\n1.5,2.5,1\n" }));
  await expect(read(file)).rejects.toThrow(/b\.csv has no column that looks like a time/);
});

test("a folder's GeoJSON is read where it has no other table, and outlines beside it are not", async () => {
  write("maps/wards.geojson", WARDS);
  const maps = path.dirname(write("maps/calls.geojson", CALLS));
  expect(await read(maps)).toMatchObject({ events: { length: 2 }, warnings: passedOver("wards") });
  write("maps/trips.csv", TRIPS);
  expect(await read(maps)).toMatchObject({ records: [{ trip: "1" }, { trip: "2" }], warnings: passedOver("calls") });
});

test("a member's name is never a path", async () => {
  const file = write("deep/f.zip", zipOf({ "../outside.csv": TRIPS }));
  expect((await read(file)).events).toHaveLength(2);
  expect(fs.existsSync(path.join(folder, "outside.csv"))).toBe(false);
});
