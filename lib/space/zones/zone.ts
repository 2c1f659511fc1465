import type { Geometry } from "geojson";
import type { Box, Point } from "../../options/quantities.ts";
import { union } from "../box.ts";
import { nearLongitude } from "../earth.ts";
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
  /** Polygons of every format are read as GeoJSON. */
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

/** The centroid of its outer rings. Parts on either side of the antimeridian are taken to lie together. */
export function zoneCentre({ parts, bounds }: Zone): Point {
  const [x0, y0] = parts[0].points;
  let [area, x, y] = [0, 0, 0];
  for (const part of parts) {
    const [ring] = part.rings();
    const from = x0 + ring[0] - nearLongitude(ring[0], x0);
    let [twice, across, up] = [0, 0, 0];
    for (let at = 2; at < ring.length; at += 2) {
      const [x1, y1, x2, y2] = [ring[at - 2] - from, ring[at - 1] - y0, ring[at] - from, ring[at + 1] - y0];
      twice += x1 * y2 - x2 * y1;
      across += (x1 + x2) * (x1 * y2 - x2 * y1);
      up += (y1 + y2) * (x1 * y2 - x2 * y1);
    }
    [area, x, y] = [area + Math.abs(twice), x + Math.sign(twice) * across, y + Math.sign(twice) * up];
  }
  return area > 0 ? [x0 + x / (3 * area), y0 + y / (3 * area)] : [bounds[0], bounds[1]];
}
