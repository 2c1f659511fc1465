import type { Point } from "../options/quantities.ts";
import { nearestTown, type TownNearby } from "../towns.ts";
import { grouped } from "../util/words.ts";
import { compassPoint } from "./compass.ts";

/** A place that is farther from every town is not said to be in one. */
const NEAR_KM = 10;

/** "Echo Park", or "85 km south-west of Adak". */
export function townName([lon, lat]: Point): string {
  const { town, km } = nearestTown(lon, lat) as TownNearby;
  if (km <= NEAR_KM) return town.name;
  return `${grouped(Number(km.toPrecision(2)))} km ${compassPoint([town.lon, town.lat], [lon, lat], 8)} of ${town.name}`;
}
