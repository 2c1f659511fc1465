import fc from "fast-check";
import { expect, test } from "vitest";
import { circleGeometry } from "../../lib/space/circle.ts";
import { measureIn } from "../../lib/space/distance.ts";
import { polygonContains } from "../support/polygons.ts";

const degrees = (most) => fc.integer({ min: -most * 1000, max: most * 1000 }).map((value) => value / 1000);
const place = fc.tuple(degrees(180), degrees(90));

/** By another road: the angle between two vectors. */
function metresBetween(...places) {
  const [[ax, ay, az], [bx, by, bz]] = places
    .map((each) => each.map((angle) => (angle * Math.PI) / 180))
    .map(([lon, lat]) => [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)]);
  const cross = Math.hypot(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx);
  return 6_371_008.8 * Math.atan2(cross, ax * bx + ay * by + az * bz);
}

test("a great-circle distance is symmetric, and right to a micrometre", () => {
  const measure = measureIn("m");
  const property = fc.property(place, place, (a, b) => {
    expect(measure(...a, ...b)).toBeCloseTo(metresBetween(a, b), 6);
    expect(measure(...a, ...b)).toBe(measure(...b, ...a));
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 2000,
    examples: [
      [
        [10, 20],
        [-170, -20],
      ],
    ],
  });
});

test("a degree of the equator is 111.195 km, or 69.093 mi", () => {
  expect(measureIn("km")(179.5, 0, -179.5, 0)).toBeCloseTo(111.195, 3);
  expect(measureIn("mi")(0, 0, 1, 0)).toBeCloseTo(69.093, 3);
});

test.each([
  ["a city", [-74, 40.7], 500],
  ["the antimeridian", [179, -20], 3000],
  ["one pole", [30, 70], 5000],
  ["both poles", [30, 10], 15_000],
  ["everything", [0, 0], 30_000],
])("the outline of a circle over %s encloses what is within it", (_, centre, amount) => {
  const { coordinates } = circleGeometry(centre, { amount, unit: "km" });
  const property = fc.property(place, ([lon, lat]) => {
    const share = metresBetween(centre, [lon, lat]) / 1000 / amount;
    fc.pre(Math.abs(share - 1) > 0.02);
    expect([-360, 0, 360].some((turn) => polygonContains(coordinates, [lon + turn, lat]))).toBe(share < 1);
  });
  fc.assert(property, { seed: 2, numRuns: 100, examples: [[centre]] });
});
