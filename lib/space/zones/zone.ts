import type { Geometry } from "geojson";
import type { Box } from "../../options/quantities.ts";
import { union } from "../box.ts";
import type { ZoneId } from "./ids.ts";
import type { Part } from "./part.ts";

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
  shared?: SharedIds;
  warnings: string[];
}

/** Features that are one zone by their id, though they seem to be different places. */
export interface SharedIds {
  /** How many ids are shared so. The first is `id`, and `names` are some of its features' names. */
  count: number;
  id: ZoneId;
  names: string[];
  /** A property that would keep all of them apart, and join no others. */
  betterId?: string;
}

export function makeZone(id: ZoneId, name: string, parts: Part[]): Zone {
  return { id, name, bounds: union(parts.map(({ bounds }) => bounds)), parts };
}

export function zoneGeometry({ parts }: Zone): Geometry {
  if (parts.length === 1) return { type: "Polygon", coordinates: parts[0].coordinates() };
  return { type: "MultiPolygon", coordinates: parts.map((part) => part.coordinates()) };
}
