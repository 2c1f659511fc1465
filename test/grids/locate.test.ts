/** The libraries define an event's place. The quick ways must give the same, on edges and corners too. */
import { cellToBoundary, cellToLatLng, getHexagonEdgeLengthAvg, getPentagons, latLngToCell } from "h3-js";
import proj4 from "proj4";
import { expect, test } from "vitest";
import { equalAreaAround, findCrs, projectionOf } from "../../lib/crs/projection.ts";
import { shiftAt, shiftsOf } from "../../lib/crs/shifts.ts";
import type { Batch } from "../../lib/events/batch.ts";
import { type Locator, NO_LOCATION, OUTSIDE } from "../../lib/grids/grid.ts";
import { HexagonFinder } from "../../lib/grids/h3/locate.ts";
import { Numbering } from "../../lib/grids/h3/numbering.ts";
import { SquareFinder } from "../../lib/grids/metres/locate.ts";
import type { Box } from "../../lib/options/quantities.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { around, type Located } from "../support/events.ts";
import { FUZZ } from "../support/text-scan.ts";

function locate(locator: Locator, points: Located[]) {
  const [lon, lat] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis] as number));
  const [xs, ys] = [lon, lat].map(({ length }) => new Int32Array(length));
  locator({ length: points.length, lon, lat } as Batch, xs, ys);
  return points.map((_, row) => [xs[row], ys[row]] as [number, number]);
}

const pentagon = cellToLatLng(getPentagons(0)[3]).reverse();
/** Between two pentagons runs an edge of the icosahedron, where hexagons are bent. */
const faceEdge = cellToBoundary(getPentagons(1)[3]).map(([lat, lon]) => [lon, lat])[1];
const SPOTS = [[-73.98, 40.75], [180, -17], [30, 90], [0, -90], [0.001, 0], pentagon, faceEdge];

test.each(indexes(16))("hexagons of resolution %i", (resolution) => {
  const numbering = new Numbering(resolution);
  const metres = Math.min(40_000, getHexagonEdgeLengthAvg(resolution, "m"));
  for (const spot of SPOTS) {
    const corners = cellToBoundary(latLngToCell(spot[1], spot[0], resolution)).map(([lat, lon]): Located => [lon, lat]);
    const points = [
      ...around(spot, { count: 2000 * FUZZ, metres }),
      ...corners
        .slice(0, 3)
        .flatMap((corner) => [
          ...around(corner as number[], { count: 200, metres: metres / 20 }),
          ...around(corner as number[], { count: 50, metres: 0.01 }),
        ]),
      ...corners,
    ];
    const finder = new HexagonFinder({ resolution, numbering, longitudes: [-180, 180] });
    const indexes = points.map(([lon, lat]) => latLngToCell(lat, lon, resolution));
    // The second time, the raster has what the first taught it.
    for (const places of [locate(finder.locate, points), locate(finder.locate, points)]) {
      expect(points.filter((_, row) => numbering.indexOf(...places[row]) !== indexes[row])).toEqual([]);
    }
  }
});

test("hexagons keep the events on a box's border, and none beyond it or at 0,0", () => {
  const bbox: Box = [-0.0101, -0.0053, 0.0078125, 0.0099];
  const finder = new HexagonFinder({ resolution: 8, numbering: new Numbering(8), longitudes: [-360, 360], bbox });
  const points = around([0, 0], { count: 20_000, metres: 1000 }).flatMap(([lon, lat]): Located[] => [
    [lon, lat],
    [bbox[2], lat],
    [lon, bbox[1]],
    [0, 0],
  ]);
  const expected = points.map(([lon, lat]) => {
    if (lon === 0 && lat === 0) return NO_LOCATION;
    return lon >= bbox[0] && lat >= bbox[1] && lon <= bbox[2] && lat <= bbox[3] ? 0 : OUTSIDE;
  });
  for (const places of [locate(finder.locate, points), locate(finder.locate, points)]) {
    expect(places.map(([x]) => Math.min(0, x))).toEqual(expected);
  }
});

test.each([0, 3, 8, 11, 15])("hexagons of resolution %i are numbered in the order of their indexes", (resolution) => {
  const numbering = new Numbering(resolution);
  const sorted = around([0, 0], { count: 500, metres: 9e6 })
    .map(([lon, lat]) => latLngToCell(lat, lon, resolution))
    .sort();
  const places = sorted.map((index) => numbering.placeOf(index)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  expect(places.map((place) => numbering.indexOf(...place))).toEqual(sorted);
});

test.each([
  ["EPSG:32618", [-73.98, 40.75], 1],
  ["EPSG:2263", [-73.98, 40.75], 1200 / 3937],
  ["EPSG:27700", [-1.55, 53.8], 1],
  ["EPSG:3857", [180, -17], 1],
  ["EPSG:3413", [30, 90], 1],
  [equalAreaAround([180, -17]).name, [180, -17], 1],
  [equalAreaAround([0, -90]).name, [0, -90], 1],
])("squares in %s", (name, spot, unit) => {
  const { crs } = findCrs(name);
  const { forward, inverse } = proj4(
    crs.definition.replace(/\+datum=EPSG:\d+/, `+towgs84=${shiftAt(shiftsOf(crs), spot[0], spot[1])?.towgs84}`),
  );
  for (const side of [1, 250, 10_000]) {
    const cellOf = ([lon, lat]: Located) => forward([lon, lat]).map((each) => Math.floor((each * unit) / side) + 0);
    const drawn = around(spot, { count: 5000 * FUZZ, metres: 1500 });
    const corners = drawn
      .slice(0, 500)
      .map((point) => inverse(cellOf(point).map((cells) => (cells * side) / unit)) as Located);
    const points = [...drawn, ...corners];
    const finder = new SquareFinder(projectionOf(crs), side, [-360, 360]);
    for (const places of [locate(finder.locate, points), locate(finder.locate, points)]) {
      expect(points.filter((point, row) => String(cellOf(point)) !== String(places[row]))).toEqual([]);
    }
  }
});

test("the British grid is shifted to its own datum", () => {
  // The Ordnance Survey's test point TP09, in London.
  const [easting, northing] = projectionOf(findCrs("27700").crs).forward(-0.119_925_571_8, 51.489_365_646_1);
  expect(Math.hypot(easting - 530_624.974, northing - 178_388.464)).toBeLessThan(5);
});
