/** Which places exist and which are neighbours, beside Gi* worked out cell by cell. */
import { cellToLatLng, gridDisk, latLngToCell } from "h3-js";
import proj4 from "proj4";
import { describe, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { around, countKeys, csvOf, keyed, START, textbookZ } from "../support/events.ts";
import { collection, feature, polygonContains, square } from "../support/polygons.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const STEPS = 4;
const events = around([10.03, 50.03], { count: 2500, metres: 1500, days: STEPS });
const file = write("events.csv", csvOf(events));

/** Land with a lake, a sliver and an island. */
const POLYGONS = [
  [
    [
      [10.0001, 50.0001],
      [10.0603, 50.0102],
      [10.0451, 50.0707],
      [10.0001, 50.0001],
    ],
    square(10.0301, 50.0201, 0.012),
  ],
  [square(9.9801, 50.0501, 0.015)],
  [
    [
      [9.99, 50.0101],
      [9.9913, 50.0101],
      [10.0102, 50.0403],
      [9.99, 50.0101],
    ],
  ],
];
const mask = write("mask.geojson", collection(POLYGONS.map((rings) => feature(rings))));
const isMasked = (point: number[]) => POLYGONS.some((rings) => polygonContains(rings, point));

function squares(size: number, forward = (point: number[]) => point, inverse = forward) {
  const disk = (place: string, radius: number) => {
    const [x, y] = place.split(",").map(Number);
    const offsets = indexes(2 * radius + 1).map((at) => at - radius);
    return offsets.flatMap((i) => offsets.map((j) => `${x + i},${y + j}`));
  };
  return {
    disk,
    placeOf: (point: number[]) => String(forward(point).map((each) => Math.floor(each / size))),
    centreOf: (place: string) => inverse(place.split(",").map((each) => (Number(each) + 0.5) * size)),
  };
}

const utm = proj4("+proj=utm +zone=32 +datum=WGS84");
const GRIDS = [
  { settings: { cell: 0.003 }, ...squares(0.003) },
  { settings: { cell: "300m", gridCrs: "EPSG:32632" }, ...squares(300, utm.forward, utm.inverse) },
  {
    settings: { cell: "h3:9" },
    disk: gridDisk,
    placeOf: ([lon, lat]: number[]) => latLngToCell(lat, lon, 9),
    centreOf: (place: string) => cellToLatLng(place).reverse(),
  },
];

const placeIn = (row: Record<string, never>) => row.h3 ?? `${row.x},${row.y}`;

describe.each(GRIDS)("--cell $settings.cell", ({ settings, disk, placeOf, centreOf }) => {
  const places = events.map(([lon, lat]) => placeOf([lon, lat]));
  const keys = events.map(([, , time = 0], at) => `${places[at]} ${Math.floor((time - START) / 86_400_000)}`);
  const inMask = disk(placeOf([10.03, 50.03]), 32).filter((place) => isMasked(centreOf(place)));

  async function expectTextbook(existing: string[], more: Record<string, unknown>) {
    const radius = Number(more.radius ?? 1);
    const values = countKeys(
      keys,
      existing.flatMap((place) => indexes(STEPS).map((t) => `${place} ${t}`)),
      true,
    );
    const z = textbookZ(values, (key) => {
      const [place, t] = key.split(" ");
      return disk(place, radius).flatMap((each) => [-1, 0, 1].map((by) => `${each} ${Number(t) + by}`));
    });
    const { rows, summary } = await keyed(file, { ...settings, top: "all", ...more });
    expect(rows).toHaveLength(values.size);
    expect(summary.rowsUsed).toBe([...values.values()].reduce((a, b) => a + b));
    const wrong = rows.filter(
      (row) =>
        row.value !== values.get(`${placeIn(row)} ${row.t}`) ||
        !(Math.abs(row.z - z(`${placeIn(row)} ${row.t}`)) < 1e-9),
    );
    expect(wrong).toEqual([]);
    return { rows, summary };
  }

  test.each([{}, { radius: 0 }, { radius: 3, reducers: 5, splitSize: 20_000 }])(
    "a mask leaves the places whose centre is in it, with %j",
    async (more) => {
      const { rows, summary } = await expectTextbook(inMask, { mask, ...more });
      expect(summary.skipped).toEqual({ outsideArea: events.length - summary.rowsUsed });
      // Places with no event near them are counted and never visited, and must rank and be judged all the same.
      const cold = await keyed(file, { ...settings, mask, ...more, cold: true, top: 30 });
      const coldest = rows.toSorted((a, b) => a.z - b.z).slice(0, 30);
      expect(cold.rows.map(({ z, confidence }) => [z, confidence])).toEqual(
        coldest.map(({ z, confidence }) => [z, confidence]),
      );
    },
  );

  test("only occupied places", () =>
    expectTextbook([...new Set(places)], { studyArea: "occupied", radius: 2, reducers: 3 }));

  test("trends has a row for each place", async () => {
    const placesOf = async (more: object) =>
      (await keyed(file, { ...settings, analysis: "trends", mask, ...more })).rows.map(placeIn).sort();
    expect(await placesOf({ studyArea: "box" })).toEqual(inMask.toSorted());
    expect(await placesOf({})).toEqual(inMask.filter((place) => places.includes(place)).sort());
  });

  test.each([
    [square(50, 10, 0.06), /None of the 2,500 events.*mask spans 50,10,50.06,10.06.*look swapped/],
    [square(11, 50, 0.06), /None of the 2,500 events.*covers the events/],
    [square(10.030_01, 50.030_01, 0.000_01), /No cell of --cell.*has its centre in the mask.*smaller --cell/],
  ])("a mask that misses says so (%#)", (ring, message) => {
    const missing = write(`missing ${ring[0]}.geojson`, collection([feature([ring])]));
    return expect(keyed(file, { ...settings, mask: missing })).rejects.toThrow(message);
  });
});

test("a busy town amid a wide scatter is counted in the library's hexagons", async () => {
  const mixed = around([10, 50], { count: 30_000, metres: 1000 }).flatMap((event, seed) => [
    event,
    ...around([10, 50], { count: 1, metres: 80_000, seed }),
  ]);
  const settings = { cell: "h3:8", step: "all", top: "all", radius: 0 };
  const { rows } = await keyed(write("mixed.csv", csvOf(mixed)), settings);
  const counts = countKeys(mixed.map(([lon, lat]) => latLngToCell(lat, lon, 8)));
  expect(rows.length).toBe(counts.size);
  expect(rows.filter(({ h3, value }) => counts.get(h3) !== value)).toEqual([]);
});

test("hexagons exist only where occupied, and --bbox keeps the events on its border", async () => {
  const [lon, lat] = events[0];
  const inside = events.filter(([x, y]) => x >= lon && y <= lat);
  const { summary, rows } = await keyed(file, { cell: "h3:9", bbox: [lon, 49, 11, lat], step: "all", top: "all" });
  expect(summary.rowsUsed).toBe(inside.length);
  expect(rows.map(({ h3 }) => h3).sort()).toEqual([...new Set(inside.map(([x, y]) => latLngToCell(y, x, 9)))].sort());
  expect(Object.keys(rows[0]).join()).toBe("rank,h3,t,lon,lat,time,value,z,p,confidence");
  expect(summary.settings).toMatchObject({ studyArea: "occupied" });
});

test.each([0.01, "1km", "h3:7"])(
  "a mask in two parts across the antimeridian is one area with --cell %s",
  async (cell) => {
    const islands = write(
      "islands.geojson",
      collection([square(179.9, -17, 0.1), square(-180, -17, 0.1)].map((ring) => feature([ring]))),
    );
    const fiji = write("fiji.csv", csvOf(around([180, -16.95], { count: 500, metres: 800 })));
    const { summary } = await keyed(fiji, { cell, mask: islands, step: "all" });
    expect(summary.rowsUsed).toBe(500);
    // They cover 236 km².
    expect(Math.abs(Number(summary.places) / { 0.01: 200, "1km": 236, "h3:7": 46 }[cell] - 1)).toBeLessThan(0.2);
  },
);

test("a mask keeps the zones whose centre is in it", async () => {
  const strips = indexes(8).map((id) => feature([square(9.99 + id / 100, 50.03, 0.01)], { id }));
  const { rows } = await keyed(file, { analysis: "trends", zones: write("zones.geojson", collection(strips)), mask });
  expect(rows.map(({ zone }) => zone)).toEqual(indexes(8).filter((id) => isMasked([9.995 + id / 100, 50.035])));
});

test.each([
  ["nothing.geojson", /There is no mask.*--mask/],
  [write("projected.geojson", collection([feature([square(500_000, 5e6, 9000)])])), /is projected.*--crs/],
])("the mask %s is refused", (name, message) => expect(keyed(file, { mask: name })).rejects.toThrow(message));

test("a cell of 250 with no unit gets a warning, unless the events span the globe", async () => {
  const warningsOf = async (input: string, cell: number) => (await keyed(input, { cell })).summary.warnings.join();
  expect(await warningsOf(file, 250)).toContain("For metres, write --cell 250m.");
  const world = write("world.csv", csvOf(around([0, 0], { count: 500, metres: 5e6 })));
  expect(await warningsOf(world, 25)).not.toContain("For metres");
});
