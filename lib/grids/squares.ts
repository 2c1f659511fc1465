/** The places of a grid of columns and rows. Neighbours are those within a square. */
import { type Area, type Axis, bucketOfTile, lengthOf, type PlaceGroup, type Places } from "./grid.ts";
import { groupSegments, type PlaceSet, type Segment } from "./mask/place-set.ts";

/** A tile has 16 × 16 places. */
const TILE_BITS = 4;
/** Advice leaves at least this many cells along an area's longer side. */
const LEAST_ACROSS = 6;

export function bucketOfSquare(x: number, y: number): number {
  return bucketOfTile(x >> TILE_BITS, y >> TILE_BITS);
}

/** All the cells of an area, or those of them that are in `only`. */
export function squarePlaces({ x: [west, east], y: [south, north] }: Area, radius: number, only?: PlaceSet): Places {
  const box: Places = {
    count: lengthOf([west, east]) * lengthOf([south, north]),
    eachNeighbour(x, y, visit) {
      for (let i = Math.max(west, x - radius); i <= Math.min(east, x + radius); i++) {
        for (let j = Math.max(south, y - radius); j <= Math.min(north, y + radius); j++) visit(i, j);
      }
    },
    eachBucketNear(x, y, visit) {
      for (let i = (x - radius) >> TILE_BITS; i <= (x + radius) >> TILE_BITS; i++) {
        for (let j = (y - radius) >> TILE_BITS; j <= (y + radius) >> TILE_BITS; j++) visit(bucketOfTile(i, j));
      }
    },
    groups: () => boxGroups([west, east], [south, north], radius),
  };
  if (!only) return box;
  return {
    ...box,
    count: only.count,
    eachNeighbour(x, y, visit) {
      for (let i = x - radius; i <= x + radius; i++) {
        for (const [first, last] of only.within(i, y - radius, y + radius))
          for (let j = first; j <= last; j++) visit(i, j);
      }
    },
    groups: () => groupSegments(segmentsOf(only, radius)),
  };
}

function boxGroups(across: Axis, up: Axis, radius: number): PlaceGroup[] {
  return windowRuns(across, radius, radius).flatMap((columns) =>
    windowRuns(up, radius, radius).map((rows) => ({
      neighbours: columns.size * rows.size,
      count: lengthOf(columns.run) * lengthOf(rows.run),
      *places() {
        for (let x = columns.run[0]; x <= columns.run[1]; x++) {
          for (let y = rows.run[0]; y <= rows.run[1]; y++) yield [x, y];
        }
      },
    })),
  );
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

/** The number of neighbours changes only near the end of a run, so the work follows the mask's edge and not its area. */
function* segmentsOf(set: PlaceSet, radius: number): Generator<Segment> {
  for (const [x, first, last] of set.runs()) {
    const near: Axis[] = [];
    for (let i = x - radius; i <= x + radius; i++) near.push(...set.within(i, first - radius, last + radius));
    for (let y = first; y <= last; ) {
      let [neighbours, until] = [0, last];
      for (const [from, to] of near) {
        const shared = Math.min(to, y + radius) - Math.max(from, y - radius) + 1;
        if (shared > 0) neighbours += shared;
        if (from > y + radius) until = Math.min(until, from - radius - 1);
        else if (shared > 0) until = Math.min(until, shared > 2 * radius ? to - radius : y);
      }
      yield { x, first: y, last: until, neighbours };
      y = until + 1;
    }
  }
}

/** Those of `sizes` that are larger than `size`, and still give a map of the area. */
export function largerSizes(sizes: number[], size: number, { x, y }: Area): number[] {
  const side = Math.max(lengthOf(x), lengthOf(y)) * size;
  return sizes.filter((each) => each > size && side / each >= LEAST_ACROSS);
}
