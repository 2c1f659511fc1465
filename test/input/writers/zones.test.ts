import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { zones } from "../../../lib/index.ts";
import { scratchFolder } from "../../support/run.ts";
import { writtenFile, writtenForms } from "../../support/writers.ts";
import { zipOf } from "../detect/zip-writer.ts";
import { BY_HOUR, CLEAN, hotCells } from "./hot-cells.ts";

/** As Shapely counts them. Zone 11 has a hole, and zone 12 is in two parts. */
const ZONES = [
  { zone: 12, name: "Two Meadows", depot: "South", count: 44, box: [-1.56, 53.76, -1.5, 53.84] },
  { zone: 11, name: "Château Green", depot: "West", count: 37, box: [-1.62, 53.76, -1.56, 53.82] },
  { zone: 15, name: "Kiln & Forge", depot: "Central", count: 33, box: [-1.56, 53.79, -1.53, 53.84] },
  { zone: 20, name: "North Moor", depot: "West", count: 15, box: [-1.62, 53.82, -1.55, 53.84] },
];

const { write } = scratchFolder();
const GEOJSON = writtenFile("zones/clean.geojson");
const masked = await hotCells(CLEAN, { ...BY_HOUR, mask: GEOJSON });
const scored = await hotCells(CLEAN, { ...BY_HOUR, zones: GEOJSON });

test("the GeoJSON as a mask leaves out the hole and the gap", () => {
  expect([masked.rowsUsed, masked.skipped]).toEqual([129, { outsideArea: 21 }]);
});

describe.each(writtenForms("zones").filter((name) => !name.endsWith("shapefile")))("%s", (form) => {
  const file = writtenFile(`zones/${form}`);

  test("has the zones' ids, names and counts, and their corners within 5 m", async () => {
    const { rows } = await zones(CLEAN, { zones: file, workers: 1 });
    expect(rows).toEqual(
      ZONES.map(({ zone, name, count, box }) => {
        const [west, south, east, north] = box.map((edge) => expect.closeTo(edge, 4));
        return { zone, name, west, south, east, north, count };
      }),
    );
  });

  test("takes names from the property in --zone-name", async () => {
    const { rows } = await zones(CLEAN, { zones: file, zoneName: "depot", workers: 1 });
    expect(rows).toMatchObject(ZONES.map(({ zone, depot, count }) => ({ zone, name: depot, count })));
  });

  test("gives the GeoJSON's hot zones, which have the same neighbours", async () => {
    const { rows, skipped } = await hotCells(CLEAN, { ...BY_HOUR, zones: file });
    expect({ rows, skipped }).toEqual({ rows: scored.rows, skipped: scored.skipped });
  });

  test("gives the GeoJSON's hot cells as a mask", async () => {
    const { rows, skipped, cells } = await hotCells(CLEAN, { ...BY_HOUR, mask: file });
    expect({ rows, skipped, cells }).toEqual({ rows: masked.rows, skipped: masked.skipped, cells: masked.cells });
  });
});

test("a GeoPackage's only layer of polygons is taken from among others", async () => {
  const file = writtenFile("events/three-layers.gpkg");
  const { rows } = await zones(file, { zones: file });
  expect(rows).toMatchObject(ZONES.map(({ zone, name, count }) => ({ zone, name, count })));
});

describe.each(["a GeoPackage", "a zip"])("--layer for events and zones in %s", (kind) => {
  const members = { "events.csv": fs.readFileSync(CLEAN), "districts.geojson": fs.readFileSync(GEOJSON) };
  const file = kind === "a zip" ? write("city.zip", zipOf(members)) : writtenFile("events/three-layers.gpkg");

  test.each(["events,districts", "districts,events", "districts", "events"])("may be %s", async (layer) => {
    const { rows, summary } = await zones(file, { zones: file, layer });
    expect(rows).toMatchObject(ZONES.map(({ zone, count }) => ({ zone, count })));
    expect(/Took the layer "districts"/.test(summary.warnings.join())).toBe(layer === "events");
  });
});
