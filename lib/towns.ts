/** The world's towns of 1,000 people or more, from GeoNames. Only the parts that are asked for are parsed. */
import fs from "node:fs";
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
const RADIANS = Math.PI / 180;
/** Half way round the Earth. */
const FARTHEST_KM = 20_016;

export const SQUARES = 360 * 180;

/** `west` may lie beyond ±180°. */
export function squareOf(west: number, south: number): number {
  return 360 * (south + 90) + ((((west + 180) % 360) + 360) % 360);
}

let asset: Buffer | undefined;
const squares = new Map<number, Town[]>();

/** Those of one square degree, the largest first. */
export function townsIn(west: number, south: number): Town[] {
  const square = squareOf(west, south);
  const known = square >= 0 && square < SQUARES ? squares.get(square) : [];
  if (known) return known;
  asset ??= fs.readFileSync(assetPath(TOWNS_ASSET));
  const text = asset.toString("utf8", asset.readUInt32LE(4 * square), asset.readUInt32LE(4 * square + 4));
  if (text === "") return [];
  const [names, countries, easts, norths, populations] = text.split("\t").map((column) => column.split("|"));
  const towns = names.map((name, at) => ({
    name,
    country: countries[at].toUpperCase(),
    lon: west + Number(easts[at]) / PARTS_OF_DEGREE,
    lat: south + Number(norths[at]) / PARTS_OF_DEGREE,
    population: Number(populations[at]),
    isDistrict: countries[at] !== countries[at].toUpperCase(),
  }));
  squares.set(square, towns);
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
        const apart = Math.abs(town.lon - lon) % 360;
        if (Math.abs(town.lat - lat) > up || Math.min(apart, 360 - apart) > across) continue;
        const km = kmBetween(town, lon, lat);
        if (km <= within) found.push({ town, km });
      }
    }
  }
  return found;
}

function haversine(degrees: number): number {
  const sine = Math.sin((degrees * RADIANS) / 2);
  return sine * sine;
}

export function kmBetween(town: Town, lon: number, lat: number): number {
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
