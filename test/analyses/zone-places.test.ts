import { expect, test } from "vitest";
import { expectClose } from "../support/close.ts";
import { dayOf, denseScores, eventsCsv } from "../support/dense.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();

/** Unit squares, which are neighbours just as cells are: a block of 8 × 5, and an island. */
const places = [
  ...Array.from({ length: 40 }, (_, at): [number, number] => [10 + Math.floor(at / 5), 20 + (at % 5)]),
  [30, 20] as [number, number],
];
const idOf = (x: number, y: number) => x * 100 + y;
const zones = write(
  "zones.geojson",
  JSON.stringify({
    type: "FeatureCollection",
    features: places.toReversed().map(([x, y]) => ({
      type: "Feature",
      properties: { LocationID: idOf(x, y), name: `Square ${x} ${y}` },
      geometry: {
        type: "Polygon",
        coordinates: [[0, 1, 3, 2, 0].map((corner) => [x + (corner & 1), y + (corner >> 1)])],
      },
    })),
  }),
);
const events = Array.from({ length: 400 }, (_, at) => {
  const [x, y] = places[(at * at + (at >> 3)) % (at % 3 ? 41 : 9)];
  return { x, y, t: ((at * at) % 11) % 4, weight: 1 };
});
const byPoint = write("points.csv", `${eventsCsv(events)}50,50,2015-01-01,1\n0,0,2015-01-01,1\n`);
const idRows = events.map(({ x, y, t }) => `${dayOf(t)},${idOf(x, y)}.0\n`).join("");
const byId = write("ids.csv", `pickup_datetime,PULocationID\n${idRows}2015-01-01,264\n`);

test.each([0, 1, 2])("zones are scored as a dense Gi* does, with radius %i", async (radius) => {
  const dense = denseScores(events, { places, steps: 4, radius, before: 1, after: 1 });
  const { rows, columns, summary } = await analyse(byPoint, {
    analysis: "hotspots",
    zones,
    radius,
    top: "all",
    reducers: 3,
  });
  expect(columns.join()).toBe("rank,zone,name,t,time,value,z,p,confidence");
  expect(summary).toMatchObject({ cells: 41 * 4, skipped: { outsideArea: 1, missingLocation: 1 } });
  expect(rows).toHaveLength(dense.n);
  for (const { x, y, t, value, z } of dense.cells) {
    const row = rows.find((each) => each[1] === idOf(x, y) && each[3] === t) ?? [];
    expect([row[2], row[5]]).toEqual([`Square ${x} ${y}`, value]);
    expectClose(row[6], z, "z");
  }
});

test.each(["hotspots", "trends"])("%s gives the same rows for ids as for points", async (analysis) => {
  const { rows, summary } = await analyse(byId, { analysis, zones });
  expect(rows).toEqual((await analyse(byPoint, { analysis, zones })).rows);
  expect(summary.skipped).toEqual({ unknownZone: 1 });
});

test("--bbox keeps the zones that meet it", async () => {
  const { summary } = await analyse(byId, { analysis: "hotspots", zones, bbox: "9,19,12.5,26" });
  expect(summary).toMatchObject({ places: 15, rowsUsed: events.filter(({ x }) => x <= 12).length });
  await expect(analyse(byId, { analysis: "hotspots", zones, bbox: "nyc" })).rejects.toThrow("No zone lies in --bbox");
});

test("ids that match no zone name the flags and the candidates", async () => {
  await expect(analyse(byId, { analysis: "hotspots", zones, zoneId: "name" })).rejects.toThrow(
    /--zone-id.*LocationID.*--zone-column/,
  );
});
