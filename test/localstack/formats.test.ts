import { describe, expect, test } from "vitest";
import { writtenFile } from "../support/writers.ts";
import { printed, upload } from "./support/stack.ts";

const CLEAN = writtenFile("events/clean.csv");

describe.concurrent("the laptop's bytes come from", () => {
  // The box takes the place of the stack's, which is New York.
  const settings = { bbox: "-1.62,53.76,-1.5,53.84", step: "1h", weight: "weight", where: "category <> 'Crèche'" };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);

  test.for(["shapefile.zip", "three-sheets.xlsx", "three-layers.gpkg", "clean.csv.bz2"])(
    "an upload of %s",
    async (name) => {
      const file = writtenFile(`events/${name}`);
      const { csv } = await upload(`formats/${name.replaceAll(".", "-")}/${name}`, file, settings);
      expect(csv).toBe(await printed("hotspots", file, ...flags));
      expect(csv).toBe(await printed("hotspots", CLEAN, ...flags));
    },
  );

  test("--cloud with a file of every format and packing, since the functions are bundled apart", async () => {
    const files = [
      ...["clean.csv.zst", "clean.csv.xz", "clean.csv.tar.gz", "xlsxwriter.xlsx", "records.json.xz", "lines.ndjson"],
      ...["epsg-27700.geojson", "epsg-3857.gpkg", "indexed.gpkg.zip", "epsg-32630.parquet", "libkml.kmz"],
      ...["waypoints.gpx.bz2", "file-lz4.arrow", "stream-zstd.arrows"],
    ].map((name) => writtenFile(`events/${name}`));
    const args = ["hotspots", ...files, "--zones", writtenFile("zones/quantised.topojson"), "--step", "1h"];
    const [local, cloud] = await Promise.all([printed(...args), printed(...args, "--cloud")]);
    expect(local).toContain("Château Green");
    expect(cloud).toBe(local);
  });

  test("--cloud with folders that are columns", async () => {
    const args = ["hotspots", writtenFile("events/hive-by-category"), ...flags];
    expect(await printed(...args, "--cloud")).toBe(await printed("hotspots", CLEAN, ...flags));
  });

  test("--cloud with loose shapefiles of events and of zones, each in its own projection", async () => {
    const events = writtenFile("events/epsg-27700-shapefile/events.shp");
    const zones = writtenFile("zones/epsg-32630-shapefile/zones.shp");
    const args = ["hotspots", events, "--zones", zones, "--step", "1h"];
    const [local, cloud] = await Promise.all([printed(...args), printed(...args, "--cloud")]);
    expect(local).toContain("Château Green");
    expect(cloud).toBe(local);
  });
});
