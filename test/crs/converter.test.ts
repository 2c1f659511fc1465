/** proj4 defines a row's place. The fits must give it to a millimetre, whatever was converted before. */
import { expect, test } from "vitest";
import { Converter } from "../../lib/crs/converter.ts";
import { toDegrees } from "../../lib/crs/to-degrees.ts";
import { crsOf, metresBetween, pointsAround } from "./support.ts";

function converted(converter: Converter, points: number[][]) {
  const [xs, ys] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const lost: number[] = [];
  converter.convert({ xs, ys, length: points.length }, lost);
  for (const row of lost) xs[row] = ys[row] = Number.NaN;
  return { places: points.map((_, row) => [xs[row], ys[row]]) };
}

test.each([
  ["a city in feet", 2263, [-73.9, 40.7], 5e4],
  ["a country on its own datum", 27700, [-2, 54], 1e6],
  ["a continent", 3035, [15, 52], 5e6],
  ["the world and beyond", 3857, [1, 1], 4.2e7],
  ["the antimeridian", 3832, [180, -17], 3e5],
  ["a pole", 3413, [0, 89.99], 1e5],
  ["the edges of a datum's regions", 23030, [-2, 43], 6e5],
  ["axes that point south and west", 2065, [15, 50], 4e5],
  ["degrees on another datum", 4230, [5, 50], 1.5e6],
])("%s", (_, code, spot, metres) => {
  const points = pointsAround(code, spot, { metres, count: 3000 });
  const exact = toDegrees(crsOf(code));
  const { places } = converted(new Converter(crsOf(code)), points);
  const isOff = (point: [number, number], row: number) =>
    Number.isNaN(exact(...point)[0])
      ? !Number.isNaN(places[row][0])
      : !(metresBetween(places[row], exact(...point)) < 0.001);
  expect(points.filter(isOff)).toEqual([]);
  expect(places.filter(([lon]) => Math.abs(lon) <= 180).length).toBeGreaterThan(2500);
  expect(converted(new Converter(crsOf(code)), points.toReversed()).places.reverse()).toEqual(places);
});

test("placeholders become missing, also in a tile that has been fitted", () => {
  const unknown = [
    [0, 0],
    [-1, -1],
    [-9999, -9999],
    [999_999, 9_999_999],
    [99_999.99, 99_999.99],
    [0, 5_459_000],
    [-999, 5_459_000],
  ];
  const near = unknown.map(([x, y]) => [x + 2.5, y + 2.5]);
  const converter = new Converter(crsOf(26910));
  converted(converter, near);
  const { places } = converted(converter, [...near, ...unknown]);
  expect(places.map(([lon]) => Number.isNaN(lon))).toEqual([...near.map(() => false), ...unknown.map(() => true)]);
});

test("one round coordinate is a place", () => {
  const { places } = converted(new Converter(crsOf(2263)), [[999_999, 220_000]]);
  expect(places).toEqual([[expect.closeTo(-73.94, 2), expect.closeTo(40.77, 2)]]);
  expect(converted(new Converter(crsOf(3857)), [[0, 6_710_000]]).places[0][1]).toBeCloseTo(51.5, 1);
});
