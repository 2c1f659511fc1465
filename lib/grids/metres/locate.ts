/**
 * The projection defines an event's cell, and takes several times as long as reading its row. So each busy tile has a
 * bilinear fit, and only an event that the fit puts close to a cell's edge is projected.
 */
import { isPlace, type Longitudes } from "../../space/earth.ts";
import type { Projection } from "../../space/projection.ts";
import { FARTHEST, type Locator, NO_LOCATION, OUTSIDE } from "../grid.ts";
import { TileTable } from "../tile-table.ts";

const PER_DEGREE = 64;
/** Where in a tile the fit is checked: a smooth projection strays from it furthest at these. */
const CHECKS = [
  [0.5, 0],
  [0, 0.5],
  [0.5, 0.5],
  [1, 0.5],
  [0.5, 1],
  [0.25, 0.75],
];
/** The margin is this many times the greatest error found, and this many metres more. */
const MARGIN = { times: 4, metres: 1e-3 };

export function metresLocator(projection: Projection, side: number, longitudes: Longitudes): Locator {
  const tiles = new TileTable({
    perDegree: PER_DEGREE,
    worthAfter: 10,
    describe: (...tile) => fitOf(projection, side, tile),
  });

  function locateExactly(lon: number, lat: number, row: number, xs: Int32Array, ys: Int32Array): void {
    const [easting, northing] = projection.forward(lon, lat);
    const [x, y] = [Math.floor(easting / side), Math.floor(northing / side)];
    const isShown = Math.abs(x) <= FARTHEST && Math.abs(y) <= FARTHEST;
    xs[row] = isShown ? x : OUTSIDE;
    ys[row] = isShown ? y : 0;
  }

  return ({ length, lon, lat }, xs, ys) => {
    for (let row = 0; row < length; row++) {
      if (!isPlace(lon[row], lat[row], longitudes)) {
        xs[row] = NO_LOCATION;
        continue;
      }
      const column = Math.floor(lon[row] * PER_DEGREE);
      const line = Math.floor(lat[row] * PER_DEGREE);
      const at = tiles.find(column, line);
      if (at >= 0) {
        const fit = tiles.data;
        const u = lon[row] * PER_DEGREE - column;
        const v = lat[row] * PER_DEGREE - line;
        const across = fit[at] + fit[at + 1] * u + (fit[at + 2] + fit[at + 3] * u) * v;
        const up = fit[at + 4] + fit[at + 5] * u + (fit[at + 6] + fit[at + 7] * u) * v;
        const x = Math.floor(across);
        const y = Math.floor(up);
        xs[row] = x;
        ys[row] = y;
        if (Math.abs(across - x - 0.5) < fit[at + 8] && Math.abs(up - y - 0.5) < fit[at + 8]) continue;
      }
      locateExactly(lon[row], lat[row], row, xs, ys);
    }
  };
}

/** In cells: four coefficients for x, four for y, and how far from a cell's middle the fit is sure. NaN is sure nowhere. */
function fitOf({ forward }: Projection, side: number, [west, south, size]: number[]): number[] {
  const cellAt = (u: number, v: number): number[] =>
    forward(west + u * size, south + v * size).map((metres) => metres / side);
  const [a, b, c, d] = [cellAt(0, 0), cellAt(1, 0), cellAt(0, 1), cellAt(1, 1)];
  const fits = [0, 1].map((axis) => [
    a[axis],
    b[axis] - a[axis],
    c[axis] - a[axis],
    d[axis] - c[axis] - b[axis] + a[axis],
  ]);
  const errors = CHECKS.flatMap(([u, v]) =>
    cellAt(u, v).map((exact, axis) =>
      Math.abs(fits[axis][0] + fits[axis][1] * u + (fits[axis][2] + fits[axis][3] * u) * v - exact),
    ),
  );
  const isInReach = [a, b, c, d].flat().every((cells) => Math.abs(cells) < FARTHEST - 1);
  return [...fits.flat(), isInReach ? 0.5 - MARGIN.times * Math.max(...errors) - MARGIN.metres / side : Number.NaN];
}
