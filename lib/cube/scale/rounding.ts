/** Whether coordinates are rounded so coarsely that the grid cuts them unevenly. */

import type { Batch } from "../../events/batch.ts";
import type { Area, Axis } from "../../grids/grid.ts";
import { listed } from "../../util/words.ts";

type Positions = Pick<Batch, "length" | "lon" | "lat">;

/** Of one axis. */
export interface Rounding {
  /** The fewest that write every value. Beyond those that matter to the cell, it is only known to be too many. */
  decimals: number;
  least: number;
  most: number;
}

const MOST_DECIMALS = 4;
/** In degrees: what a coordinate may have lost by being kept as a 32-bit float. */
const FLOAT_ERROR = 8e-6;
/** With more values than this to a cell, one more or less makes little difference. */
const VALUES_PER_CELL = 9;
const UNEVEN = 1.25;
const CELLS_TRIED = 2000;

function matters(decimals: number, cell: number): boolean {
  return decimals <= MOST_DECIMALS && cell * 10 ** decimals < VALUES_PER_CELL;
}

/** In degrees: the side from which cells that lie askew to rounded coordinates take about equally many of them. */
export function leastSide(decimals: number): number {
  return decimals > MOST_DECIMALS ? 0 : 10 ** -decimals / (UNEVEN - 1);
}

/** Looks at coordinates only until they prove fine enough, which in most files is at the first. */
export class RoundingMeter {
  /** Longitudes, then latitudes. */
  readonly roundings: Rounding[] = [0, 1].map(() => ({ decimals: 0, least: 360, most: -360 }));
  readonly #cell: number;
  readonly #isPlace: (lon: number, lat: number) => boolean;

  constructor(cell: number, isPlace: (lon: number, lat: number) => boolean) {
    this.#cell = cell;
    this.#isPlace = isPlace;
  }

  add(batch: Positions): void {
    this.#measure(this.roundings[0], batch.lon, batch);
    this.#measure(this.roundings[1], batch.lat, batch);
  }

  #measure(rounding: Rounding, values: Float64Array, { length, lon, lat }: Positions): void {
    for (let row = 0; row < length && matters(rounding.decimals, this.#cell); rounding.decimals++) {
      const scale = 10 ** rounding.decimals;
      for (; row < length; row++) {
        if (!this.#isPlace(lon[row], lat[row])) continue;
        const value = values[row];
        if (Math.abs(value * scale - Math.round(value * scale)) > FLOAT_ERROR * scale) break;
        if (value < rounding.least) rounding.least = value;
        if (value > rounding.most) rounding.most = value;
      }
      if (row === length) return;
    }
  }
}

/** `reports` holds each mapper's roundings. */
export function roundingWarnings(
  reports: Rounding[][],
  { cell, side }: { cell: number | string; side?: number },
  { x, y }: Area,
): string[] {
  if (reports.length === 0 || side === undefined) return [];
  const uneven = [x, y].flatMap((cells, axis) => {
    const all = reports.map((roundings) => roundings[axis]);
    const decimals = Math.max(...all.map((each) => each.decimals));
    const varies = Math.min(...all.map(({ least }) => least)) < Math.max(...all.map(({ most }) => most));
    return varies &&
      matters(decimals, side) &&
      (typeof cell === "number" ? isUneven(decimals, cell, cells) : side < leastSide(decimals))
      ? { axis, decimals }
      : [];
  });
  if (uneven.length === 0) return [];
  const unit = 10 ** -Math.min(...uneven.map(({ decimals }) => decimals));
  const rounded = uneven.map(({ axis, decimals }) => `${["longitudes", "latitudes"][axis]} to ${1 / 10 ** decimals}°`);
  if (typeof cell === "string") {
    return [
      `The coordinates are rounded (${listed(rounded)}), so with --cell ${cell} some cells take more of the rounded values than others, and look hot. Use larger cells, or --cell auto.`,
    ];
  }
  // A hair less than a multiple of the unit puts every edge just beside a rounded value, and always on the same side.
  const better = Number((Math.max(1, Math.round(cell / unit)) * unit * (1 - 1e-6)).toPrecision(10));
  return [
    `The coordinates are rounded (${listed(rounded)}), so with cells of ${cell}° some rows of cells take more of the ` +
      `rounded values than others, and look hot. For cells that all take as many, use --cell ${better}.`,
  ];
}

/** Whether some cells of the axis, or beside it, hold notably more of the possible values than others. */
function isUneven(decimals: number, cell: number, [first, last]: Axis): boolean {
  const scale = 10 ** decimals;
  const held: number[] = [];
  let value = Math.floor((first - 2) * cell * scale);
  for (let index = first - 1; index <= Math.min(last + 1, first + CELLS_TRIED); index++) {
    let count = 0;
    for (let at = Math.floor(value / scale / cell); at <= index; at = Math.floor(++value / scale / cell)) {
      if (at === index) count++;
    }
    // Whatever the size, 0 lies on an edge, and the cell below it may go without.
    if (index !== -1) held.push(count);
  }
  return Math.max(...held) >= UNEVEN * Math.min(...held);
}
