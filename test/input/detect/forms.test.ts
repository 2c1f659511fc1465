import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithRealData, realFile } from "../../support/real-data.ts";
import { detect, read, refusal, taken } from "./read.ts";

const FORMS = path.join(import.meta.dirname, "../../fixtures/forms");

/** Every fixture holds these made-up events: 12 AM, 12 PM, a leap day, and an hour that New York's clocks skipped. */
const EVENTS = [
  [-73.985, 40.758, "2016-02-01T00:05:00"],
  [-73.9712, 40.7831, "2016-02-03T12:05:00"],
  [-74.0134, 40.7046, "2016-02-12T09:30:15"],
  [-73.7781, 40.6413, "2016-02-13T23:59:59"],
  [-73.9442, 40.6782, "2016-02-29T00:00:00"],
  [-74, 40.73, "2016-03-13T02:30:00"],
];

test.each(fs.readdirSync(FORMS))("%s is read with no flags", async (name) => {
  const { events, skipped } = await read(path.join(FORMS, name));
  expect({ events, skipped }).toEqual({ events: EVENTS, skipped: {} });
});

test("all the forms can be mixed in one run", async () => {
  const { events } = await read(FORMS);
  expect(events).toEqual(fs.readdirSync(FORMS).flatMap(() => EVENTS));
});

describeWithRealData("real files", () => {
  test("every TLC header is read, by its coordinates or by its zone ids", async () => {
    const names = fs.readdirSync(realFile("tlc/heads"));
    expect(names).toHaveLength(13);
    for (const name of names) {
      const file = realFile(`tlc/heads/${name}`);
      const hasZones = name.slice(-11) >= "2016-07";
      if (hasZones) expect(await refusal(file)).toMatch(/has zone ids \(PULocationID\) but no coordinates.*--zones/);
      const needs = { place: hasZones ? "zone" : "coordinates" } as const;
      const [pickups, dropoffs] = [await read(file, { needs }), await read(file, { needs, event: "dropoff" })];
      for (const column of taken(pickups.tables[0])) expect(column).toMatch(/pickup|^start|^PU/i);
      for (const column of taken(dropoffs.tables[0])) expect(column).toMatch(/dropoff|^end|^DO/i);
      expect(pickups.events.length).toBeGreaterThan(3);
      // Some heads end in the middle of a row.
      expect(pickups.skipped.malformed ?? 0).toBeLessThanOrEqual(1);
    }
  });

  test.each([
    ["course/yellow_trip_sample_100000.csv", ["column6", "column2"]],
    ["other/uber-raw-data-apr14.csv.gz", ["Lon", "Lat", "Date/Time"]],
    ["other/usgs_all_month_2025-05.csv", ["longitude", "latitude", "time"]],
  ])("%s needs no flag and no warning", async (name, columns) => {
    const [table] = await detect(realFile(name));
    expect([taken(table), table.warnings]).toEqual([columns, []]);
  });
});
