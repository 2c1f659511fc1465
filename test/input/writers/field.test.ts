import { expect, test } from "vitest";
import { hotspots, zones } from "../../../lib/index.ts";
import { sum } from "../../../lib/util/numbers.ts";
import { describeWithRealData, realFile } from "../../support/real-data.ts";

const EARTH = [-180, -90, 180, 90];
const PICKUPS = "other/uber-raw-data-apr14.csv.gz";

async function summaryOf(name: string, options = {}) {
  return (await hotspots(realFile(`field/${name}`), options)).summary;
}

describeWithRealData("files as they were downloaded", () => {
  test("crimes in Los Angeles are timed by when they occurred, and 31 at 0,0 are left out", async () => {
    const { rowsRead, rowsUsed, period, inputs } = await summaryOf("la_crime.csv");
    expect([rowsRead, rowsUsed]).toEqual([12_954, 12_923]);
    expect(Object.values(inputs[0].columns)).toEqual(expect.arrayContaining(["DATE OCC", "TIME OCC"]));
    expect(period).toEqual({ first: "2020-03-15T00:00:00", last: "2021-07-31T00:00:00" });
  });

  test("fatal crashes, in bzip2 with the time in five columns, are used if they are on the Earth", async () => {
    const { rowsRead, rowsUsed, skipped, period } = await summaryOf("fars_2013.csv.bz2");
    expect([rowsRead, rowsUsed, skipped]).toEqual([30_202, 29_847, { missingLocation: 355 }]);
    expect(period).toEqual({ first: "2013-01-01T00:00:00", last: "2013-12-31T00:00:00" });
  });

  test("205 of those crashes have hour 99, and so no time in steps of an hour", async () => {
    const { rowsUsed } = await summaryOf("fars_2013.csv.bz2", { step: "1h", bbox: EARTH, cell: 1 });
    expect(rowsUsed).toBe(29_847 - 205);
  });

  test("casualties in Leeds need --crs, and the message suggests the national grid", async () => {
    await expect(summaryOf("leeds_accidents.csv")).rejects.toThrow(/Easting.*Northing.*EPSG:27700/s);
    const { rowsRead, rowsUsed, area, period, inputs } = await summaryOf("leeds_accidents.csv", { crs: "EPSG:27700" });
    expect([rowsRead, rowsUsed]).toEqual([1_907, 1_907]);
    expect(inputs[0].crs).toBe("EPSG:27700");
    expect(area).toEqual([-1.78, 53.7, -1.31, 53.95]);
    expect(period).toEqual({ first: "2019-01-01T00:00:00", last: "2019-12-31T00:00:00" });
  });

  test("earthquakes in GeoJSON are timed by when they struck", async () => {
    const { rowsRead, rowsUsed, period } = await summaryOf("usgs_earthquakes.geojson");
    expect([rowsRead, rowsUsed]).toEqual([1_707, 1_707]);
    expect(period).toEqual({ first: "2018-01-31T00:00:00", last: "2018-02-07T00:00:00" });
  });

  test("police precincts in a GeoPackage hold the pick-ups that GeoPandas puts in them", async () => {
    const { rows } = await zones(realFile(PICKUPS), { zones: realFile("field/nyc_precincts.gpkg") });
    const counts = rows.map(({ count }) => count);
    expect(counts).toHaveLength(77);
    expect([...counts.slice(0, 3), sum(counts)]).toEqual([64_717, 58_569, 47_885, 551_259]);
  });

  test("the taxi zones, a zipped shapefile in feet, give the GeoJSON's counts within 1%", async () => {
    // The shapefile gives zone 57 the LocationID 56, and zones 104 and 105 that of 103. The GeoJSON does not.
    const countIn = async (name: string) =>
      (await zones(realFile(PICKUPS), { zones: realFile(name), zoneId: "OBJECTID" })).rows;
    const [zipped, plain] = [await countIn("tlc/taxi_zones.zip"), await countIn("tlc/taxi_zones.geojson")];
    expect([zipped.length, plain.length]).toEqual([263, 263]);
    for (const { zone, name, count } of plain) {
      const found = zipped.find((row) => row.zone === zone);
      expect(found?.name).toBe(name);
      expect(Math.abs(Number(found?.count) - count), `zone ${zone}`).toBeLessThanOrEqual(count / 100);
    }
  });
});
