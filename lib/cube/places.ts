import type { Geometry } from "geojson";
import type { ScenePlace, Value } from "../answer.ts";
import type { Box } from "../options/quantities.ts";
import { type Axis, type CubeJob, type Extent, lengthOf } from "./frame.ts";

/** Places are hashed into this many buckets, and a reducer's share is a run of them. */
export const BUCKETS = 256;

/** A mapper's sections are its cells by bucket, then three with the events along each axis that has no bounds yet. */
export const MARGINS = BUCKETS;

/** A bucket holds whole tiles of 16 × 16 places, so that few places have a neighbour in another share. */
const TILE_BITS = 4;

export function bucketOf(x: number, y: number): number {
  const mixed = Math.imul(x >> TILE_BITS, 0x9e37_79b1) ^ Math.imul(y >> TILE_BITS, 0x85eb_ca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2_ae35) >>> 24;
}

/** Places that have equally many neighbours. */
export interface PlaceGroup {
  neighbours: number;
  count: number;
  /** By x, then y. */
  places(): Iterable<[x: number, y: number]>;
}

/** The places of a study: the cells of a grid, or zones. Each is its own neighbour. */
export interface Places {
  count: number;
  area: Box;
  eachNeighbour(x: number, y: number, visit: (x: number, y: number) => void): void;
  /** Visits the bucket of each neighbour, at least once. */
  eachBucketNear(x: number, y: number, visit: (bucket: number) => void): void;
  /** Every place is in exactly one. */
  groups(): PlaceGroup[];
  /** What a result calls a place: x, y, lon, lat; or zone, name. */
  label(x: number, y: number): Value[];
  geometry(x: number, y: number): Geometry;
  inScene(x: number, y: number): Pick<ScenePlace, "key" | "name" | "geometry">;
}

export function placesOf(job: CubeJob, extent: Extent): Promise<Places> {
  const { zones, cell, radius } = job.settings;
  return job.cached("places", async () =>
    zones === undefined ? gridPlaces(extent, cell, radius) : (await import("./zone-places.ts")).zonePlaces(job),
  );
}

/** A multiple of the cell's size, without the noise that binary fractions add. */
export function degrees(cells: number, size: number): number {
  return Number((cells * size).toPrecision(13));
}

function gridPlaces({ x: [west, east], y: [south, north] }: Extent, size: number, radius: number): Places {
  function edges(left: number, bottom: number, right: number, top: number): Box {
    return [left, bottom, right + 1, top + 1].map((cells) => degrees(cells, size)) as Box;
  }
  return {
    count: lengthOf([west, east]) * lengthOf([south, north]),
    area: edges(west, south, east, north),
    eachNeighbour(x, y, visit) {
      for (let i = Math.max(west, x - radius); i <= Math.min(east, x + radius); i++) {
        for (let j = Math.max(south, y - radius); j <= Math.min(north, y + radius); j++) visit(i, j);
      }
    },
    eachBucketNear(x, y, visit) {
      for (let i = (x - radius) >> TILE_BITS; i <= (x + radius) >> TILE_BITS; i++) {
        for (let j = (y - radius) >> TILE_BITS; j <= (y + radius) >> TILE_BITS; j++) {
          visit(bucketOf(i << TILE_BITS, j << TILE_BITS));
        }
      }
    },
    groups: () =>
      windowRuns([west, east], radius, radius).flatMap((columns) =>
        windowRuns([south, north], radius, radius).map((rows) => ({
          neighbours: columns.size * rows.size,
          count: lengthOf(columns.run) * lengthOf(rows.run),
          *places() {
            for (let x = columns.run[0]; x <= columns.run[1]; x++) {
              for (let y = rows.run[0]; y <= rows.run[1]; y++) yield [x, y];
            }
          },
        })),
      ),
    label: (x, y) => [x, y, degrees(x + 0.5, size), degrees(y + 0.5, size)],
    geometry(x, y) {
      const [w, s, e, n] = edges(x, y, x, y);
      // biome-ignore format: one ring on one line
      return { type: "Polygon", coordinates: [[[w, s], [e, s], [e, n], [w, n], [w, s]]] };
    },
    inScene: (x, y) => ({ key: [x, y] }),
  };
}

/** Cuts an axis into runs over which a window, clipped to the axis, keeps its size. */
export function windowRuns([first, last]: Axis, before: number, after: number): { run: Axis; size: number }[] {
  const runs = [];
  for (let at = first; at <= last; at++) {
    const size = Math.min(last, at + after) - Math.max(first, at - before) + 1;
    const run: Axis = [at, size === before + 1 + after ? last - after : at];
    runs.push({ run, size });
    at = run[1];
  }
  return runs;
}
