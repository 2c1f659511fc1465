/** The world's towns of 1,000 people or more, from GeoNames. Only the parts that are asked for are parsed. */
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { assetPath, TOWNS_ASSET } from "./assets.ts";

export interface Town {
  name: string;
  /** Two letters, as in ISO 3166. */
  country: string;
  /** To about 100 m. */
  lon: number;
  lat: number;
  /** 0 where it is unknown. */
  population: number;
  /** Whether it is a part of a larger town, or may be. */
  isDistrict: boolean;
}

export interface TownNearby {
  town: Town;
  km: number;
}

/** A town's place is kept in these parts of a degree, from the corner of its square degree. */
export const PARTS_OF_DEGREE = 1000;
const KM_IN_DEGREE = 111.195;
const [TAB, LINE_FEED] = [9, 10];
const RADIANS = Math.PI / 180;
/** Half way round the Earth. */
const FARTHEST_KM = 20_016;

/** The asset, and where each square's line begins in it. A line is read only when its towns are wanted. */
let gazetteer: { bytes: Buffer; squares: Map<string, number | Town[]> } | undefined;

function openGazetteer(): NonNullable<typeof gazetteer> {
  const bytes = gunzipSync(fs.readFileSync(assetPath(TOWNS_ASSET)), { chunkSize: 2 ** 23 });
  const squares = new Map<string, number | Town[]>();
  for (let start = 0; start < bytes.length; start = bytes.indexOf(LINE_FEED, start) + 1) {
    squares.set(bytes.toString("latin1", start, bytes.indexOf(TAB, start)), start);
  }
  return { bytes, squares };
}

/** Those of one square degree, the largest first. `west` may lie beyond ±180°. */
export function townsIn(west: number, south: number): Town[] {
  gazetteer ??= openGazetteer();
  const { bytes, squares } = gazetteer;
  const key = `${((((west + 180) % 360) + 360) % 360) - 180},${south}`;
  const known = squares.get(key) ?? [];
  if (typeof known !== "number") return known;
  const [names, countries, easts, norths, populations] = bytes
    .toString("utf8", known, bytes.indexOf(LINE_FEED, known))
    .split("\t")
    .slice(1)
    .map((column) => column.split("|"));
  const towns = names.map((name, at) => ({
    name,
    country: countries[at].toUpperCase(),
    lon: west + Number(easts[at]) / PARTS_OF_DEGREE,
    lat: south + Number(norths[at]) / PARTS_OF_DEGREE,
    population: Number(populations[at]),
    isDistrict: countries[at] !== countries[at].toUpperCase(),
  }));
  squares.set(key, towns);
  return towns;
}

/** Those within a great-circle distance of a place, in no order. */
export function townsAround(lon: number, lat: number, within: number): TownNearby[] {
  const up = within / KM_IN_DEGREE;
  const across = Math.abs(lat) + up >= 90 ? 180 : Math.min(180, up / Math.cos((Math.abs(lat) + up) * RADIANS));
  const first = Math.floor(lon - across);
  const found: TownNearby[] = [];
  for (let south = Math.floor(Math.max(-90, lat - up)); south <= Math.min(90, lat + up); south++) {
    for (let west = first; west <= lon + across && west < first + 360; west++) {
      for (const town of townsIn(west, south)) {
        const km = Math.abs(town.lat - lat) > up ? Number.POSITIVE_INFINITY : kmBetween(town, lon, lat);
        if (km <= within) found.push({ town, km });
      }
    }
  }
  return found;
}

export function kmBetween(town: Town, lon: number, lat: number): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const narrowing = Math.cos(lat * RADIANS) * Math.cos(town.lat * RADIANS);
  const chord = Math.sqrt(haversine(town.lat - lat) + narrowing * haversine(town.lon - lon));
  return (2 * Math.asin(Math.min(1, chord)) * KM_IN_DEGREE) / RADIANS;
}

/** The nearest town or district, if there is one within so many kilometres. */
export function nearestTown(lon: number, lat: number, within = FARTHEST_KM): TownNearby | undefined {
  for (let reach = 10; ; reach *= 3) {
    const found = townsAround(lon, lat, Math.min(reach, within));
    if (found.length > 0) return found.reduce((best, each) => (each.km < best.km ? each : best));
    if (reach >= within) return undefined;
  }
}
