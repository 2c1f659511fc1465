import { describe, expect, test } from "vitest";
import { hotspots } from "../../../lib/index.ts";
import { writtenFile, writtenForms } from "../../support/writers.ts";
import { BY_HOUR, CLEAN, hotCells, WEIGHED } from "./hot-cells.ts";

const [counted, weighed] = [await hotCells(CLEAN, BY_HOUR), await hotCells(CLEAN, WEIGHED)];

const FORMS: [string, object][] = [
  ...writtenForms("events").map((name): [string, object] => [`events/${name}`, {}]),
  ...[27700, 32630, 3857].map((code): [string, object] => [`undeclared/epsg-${code}.csv`, { crs: `EPSG:${code}` }]),
];

test("the clean CSV has rows that the filter drops and rows with no weight", () => {
  expect([counted.rowsUsed, counted.skipped]).toEqual([150, {}]);
  expect([weighed.rowsUsed, weighed.skipped]).toEqual([63, { filtered: 85, missingWeight: 2 }]);
  expect(weighed.rows[0]).toMatchObject({ x: -156, y: 5378, time: "2020-02-28T23:00:00", value: 16 });
});

describe.each(FORMS)("%s gives the clean CSV's", (name, options) => {
  const input = writtenFile(name);

  test("counts by the hour, in small pieces on three workers", async () => {
    expect(await hotCells(input, { ...BY_HOUR, ...options, workers: 3, splitSize: 1500 })).toEqual(counted);
  });

  test("weights under a filter on accented text", async () => {
    expect(await hotCells(input, { ...WEIGHED, ...options })).toEqual(weighed);
  });
});

test("all the forms can be mixed in one run", async () => {
  const inputs = writtenForms("events").filter((name) => !name.endsWith(".shp"));
  const { summary, rows } = await hotspots(
    inputs.map((name) => writtenFile(`events/${name}`)),
    WEIGHED,
  );
  expect([summary.rowsRead, summary.rowsUsed]).toEqual([150 * inputs.length, 63 * inputs.length]);
  expect(rows[0]).toMatchObject({ x: -156, y: 5378, value: 16 * inputs.length });
});
