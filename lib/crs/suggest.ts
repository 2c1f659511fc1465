/** Which systems some plane coordinates may be in: those that put them in their own area of use, and among people. */
import { nearestTown, type Town, type TownNearby, townsAround } from "../towns.ts";
import { isCommon, popularityOf, supportForSystem, supportForTown, type Words } from "./conventions.ts";
import { parameterOf, withoutParameters } from "./crs.ts";
import { isWorkable } from "./declared.ts";
import { type Area, distanceToArea, type EpsgSystem, epsgSystems } from "./epsg.ts";
import { type Pair, type Plane, planeOf, unproject } from "./to-degrees.ts";

export interface Suggestion {
  system: EpsgSystem;
  /** Whether the second coordinate is the easting. */
  isSwapped: boolean;
  /** Such as "in Leeds, GB". */
  where: string;
  /** Other systems in common use that give the same place, such as a UTM zone on another datum. */
  alike: EpsgSystem[];
}

interface Candidate {
  system: EpsgSystem;
  area: Area;
  plane: Plane;
  isSwapped: boolean;
  middle: Pair;
  /** The logarithm of its odds, before and after the places of the points are weighed. */
  prior: number;
  score: number;
}

/** How many points are weighed, for how many of the systems that suit their middle best, and how many are offered. */
const MOST = { points: 24, systems: 60, suggestions: 4, alike: 3 };
/** How many independent places the points count as, and how far behind the best a suggestion may be. */
const EVIDENCE = { places: 3, behind: 9 };
/** In degrees: a zone is often used some way beyond its bounds. */
const OVERREACH = 1.5;
const PENALTIES = { beyondArea: 2, swapped: 4 };
/** People to a square kilometre: in a town, and where none is near. */
const DENSITY = { town: 4000, empty: 0.5 };
const TOWNS_WITHIN_KM = 40;
/** In degrees: systems that give the same place this nearly differ only in their datum. */
const SAME_PLACE = 0.02;

let known: { system: EpsgSystem; area: Area; plane: Plane }[] | undefined;

/** Most systems share their projection with others, on other datums. */
function projectedSystems(): NonNullable<typeof known> {
  const planes = new Map<string, Plane>();
  known ??= epsgSystems().flatMap((system) => {
    const { area, name } = system;
    if (!area || !isWorkable(system.definition) || parameterOf(system.definition, "proj") === "longlat") return [];
    const definition = withoutParameters(system.definition, "datum", "ellps");
    const plane = planes.get(definition) ?? planeOf({ name, definition });
    planes.set(definition, plane);
    return { system, area, plane };
  });
  return known;
}

/** The likeliest first. `maySwap` says that the columns' names leave open which is the easting. */
export function suggestSystems(points: Pair[], words: Words, maySwap: boolean): Suggestion[] {
  const distinct = [...new Map(points.map((point) => [point.join(), point])).values()];
  const step = Math.ceil(distinct.length / MOST.points);
  const few = distinct.filter((_, at) => at % step === 0);
  const middle = middleOf(distinct);
  const candidates = (maySwap ? [false, true] : [false]).flatMap((isSwapped) =>
    candidatesFor(middle, isSwapped, words),
  );
  const ranked = best(candidates, MOST.systems).map((candidate) => {
    const { plane, isSwapped, area, prior, middle } = candidate;
    const places = few.map(([x, y]) => (isSwapped ? plane.inverse(y, x) : plane.inverse(x, y)));
    const logs = places.map((place) => logDensity(distanceToArea(area, ...place) <= OVERREACH ? place : undefined));
    const town = townAt(middle)?.town;
    const mean = logs.reduce((total, each) => total + each) / logs.length;
    return {
      ...candidate,
      score: prior + Math.min(logs.length, EVIDENCE.places) * mean + (town ? supportForTown(town, words) : 0),
    };
  });
  return best(ranked, MOST.suggestions)
    .filter(({ score }, _, [first]) => score >= first.score - EVIDENCE.behind)
    .map(({ system, isSwapped, middle }) => ({
      system,
      isSwapped,
      where: describePlace(middle),
      alike: candidates
        .filter(
          (other) => other.system !== system && other.isSwapped === isSwapped && isSamePlace(other.middle, middle),
        )
        .flatMap((other) => (isCommon(other.system) ? other.system : []))
        .slice(0, MOST.alike),
    }));
}

export function middleOf(points: Pair[]): Pair {
  const median = (axis: number): number => points.map((point) => point[axis]).sort((a, b) => a - b)[points.length >> 1];
  return [median(0), median(1)];
}

function candidatesFor([first, second]: Pair, isSwapped: boolean, words: Words): Candidate[] {
  const [x, y] = isSwapped ? [second, first] : [first, second];
  const places = new Map<Plane, Pair>();
  const densities = new Map<Plane, number>();
  return projectedSystems().flatMap(({ system, area, plane }) => {
    const middle = places.get(plane) ?? plane.inverse(x, y);
    places.set(plane, middle);
    const beyond = distanceToArea(area, ...middle);
    if (!(beyond <= OVERREACH) || Number.isNaN(unproject(plane, x, y)[0])) return [];
    const density = densities.get(plane) ?? logDensity(middle);
    densities.set(plane, density);
    const penalty = (beyond > 0 ? PENALTIES.beyondArea : 0) + (isSwapped ? PENALTIES.swapped : 0);
    const prior = popularityOf(system) + supportForSystem(system, words) - penalty;
    return { system, area, plane, isSwapped, middle, prior, score: prior + density };
  });
}

function isSamePlace(a: Pair, b: Pair): boolean {
  return Math.hypot(a[0] - b[0], a[1] - b[1]) <= SAME_PLACE;
}

/** One for each place. */
function best(candidates: Candidate[], count: number): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of candidates.toSorted((a, b) => b.score - a.score || a.system.code - b.system.code)) {
    if (kept.every(({ middle }) => !isSamePlace(middle, candidate.middle))) kept.push(candidate);
    if (kept.length === count) break;
  }
  return kept;
}

function radiusOf({ population }: Town): number {
  return Math.max(1.5, Math.sqrt(population / (Math.PI * DENSITY.town)));
}

/** Of people, each town's being spread around its centre. No city counts as more than a town's usual density. */
function logDensity(place: Pair | undefined): number {
  let density = DENSITY.empty;
  for (const { town, km } of place ? townsAround(...place, TOWNS_WITHIN_KM) : []) {
    const radius = radiusOf(town);
    if (!town.isDistrict) density += town.population / (Math.PI * radius ** 2 * (1 + (km / radius) ** 2) ** 2);
  }
  return Math.log(Math.min(density, DENSITY.town));
}

/** The largest town that reaches a place, or else the nearest. */
function townAt(place: Pair): TownNearby | undefined {
  const reaching = townsAround(...place, TOWNS_WITHIN_KM).filter(({ town, km }) => km <= 1.5 * radiusOf(town));
  return reaching.sort((a, b) => b.town.population - a.town.population)[0] ?? nearestTown(...place);
}

/** Such as "in Leeds, GB" or "40 km from Wick, GB". */
export function describePlace(place: Pair): string {
  const { town, km } = townAt(place) as TownNearby;
  const relation = km <= 1.5 * radiusOf(town) ? "in" : km < 10 ? "near" : `${Number(km.toPrecision(2))} km from`;
  return `${relation} ${town.name}, ${town.country}`;
}
