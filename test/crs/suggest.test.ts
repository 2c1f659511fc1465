import { expect, test } from "vitest";
import { nearestTown, townsAround } from "../../lib/towns.ts";
import { lines, refusal } from "../input/detect/read.ts";
import { scratchFolder } from "../support/run.ts";
import { pointsAround } from "./support.ts";

const { write } = scratchFolder();

async function suggested(header: string, points: number[][], { name = "events.csv", more = "" } = {}) {
  const rows = points.map((point) => `2020-01-01 10:00,${point.map((value) => value.toFixed(1))}${more}`);
  return (await refusal(write(name, lines(`time,${header}`, rows)))).split("\n").slice(1);
}

test.each([
  [25830, "coordenada_x_utm,coordenada_y_utm", [-3.7, 40.42], "Madrid, ES"],
  [26910, "X,Y", [-123.11, 49.25], "Vancouver, CA"],
  [27700, "Grid Ref: Easting,Grid Ref: Northing", [-1.55, 53.8], "Leeds, GB"],
  [2263, "X_COORD_CD,Y_COORD_CD", [-73.94, 40.73], "New York City, US"],
  [3435, "X Coordinate,Y Coordinate", [-87.67, 41.85], "Chicago, US"],
  [2056, "x,y", [8.54, 47.38], "Zürich, CH"],
  [28992, "x,y", [4.9, 52.37], "Amsterdam, NL"],
  [2154, "x,y", [4.84, 45.76], "Lyon, FR"],
  [25832, "Ostwert,Nordwert", [9.99, 53.55], "Hamburg, DE"],
  [3857, "x,y", [151.2, -33.87], "Sydney, AU"],
])("EPSG:%i comes first for %s", async (code, header, spot, town) => {
  const found = await suggested(header, [[0, 0], ...pointsAround(code, spot)]);
  expect(found[0]).toMatch(new RegExp(`--crs EPSG:${code} \\(.*\\) puts the data in ${town}`));
  expect(found.length).toBeLessThanOrEqual(4);
});

test("a zone's twin on WGS 84 is named with it", async () => {
  const [first] = await suggested("x,y", pointsAround(32618, [-73.94, 40.73]));
  expect(first).toMatch(/EPSG:26918 .* in New York City, US, as does EPSG:32618$/);
});

test("where x is the northing, the flags say so", async () => {
  const points = pointsAround(2180, [21, 52.23]).map((point) => point.toReversed());
  expect((await suggested("x,y", points)).join()).toMatch(/--crs EPSG:2180 --lon y --lat x .* in Warsaw/);
});

test("a town's name in the file's, or in its text, or a code, tells zones apart", async () => {
  const points = pointsAround(25830, [-3.17, 40.63], { metres: 2000 });
  expect((await suggested("x,y", points, { name: "guadalajara.csv" }))[0]).toMatch(/25830/);
  expect((await suggested("x,y,town", points, { more: ",Guadalajara" }))[0]).toMatch(/25830/);
  expect((await suggested("x_32633,y_32633", points))[0]).toMatch(/32633/);
});

test("numbers that fit no system get no suggestion", async () => {
  expect(
    await suggested("x,y", [
      [4e11, 5e11],
      [4.1e11, 5.1e11],
    ]),
  ).toEqual([]);
});

test("the nearest town is found across the antimeridian, and from a pole", () => {
  expect(nearestTown(-1.5478, 53.7965)?.town).toMatchObject({ name: "Leeds", country: "GB", isDistrict: false });
  expect(nearestTown(-179.9, -16.4)?.town.name).toBe("Labasa");
  expect(nearestTown(0, 90)?.town.name).toBe("Longyearbyen");
  expect(nearestTown(-30, 0, 100)).toBeUndefined();
  expect(townsAround(2.35, 48.85, 5).map(({ town }) => town.name)).toContain("Paris");
});
