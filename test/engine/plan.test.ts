import { expect, test } from "vitest";
import { cutIntoSlots } from "../../lib/engine/split.ts";
import { fileStore } from "../../lib/store/files.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const trips = write("trips.csv", "start_lon,start_lat,end_lon,end_lat\n1,1,5,5\n2,2,5,5\n5,5,9,9\n");
const stations = write("stations.csv", "name,lon,lat\nNorth,5,5\n");

test.each([
  [{ with: stations }, 1],
  [{ with: stations, event: "dropoff" }, 2],
  [{ with: stations, lon: "end_lon", lat: "end_lat" }, 2],
  [{ with: trips, event: "dropoff" }, 5],
  [{ with: trips, withLon: "end_lon", withLat: 4 }, 2],
])("a join's other side is read with the flags that fit it (%#)", async (given, count) => {
  const { summary } = await analyse(trips, { analysis: "distance-join", within: 0, count: true, ...given });
  expect(summary.count).toBe(count);
});

test("a run that finds no event still gives the warnings about its inputs", async () => {
  const files = [write("far.csv", "lon,lat,time\n2.3,48.8,2020-01-01\n"), write("lost.csv", "")];
  await expect(analyse(files, { analysis: "hotspots", bbox: "nyc" })).rejects.toThrow(
    /No event.*\nWarning: .*lost\.csv/,
  );
});

test("ranges taper for threads, and still tile each table", async () => {
  const layout = { format: "text", container: { kind: "plain" }, encoding: "utf-8", separator: ",", dataStart: 0 };
  const tables = [6400, 20, 20, 3000].map((size) => ({ side: 0, layout, names: [], object: { location: "", size } }));
  const slots = await cutIntoSlots(fileStore, tables, { splitSize: 2400, threads: 2 });
  const parts = slots.flatMap((slot) => slot.parts);
  for (const [index, { object }] of tables.entries()) {
    const own = parts.filter(({ table }) => table === index).map(({ piece }) => piece);
    expect([0, ...own.map(({ end }) => end)]).toEqual([...own.map(({ start }) => start), object.size]);
    expect(own.map(({ exact }) => exact)).toEqual(own.map((_, at) => at === 0));
  }
  const lengths = parts.map(({ piece }) => piece.end - piece.start);
  expect([lengths[0], lengths.at(-1), slots.length]).toEqual([2400, 300, parts.length - 1]);
});
