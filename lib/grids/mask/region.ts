/** The part of the globe that a mask or a box covers. */
import Flatbush from "flatbush";
import { InputError } from "../../errors.ts";
import type { Box } from "../../options/quantities.ts";
import { union } from "../../space/box.ts";
import { FULL_TURN, fitTheGlobe, longEdgeWarnings } from "../../space/zones/antimeridian.ts";
import { readPolygonsFor } from "../../space/zones/file.ts";
import { ZoneFinder } from "../../space/zones/finder.ts";
import { Part } from "../../space/zones/part.ts";
import { makeZone, type Zone } from "../../space/zones/zone.ts";
import type { GridJob } from "../grid.ts";

/** Longitudes match modulo 360, and a border is inside. */
export interface Region {
  /** Together they hold all of it. */
  boxes: Box[];
  contains(lon: number, lat: number): boolean;
  /** False only if a box lies wholly inside or wholly outside. */
  mayCut(box: Box): boolean;
  warnings: string[];
}

/** Undefined for a job with no `--mask`. */
export async function maskOf({ settings: { mask, layer, crs }, store, cached }: GridJob): Promise<Region | undefined> {
  if (mask === undefined) return undefined;
  return cached("mask", async () => {
    const { zones, about } = await readPolygonsFor(store, mask, { layer, crs, flag: "--mask", noun: "mask" });
    if (!fitTheGlobe(zones)) {
      throw new InputError(
        `The mask ${mask} spans ${union(zones.map(({ bounds }) => bounds))}, which are not longitudes and latitudes.`,
        "Give its polygons in degrees, or in a file that declares its system.",
      );
    }
    return regionOf(zones, [...about.warnings, ...longEdgeWarnings(zones, mask)]);
  });
}

export function boxRegion(box: Box): Region {
  return regionOf([makeZone(1, "", [new Part(Float64Array.from(box))])], []);
}

export function overlapOf(first: Region, second?: Region): Region {
  if (!second) return first;
  return {
    ...first,
    contains: (lon, lat) => first.contains(lon, lat) && second.contains(lon, lat),
    mayCut: (box) => first.mayCut(box) || second.mayCut(box),
  };
}

function regionOf(zones: Zone[], warnings: string[]): Region {
  const finder = new ZoneFinder(zones, { indexed: true, wraps: true });
  const parts = zones.flatMap((zone) => zone.parts);
  let edges: Flatbush | undefined;
  return {
    boxes: parts.map(({ bounds }) => bounds),
    contains: (lon, lat) => finder.first(lon, lat) >= 0,
    mayCut([west, south, east, north]) {
      edges ??= edgesOf(parts);
      const index = edges;
      return [0, FULL_TURN, -FULL_TURN].some((turn) => index.search(west + turn, south, east + turn, north).length > 0);
    },
    warnings,
  };
}

function edgesOf(parts: Part[]): Flatbush {
  const rings = parts.flatMap((part) => part.rings());
  const edges = new Flatbush(rings.reduce((count, { length }) => count + length / 2 - 1, 0));
  for (const ring of rings) {
    for (let at = 2; at < ring.length; at += 2) {
      const [x1, y1, x2, y2] = [ring[at - 2], ring[at - 1], ring[at], ring[at + 1]];
      edges.add(Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2));
    }
  }
  edges.finish();
  return edges;
}
