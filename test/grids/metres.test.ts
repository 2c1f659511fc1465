import { describe, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { around, csvOf, keyed, type Located } from "../support/events.ts";
import { advisedFlags } from "../support/faults.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const fileOf = (name: string, events: Located[]) => write(`${name}.csv`, csvOf(events));
const town = (spot: number[]) => [
  ...around(spot, { count: 1500, metres: 1500 }),
  ...around(spot, { count: 400, metres: 80, seed: 2 }),
];

/** On the WGS 84 ellipsoid, by the authalic latitude. */
function squareMetres(ring: number[][]) {
  const [radius, e] = [6_378_137, Math.sqrt(0.006_694_379_990_14)];
  const height = (lat: number) => {
    const sine = Math.sin((lat * Math.PI) / 180);
    return ((1 - e * e) / 2) * (sine / (1 - (e * sine) ** 2) + Math.atanh(e * sine) / e);
  };
  const strips = ring
    .slice(1)
    .map(
      ([lon, lat], at) =>
        ((ring[at][0] - lon) * Math.PI * (height(lat) + height(ring[at][1]) - 2 * height(ring[0][1]))) / 360,
    );
  return radius ** 2 * strips.reduce((a, b) => a + b);
}

describe.each([
  ["Quito", [-78.47, -0.18]],
  ["Tromsø", [18.96, 69.65]],
  ["Fiji", [179.9995, -16.8]],
])("in %s", (name, spot) => {
  const file = fileOf(name, town(spot));

  test("a cell of 250 m has 62,500 m², and its outline stays within ±180°", async () => {
    const { stdout } = await gistar([
      "hotspots",
      file,
      "--cell",
      "250m",
      "--step",
      "all",
      "--top",
      "400",
      "--format",
      "geojson",
    ]);
    const { features } = JSON.parse(stdout);
    expect(features).toHaveLength(400);
    for (const {
      geometry: { type, coordinates },
    } of features) {
      const rings = type === "Polygon" ? coordinates : coordinates.flat();
      expect(Math.abs(rings.map(squareMetres).reduce((a: number, b: number) => a + b) / 62_500 - 1)).toBeLessThan(1e-4);
      expect(rings.flat().every(([lon]: number[]) => Math.abs(lon) <= 180)).toBe(true);
    }
  });

  test("summary.grid gives the same cells again", async () => {
    const first = await keyed(file, { cell: "250m" });
    expect(first.summary.grid).toContain(`+lat_0=${Math.round(spot[1]) + 0} +lon_0=${Math.round(spot[0])} `);
    expect((await keyed(file, { cell: "0.25km", gridCrs: first.summary.grid })).rows).toEqual(first.rows);
  });
});

describe.each([
  ["the antimeridian", [180, -16.8]],
  ["the north pole", [0, 90]],
])("a cluster across %s", (name, spot) => {
  const events = town(spot);
  const file = fileOf(name, events);

  test.each(["250m", "h3:9"])("is one cluster with --cell %s", async (cell) => {
    const { rows, summary } = await keyed(file, { cell, step: "all", top: "all" });
    expect(summary.rowsUsed).toBe(events.length);
    expect(summary.places).toBeLessThan(3000);
    // The best neighbourhood holds the crowd from both sides.
    const size = cell === "250m" ? 9 : 7;
    const { cells = 0, mean = 0, stdDev = 0 } = summary;
    expect(mean * size + rows[0].z * stdDev * Math.sqrt((cells * size - size ** 2) / (cells - 1))).toBeGreaterThan(400);
    const hottest = rows.slice(0, 4).map(({ lon }) => Math.sign(lon));
    expect(new Set(hottest).size).toBe(2);
  });
});

test.each(["250m", "h3:9"])(
  "with --cell %s, longitudes from 0 to 360 and a --bbox past 180° find the same events",
  async (cell) => {
    const events = town([180, -16.8]);
    const values = async (file: string, more = {}) =>
      (await keyed(file, { cell, step: "all", top: 5, ...more })).rows.map(({ lon, lat, value }) => [lon, lat, value]);
    const usual = fileOf("usual", events);
    const expected = await values(usual);
    expect(
      await values(
        fileOf(
          "turned",
          events.map(([lon, lat, time]) => [(lon + 360) % 360, lat, time]),
        ),
      ),
    ).toEqual(expected);
    expect(await values(usual, { bbox: "179.9,-16.9,180.1,-16.7" })).toEqual(expected);
  },
);

test("the centre is that of all the events, in whatever order they come", async () => {
  const events = [
    ...around([2.3, 48.9], { count: 6000, metres: 9000 }),
    ...around([13.4, 52.5], { count: 7000, metres: 9000 }),
  ];
  const [forwards, backwards] = await Promise.all(
    [events, events.toReversed()].map((each, at) =>
      keyed(fileOf(`order${at}`, each), { cell: "5km", splitSize: 90_000 + at }),
    ),
  );
  expect(forwards.summary.grid).toContain("+lat_0=51 +lon_0=8 ");
  expect(backwards.rows).toEqual(forwards.rows);
});

describe("around New York", () => {
  const events = town([-73.98, 40.75]);
  const file = fileOf("new york", events);

  test.each([
    ["1mi", "5280ft"],
    ["1KM", "1000 m"],
  ])("--cell %s is --cell %s", async (one, other) => {
    expect((await keyed(file, { cell: one })).rows).toEqual((await keyed(file, { cell: other })).rows);
  });

  test("--bbox keeps the cells that reach into it, whole", async () => {
    const [west, south, east, north] = [-73.99, 40.74, -73.97, 40.76];
    const { rows, summary } = await keyed(file, {
      cell: "250m",
      gridCrs: "EPSG:5070",
      bbox: [west, south, east, north],
      step: "all",
      top: "all",
    });
    const within = (by: number) =>
      events.filter(([lon, lat]) => lon >= west - by && lon <= east + by && lat >= south - by && lat <= north + by)
        .length;
    expect(summary.rowsUsed).toBeGreaterThanOrEqual(within(0));
    expect(summary.rowsUsed).toBeLessThan(within(0.005));
    expect(
      rows.every(
        ({ lon, lat }) => lon > west - 0.0022 && lon < east + 0.0022 && lat > south - 0.0017 && lat < north + 0.0017,
      ),
    ).toBe(true);
  });

  test("the flags that a warning about strays gives do keep them", async () => {
    const strayed = fileOf("strayed", [...events, ...indexes(2).map((): Located => [-73.2, 41.1])]);
    const { summary } = await keyed(strayed, { cell: "250m" });
    expect(summary.skipped).toEqual({ stray: 2 });
    const [, bbox] = advisedFlags(summary.warnings[0], "pass");
    expect((await keyed(strayed, { cell: "250m", bbox })).summary.skipped).toEqual({});
  });

  test.each([
    [{ gridCrs: "EPSG:3857" }, /covers 57 % of the area/],
    [{ gridCrs: "EPSG:32618" }, /^$/],
  ])("%j warns as %s", async (settings, warning) => {
    expect((await keyed(file, { cell: "250m", ...settings })).summary.warnings.join()).toMatch(warning);
  });

  test("rounded coordinates draw a warning", async () => {
    const rounded = fileOf(
      "rounded",
      events.map(([lon, lat, time]) => [Number(lon.toFixed(2)), Number(lat.toFixed(2)), time]),
    );
    expect((await keyed(rounded, { cell: "250m" })).summary.warnings.join()).toMatch(/rounded.*--cell auto/);
  });

  test.each([
    [{ cell: "250m", gridCrs: "EPSG:99999" }, /EPSG:99999 is not a system that gistar knows.*EPSG:32618/],
    [{ cell: "auto", gridCrs: "EPSG:4326" }, /not projected/],
    [{ cell: "250m", gridCrs: "+proj=nonsense" }, /not a projection/],
    [{ gridCrs: "EPSG:32618" }, /is for cells in metres.*--cell 250m/],
    [{ cell: "250yd" }, /--cell cannot be.*m, km, ft, mi/],
    [{ cell: "0m" }, /--cell cannot be/],
    [{ cell: "h3:16" }, /h3:0 to h3:15/],
    [{ cell: "h3:8", zones: "zones.geojson" }, /both say what the places are.*--mask/],
  ])("%j is refused", (settings, message) => expect(keyed(file, settings)).rejects.toThrow(message));
});

test("a stray is told by its distance, and the advice keeps it", async () => {
  const file = write("stray.csv", csvOf([...around([10, 50], { count: 1000, metres: 300 }), [10, 50.9]]));
  const [warning] = (await keyed(file, { cell: "500m" })).summary.warnings;
  expect(warning).toMatch(/^Skipped 1 stray event far from the rest, out to about (99|100) km beyond the area/);
  const bbox = /--bbox (\S+)\.$/.exec(warning)?.[1];
  expect((await keyed(file, { cell: "500m", bbox })).summary.rowsUsed).toBe(1001);
});
