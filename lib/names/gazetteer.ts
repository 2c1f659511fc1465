/** Says where a point is by the nearest town or district. */
import type { Point } from "../options/quantities.ts";
import { kmBetween, nearestTown, type Town, type TownNearby, townsAround } from "../towns.ts";
import { grouped } from "../util/words.ts";
import { compassPoint } from "./compass.ts";

/** A place that is farther from every town is not said to be in one. */
const NEAR_KM = 10;
/** Points share a short list of towns within a square of this many degrees, whose corners lie within `km` of its middle. */
const SQUARE = { degrees: 0.05, km: 4 };

export interface Whereabouts {
  town: string;
  km: number;
  /** From the town: "north-east". */
  direction: string;
}

/** Gives a function for many points that lie together. */
export function townFinder(): (point: Point) => Whereabouts {
  const lists = new Map<string, Town[]>();
  return ([lon, lat]) => {
    const [x, y] = [lon, lat].map((degrees) => SQUARE.degrees * Math.round(degrees / SQUARE.degrees));
    let towns = lists.get(`${x} ${y}`);
    if (!towns) {
      const reach = (nearestTown(x, y) as TownNearby).km + 2 * SQUARE.km;
      towns = townsAround(x, y, reach).map(({ town }) => town);
      lists.set(`${x} ${y}`, towns);
    }
    let [nearest, km] = [towns[0], Infinity];
    for (const town of towns) {
      const own = kmBetween(town, lon, lat);
      if (own < km) [nearest, km] = [town, own];
    }
    return { town: nearest.name, km, direction: compassPoint([nearest.lon, nearest.lat], [lon, lat], 8) };
  };
}

export function isNearTown({ km }: Whereabouts): boolean {
  return km <= NEAR_KM;
}

/** "0.8 km", "85 km". */
export function kmWords(km: number): string {
  return `${km < NEAR_KM ? Number(km.toFixed(1)) : grouped(Number(km.toPrecision(2)))} km`;
}

/** "Echo Park", or "85 km south-west of Adak". */
export function townName(where: Whereabouts): string {
  return isNearTown(where) ? where.town : `${kmWords(where.km)} ${where.direction} of ${where.town}`;
}
