import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ZoneFinder } from "../../../lib/space/zones/finder.ts";
import { readGeoJson } from "../../../lib/space/zones/geojson.ts";
import { packZones, unpackZones } from "../../../lib/space/zones/pack.ts";
import { Part } from "../../../lib/space/zones/part.ts";
import { indexes } from "../../../lib/util/numbers.ts";
import { scatter } from "../../support/points.ts";
import { anyPolygon, feature, polygonContains, square } from "../../support/polygons.ts";

/** As a task gets it. */
function finderOf(polygons) {
  const file = readGeoJson(
    polygons.map((rings) => feature(rings)),
    "zones",
    {},
  );
  return new ZoneFinder(unpackZones(packZones(file)).zones, { indexed: true });
}

function zonesAt(finder, point) {
  return Array.from(finder.found.subarray(0, finder.all(...point)));
}

function countsAt(finder, [x, y], zones) {
  const counts = new Float64Array(zones);
  finder.count({ lon: Float64Array.of(x), lat: Float64Array.of(y), length: 1 }, counts);
  return [...counts];
}

test.each([
  ["whole numbers", (step) => step],
  ["city blocks", (step) => -73.9 + step / 1000],
  ["a few bits", (step) => 40.7 + step * 1e-14],
])("points on and beside edges are placed exactly among %s, however finely the grid gets cut", (_, scale) => {
  const polygons = fc.array(anyPolygon(fc.integer({ min: -4, max: 4 }).map(scale)), { minLength: 1, maxLength: 3 });
  const property = fc.property(polygons, (zones) => {
    const finder = finderOf(zones);
    const points = zones[0][0].slice(1).flatMap(([bx, by], at) => {
      const [ax, ay] = zones[0][0][at];
      return [0, 1 / 3, 1 / 2].flatMap((along) =>
        [0, 1e-14, -1e-9, 1e-5].map((aside) => [ax + (bx - ax) * along + aside, ay + (by - ay) * along]),
      );
    });
    const expected = points.map((point) => indexes(zones.length).filter((at) => polygonContains(zones[at], point)));
    expect(points.map((point) => zonesAt(finder, point))).toEqual(expected);
    for (const point of points) for (let again = 0; again < 300; again++) finder.all(...point);
    expect(points.map((point) => zonesAt(finder, point))).toEqual(expected);
    expect(points.map((point) => countsAt(finder, point, zones.length))).toEqual(
      expected.map((found) => zones.map((_, zone) => Number(found.includes(zone)))),
    );
    expect(points.map((point) => finder.first(...point))).toEqual(expected.map(([first = -1]) => first));
  });
  fc.assert(property, { seed: 13, numRuns: 40 });
});

test("a hole is outside, but its border is inside", () => {
  const finder = finderOf([[square(0, 0, 6), square(2, 2, 2)]]);
  const points = [
    [1, 1],
    [3, 3],
    [2, 3],
    [4, 4],
    [6, 6],
    [7, 3],
  ];
  expect(points.map((point) => finder.first(...point))).toEqual([0, -1, 0, 0, 0, -1]);
});

test("most points need no polygon test", () => {
  const ring = indexes(201).map((at) => [Math.cos((at * Math.PI) / 100), Math.sin((at * Math.PI) / 100)]);
  const finder = finderOf([[ring]]);
  finder.first(0, 0);
  const contains = vi.spyOn(Part.prototype, "contains");
  const inside = scatter(20_000).filter((point) => finder.first(...point) === 0);
  expect(inside.length / 20_000).toBeCloseTo(Math.PI / 4, 2);
  expect(contains.mock.calls.length).toBeLessThan(20_000 / 20);
  contains.mockRestore();
});
