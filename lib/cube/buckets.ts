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
  measureBuckets(cells, starts.subarray(1), bucketOf);
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  dealIntoBuckets(cells, sorted, starts.slice(), bucketOf);
  return starts;
}

function measureBuckets({ words, stride }: Cells, sizes: Int32Array, bucketOf: BucketOf): void {
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] !== 0) sizes[bucketOf(words[at + X], words[at + Y])] += stride;
  }
}

function dealIntoBuckets(cells: Cells, sorted: Cells, next: Int32Array, bucketOf: BucketOf): void {
  const { words, stride } = cells;
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] === 0) continue;
    const bucket = bucketOf(words[at + X], words[at + Y]);
    cells.copy(at, sorted, next[bucket]);
    next[bucket] += stride;
  }
}

export function totalEvents(cells: Cells): number {
  let events = 0;
  for (let at = 0; at < cells.words.length; at += cells.stride) events += cells.events(at);
  return events;
}

export function addToMargin(margin: Tally, axis: number, cells: Cells): void {
  const { words, stride } = cells;
  for (let at = 0; at < words.length; at += stride) margin.add(words[at + axis], cells.events(at));
}
