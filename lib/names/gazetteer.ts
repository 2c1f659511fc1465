/** Says where a point is by the nearest town or district. */
import type { Point } from "../options/quantities.ts";
import { METRES_PER_DEGREE } from "../space/earth.ts";
import { kmBetween, nearestTown, type TownNearby, townsAround } from "../towns.ts";
import { grouped } from "../util/words.ts";
import { compassPoint } from "./compass.ts";

/** A place that is farther from every town is not said to be in one. */
const NEAR_KM = 10;
const LARGE_CELL_KM = 4;
/** Points share a short list of towns within a square of this many degrees, whose corners lie within `km` of its middle. */
const SQUARE = { degrees: 0.05, km: 4, keys: 2 ** 16 };

export interface Whereabouts {
  town: string;
  km: number;
  /** From the town: "north-east". */
  direction: string;
  /** Whether the place may go by the town's name alone. */
  isNear: boolean;
}

/**
 * Gives a function for many points that lie together. `side` is that of their cells, in degrees. A cell that may hold
 * several towns goes by the largest in it, since the one at its very centre would tell few readers anything.
 */
export function townFinder(side = 0): (point: Point) => Whereabouts {
  const sideKm = (side * METRES_PER_DEGREE) / 1000;
  const within = sideKm >= LARGE_CELL_KM ? sideKm * Math.SQRT1_2 : 0;
  const lists = new Map<number, TownNearby[]>();
  /** The nearest to the square's middle first. */
  function candidates(column: number, row: number): TownNearby[] {
    let towns = lists.get(column * SQUARE.keys + row);
    if (!towns) {
      const [x, y] = [column * SQUARE.degrees, row * SQUARE.degrees];
      const reach = Math.max(within, (nearestTown(x, y) as TownNearby).km) + 2 * SQUARE.km;
      towns = townsAround(x, y, reach).sort((a, b) => a.km - b.km);
      if (within === 0) lists.set(column * SQUARE.keys + row, towns);
    }
    return towns;
  }
  return (point) => {
    const towns = candidates(Math.round(point[0] / SQUARE.degrees), Math.round(point[1] / SQUARE.degrees));
    let best = towns[0].town;
    let km = Infinity;
    let population = -1;
    for (let index = 0; index < towns.length && towns[index].km - SQUARE.km <= Math.max(km, within); index++) {
      const { town } = towns[index];
      const own = kmBetween(town, point[0], point[1]);
      const counted = own < within ? town.population : -1;
      if (counted < population || (counted === population && own >= km)) continue;
      best = town;
      km = own;
      population = counted;
    }
    const direction = compassPoint([best.lon, best.lat], point, 8);
    return { town: best.name, km, direction, isNear: km <= Math.max(NEAR_KM, within) };
  };
}

/** "0.8 km", "85 km". */
export function kmWords(km: number): string {
  return `${km < NEAR_KM ? Number(km.toFixed(1)) : grouped(Number(km.toPrecision(2)))} km`;
}

/** "Echo Park", or "85 km south-west of Adak". */
export function townName(where: Whereabouts): string {
  return where.isNear ? where.town : `${kmWords(where.km)} ${where.direction} of ${where.town}`;
}
