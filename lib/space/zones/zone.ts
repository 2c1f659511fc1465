import type { Geometry } from "geojson";
import { toNumber } from "../../settings/option.ts";
import type { Box } from "../../settings/quantities.ts";
import { union } from "../box.ts";
import type { Part } from "./part.ts";

export type ZoneId = string | number;

/** A point is in a zone when any of its parts contains it. */
export interface Zone {
  id: ZoneId;
  name: string;
  bounds: Box;
  parts: Part[];
}

/** A zones file, once read. */
export interface ZoneFile {
  /** In the file's order. */
  zones: Zone[];
  about: AboutZones;
}

export interface AboutZones {
  format: "rectangles" | "geojson";
  /** The property that gave the ids. Without one they are the features' own ids, or numbers from 1. */
  idProperty?: string;
  /** Whether the ids are only numbers from 1, for want of any in the file. */
  numbered: boolean;
  /** The properties that `--zone-id` could name. */
  candidates: string[];
  warnings: string[];
}

export function makeZone(id: ZoneId, name: string, parts: Part[]): Zone {
  return { id, name, bounds: union(parts.map(({ bounds }) => bounds)), parts };
}

export function zoneGeometry({ parts }: Zone): Geometry {
  if (parts.length === 1) return { type: "Polygon", coordinates: parts[0].coordinates() };
  return { type: "MultiPolygon", coordinates: parts.map((part) => part.coordinates()) };
}

/** What ids are compared by: 7, "7" and "7.0" are one id. Digits too many for a double stay text. */
export function idKey(id: ZoneId): ZoneId {
  if (typeof id === "number") return id;
  const number = toNumber(id);
  return number !== undefined && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : id.trim();
}

/** Ids below this are looked up in an array, which is several times as fast as a map. */
const SMALL_IDS = 2 ** 17;

/** Finds the index of the zone that has an id, or −1. */
export function idLookup(ids: readonly ZoneId[]): (id: ZoneId) => number {
  const indexes = new Map(ids.map((id, index) => [idKey(id), index]));
  const small = new Int32Array(SMALL_IDS).fill(-1);
  const isSmall = (id: ZoneId): id is number => typeof id === "number" && (id & (SMALL_IDS - 1)) === id;
  for (const [key, index] of indexes) if (isSmall(key)) small[key] = index;
  return (id) => (isSmall(id) ? small[id | 0] : (indexes.get(idKey(id)) ?? -1));
}
