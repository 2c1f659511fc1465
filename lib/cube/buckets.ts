/** What a mapper does with its cells as it writes them out. */
import { BUCKETS, type Grid } from "../grids/grid.ts";
import type { Tally } from "../util/tally.ts";
import { type Cells, EVENTS, X, Y } from "./cells.ts";

type BucketOf = Grid["bucketOf"];

// V8 compiles a long loop while it runs, and must start over at code beyond it that has not run yet. So each loop here
// has a function to itself.

/** Returns where each bucket starts. */
export function sortByBucket(cells: Cells, sorted: Cells, bucketOf: BucketOf): Int32Array {
  const starts = new Int32Array(BUCKETS + 1);
  const buckets = findBuckets(cells, starts.subarray(1), bucketOf);
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  dealIntoBuckets(cells, sorted, starts.slice(), buckets);
  return starts;
}

/** Of each record that has events. Neighbouring records mostly share their place. */
function findBuckets({ words, stride }: Cells, sizes: Int32Array, bucketOf: BucketOf): Uint8Array {
  const buckets = new Uint8Array(words.length / stride);
  for (let cell = 0, at = 0, x = 0, y = 0, bucket = -1; at < words.length; cell++, at += stride) {
    if (words[at + EVENTS] === 0) continue;
    if (bucket < 0 || words[at + X] !== x || words[at + Y] !== y) {
      x = words[at + X];
      y = words[at + Y];
      bucket = bucketOf(x, y);
    }
    buckets[cell] = bucket;
    sizes[bucket] += stride;
  }
  return buckets;
}

function dealIntoBuckets(cells: Cells, sorted: Cells, next: Int32Array, buckets: Uint8Array): void {
  const { words, stride } = cells;
  for (let cell = 0, at = 0; at < words.length; cell++, at += stride) {
    if (words[at + EVENTS] === 0) continue;
    cells.copy(at, sorted, next[buckets[cell]]);
    next[buckets[cell]] += stride;
  }
}

export function totalEvents({ words, stride }: Cells): number {
  let events = 0;
  for (let at = 0; at < words.length; at += stride) events += words[at + EVENTS] >>> 0;
  return events;
}

/** Along an axis, this many cells around the first are added up in an array, which is far quicker than a tally. */
const NEAR_CELLS = 2048;

export function addToMargin(margin: Tally, axis: number, cells: Cells): void {
  const first = cells.words[axis] - NEAR_CELLS / 2;
  const near = new Float64Array(NEAR_CELLS);
  addAlong(cells, axis, { first, near, margin });
  for (let index = 0; index < NEAR_CELLS; index++) if (near[index] > 0) margin.add(first + index, near[index]);
}

function addAlong(
  { words, stride }: Cells,
  axis: number,
  { first, near, margin }: { first: number; near: Float64Array; margin: Tally },
): void {
  for (let at = 0; at < words.length; at += stride) {
    const index = words[at + axis] - first;
    if (index >= 0 && index < NEAR_CELLS) near[index] += words[at + EVENTS] >>> 0;
    else margin.add(words[at + axis], words[at + EVENTS] >>> 0);
  }
}
