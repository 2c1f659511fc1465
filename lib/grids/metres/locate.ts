/**
 * The projection defines an event's cell, and takes several times as long as reading its row. So each busy tile has a
 * bilinear fit, and only an event that the fit puts close to a cell's edge is projected.
 */

import type { Projection } from "../../crs/projection.ts";
import type { Batch } from "../../events/batch.ts";
import { isOnEarth, isPlace, type Longitudes } from "../../space/earth.ts";
import { withRoom } from "../../util/bytes.ts";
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

/** The fits last used are at hand: each slot has a tile's column and row, and then its fit. Neighbours never share one. */
const SLOT = 12;
const SLOTS = 64 * 64;
const FIT_NUMBERS = 9;

type Pair = [across: Float64Array, up: Float64Array];
type Points = Pick<Batch, "length" | "lon" | "lat">;

/** For fitting a single event, whose cell takes the place of its coordinates. */
const ONE: Pair = [new Float64Array(1), new Float64Array(1)];
const ONE_POINT: Points = { length: 1, lon: ONE[0], lat: ONE[1] };
const ONE_ROW = new Int32Array(1);
const NOWHERE = [NO_LOCATION, 0];

export class SquareFinder {
  readonly #projection: Projection;
  readonly #side: number;
  readonly #longitudes: Longitudes;
  readonly #tiles: TileTable;
  readonly #atHand = new Float64Array(SLOT * SLOTS).fill(Number.NaN);
  #rest = new Int32Array();
  /** Apart, since a patch locates the events that it spills while it still holds their batch's coordinates. */
  readonly #forLocator: Pair = [new Float64Array(), new Float64Array()];
  readonly #forCaller: Pair = [new Float64Array(), new Float64Array()];

  constructor(projection: Projection, side: number, longitudes: Longitudes) {
    this.#projection = projection;
    this.#side = side;
    this.#longitudes = longitudes;
    this.#tiles = new TileTable({
      perDegree: PER_DEGREE,
      worthAfter: 10,
      describe: (...tile) => fitOf(projection, side, tile),
    });
  }

  readonly locate: Locator = (batch, xs, ys) => {
    const [across, up] = this.#find(batch, this.#forLocator);
    for (let row = 0; row < batch.length; row++) {
      xs[row] = Math.floor(across[row]);
      ys[row] = Math.floor(up[row]);
    }
  };

  /** In cells: a point of each event's cell. The codes for no cell lie beyond every area. */
  readonly coordinates = (batch: Batch): Pair => this.#find(batch, this.#forCaller);

  #find(batch: Batch, into: Pair): Pair {
    const { length, lon, lat } = batch;
    for (const axis of [0, 1]) into[axis] = withRoom(into[axis], length);
    this.#rest = withRoom(this.#rest, length);
    const rest = this.#rest;
    for (let index = 0, count = fitAll(batch, this.#atHand, into, rest); index < count; index++) {
      const row = rest[index];
      const [x, y] = isPlace(lon[row], lat[row], this.#longitudes) ? this.#cellOf(lon[row], lat[row]) : NOWHERE;
      into[0][row] = x + 0.5;
      into[1][row] = y + 0.5;
    }
    return into;
  }

  /** For an event that no fit at hand is sure of. Its tile's is put at hand. */
  #cellOf(lon: number, lat: number): [x: number, y: number] {
    const [column, line] = [Math.floor(lon * PER_DEGREE), Math.floor(lat * PER_DEGREE)];
    const at = this.#isAllPlaces(column, line) ? this.#tiles.find(column, line) : -1;
    if (at >= 0) {
      const [fits, slot] = [this.#atHand, SLOT * slotOf(column, line)];
      fits[slot] = column;
      fits[slot + 1] = line;
      for (let number = 0; number < FIT_NUMBERS; number++) fits[slot + 2 + number] = this.#tiles.data[at + number];
      ONE[0][0] = lon;
      ONE[1][0] = lat;
      if (fitAll(ONE_POINT, fits, ONE, ONE_ROW) === 0) return [Math.floor(ONE[0][0]), Math.floor(ONE[1][0])];
    }
    const [x, y] = this.#projection.forward(lon, lat).map((metres) => Math.floor(metres / this.#side));
    return Math.abs(x) <= FARTHEST && Math.abs(y) <= FARTHEST ? [x, y] : [OUTSIDE, 0];
  }

  #isAllPlaces(column: number, line: number): boolean {
    const [west, south, size] = [column / PER_DEGREE, line / PER_DEGREE, 1 / PER_DEGREE];
    return isPlace(west, south, this.#longitudes) && isOnEarth(west + size, south + size, this.#longitudes);
  }
}

function slotOf(column: number, line: number): number {
  return ((line & 63) << 6) | (column & 63);
}

/** Lists the rows whose tile is not at hand or whose cell is unsure, and returns how many they are. */
function fitAll({ length, lon, lat }: Points, fits: Float64Array, into: Pair, rest: Int32Array): number {
  const [across, up] = into;
  // The bundle makes variables of a module's constants, which a loop would load and check in each turn.
  const [perDegree, slot] = [+PER_DEGREE, SLOT | 0];
  let count = 0;
  for (let row = 0; row < length; row++) {
    const east = lon[row] * perDegree;
    const north = lat[row] * perDegree;
    const column = Math.floor(east);
    const line = Math.floor(north);
    const at = slot * slotOf(column, line);
    const u = east - column;
    const v = north - line;
    const x = fits[at + 2] + fits[at + 3] * u + (fits[at + 4] + fits[at + 5] * u) * v;
    const y = fits[at + 6] + fits[at + 7] * u + (fits[at + 8] + fits[at + 9] * u) * v;
    across[row] = x;
    up[row] = y;
    const sure = fits[at + 10];
    const isSure = Math.abs(x - Math.floor(x) - 0.5) < sure && Math.abs(y - Math.floor(y) - 0.5) < sure;
    if (!isSure || fits[at] !== column || fits[at + 1] !== line) rest[count++] = row;
  }
  return count;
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
