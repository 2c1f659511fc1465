import { ExactSum } from "../../stats/exact-sum.ts";
import type { PowerSums } from "../../stats/gi-star.ts";
import { indexes, sum } from "../../util/numbers.ts";
import type { Round, SectionWriter } from "../analysis.ts";
import { Cells, type CellTable, EVENTS, T, X, Y } from "./cells.ts";
import { settleExtent } from "./extent.ts";
import { type CubeJob, type Extent, lengthOf } from "./frame.ts";
import { mergeBuckets } from "./merge.ts";
import { BUCKETS, type Places, placesOf } from "./places.ts";
import { Tally } from "./tally.ts";

/** Of mappers' output for one reducer: less is not worth a task, and more would strain its memory. */
const SHARE_BYTES = { least: 8e6, most: 24e6 };
const BLOCK_CELLS = 8192;

export interface Shares {
  extent: Extent;
  /** Share i has the buckets from `cuts[i]` up to `cuts[i + 1]`, and at least one. */
  cuts: number[];
}

export interface ReduceReport extends PowerSums {
  events: number;
  /** Events in the period's first and last step. */
  eventsAtEnds: [first: number, last: number];
  /** Counted only where the study area is the occupied places. */
  places: number;
  strays: number;
  /** The extent that would have held the strays too. */
  reach: Extent;
}

/**
 * Merges the mappers' cells, one share of the buckets in each task. Section i of a reducer's output holds what scorer i
 * needs of it: all its cells if i is its own share, and otherwise the halo, those that neighbour a place of share i.
 */
export const reduce: Round<CubeJob, Shares, number, ReduceReport> = {
  name: "reduce",
  stage: "reduce",
  async plan(job) {
    const extent = await settleExtent(job);
    const sizes = (await job.mapped.sectionSizes()).slice(0, BUCKETS);
    const occupied = sizes.filter((size) => size > 0).length;
    const count = job.settings.reducers ?? Math.min(occupied, reducersFor(sum(sizes), job.parallelism));
    return { shared: { extent, cuts: cutEvenly(sizes, count) }, tasks: indexes(count) };
  },
  async run(job, { shared: { extent, cuts }, task: share, output }) {
    const weighted = job.settings.weight !== undefined;
    const tables = await mergeBuckets(job.mapped.blocks(cuts[share], cuts[share + 1]), weighted);
    const totals = new Totals(extent, job.settings.studyArea === "occupied");
    const router = new Router({ cuts, share, weighted, places: await placesOf(job, extent) });
    for (const table of tables) await router.send(totals.take(table), output);
    await router.finish(output);
    return totals.report();
  },
};

/** How many reducers should share the mappers' `bytes`. */
export function reducersFor(bytes: number, parallelism: number): number {
  const worthwhile = Math.min(parallelism, Math.floor(bytes / SHARE_BYTES.least));
  return Math.max(1, worthwhile, Math.ceil(bytes / SHARE_BYTES.most));
}

function cutEvenly(sizes: number[], count: number): number[] {
  const cuts = [0];
  let left = sum(sizes);
  for (let shares = count, bucket = 0; shares > 1; shares--) {
    const fair = left / shares;
    let taken = sizes[bucket++] ?? 0;
    while (bucket <= BUCKETS - shares && taken + (sizes[bucket] ?? 0) / 2 < fair) taken += sizes[bucket++] ?? 0;
    left -= taken;
    cuts.push(bucket);
  }
  return [...cuts, BUCKETS];
}

/** The share of each bucket. */
export function sharesOfBuckets(cuts: number[]): Uint8Array {
  const shares = new Uint8Array(BUCKETS);
  for (let share = 0; share + 1 < cuts.length; share++) shares.fill(share, cuts[share], cuts[share + 1]);
  return shares;
}

/** One number for a place of the extent, in the order of x, then y. */
export function placeKey(extent: Extent, x: number, y: number): number {
  return (x - extent.x[0]) * lengthOf(extent.y) + (y - extent.y[0]);
}

/** Sets the strays aside, and sums up the other cells. */
class Totals {
  readonly #extent: Extent;
  readonly #reach: Extent;
  readonly #values = new ExactSum();
  readonly #squares = new ExactSum();
  readonly #places: Tally | undefined;
  readonly #eventsAtEnds: [number, number] = [0, 0];
  #events = 0;
  #strays = 0;

  constructor(extent: Extent, countPlaces: boolean) {
    this.#extent = extent;
    this.#reach = { x: [...extent.x], y: [...extent.y], t: [...extent.t] };
    this.#places = countPlaces ? new Tally() : undefined;
  }

  /** Uses up a table, and returns its cells that lie in the extent. */
  take({ cells }: CellTable): Cells {
    const { words, stride } = cells;
    const [[west, east], [south, north], [first, last]] = [this.#extent.x, this.#extent.y, this.#extent.t];
    let kept = 0;
    for (let at = 0; at < words.length; at += stride) {
      if (words[at + EVENTS] === 0) continue;
      const x = words[at + X];
      const y = words[at + Y];
      const t = words[at + T];
      if (x < west || x > east || y < south || y > north || t < first || t > last) {
        this.#addStrays({ x, y, t }, cells.events(at));
        continue;
      }
      const value = cells.value(at);
      this.#values.add(value);
      this.#squares.addProduct(value, value);
      this.#events += cells.events(at);
      if (t === first) this.#eventsAtEnds[0] += cells.events(at);
      if (t === last) this.#eventsAtEnds[1] += cells.events(at);
      this.#places?.add(placeKey(this.#extent, x, y), 1);
      cells.copy(at, cells, kept);
      kept += stride;
    }
    return new Cells(cells.bytes(0, kept), stride === 8);
  }

  #addStrays(cell: Record<keyof Extent, number>, events: number): void {
    this.#strays += events;
    for (const axis of ["x", "y", "t"] as const) {
      const [first, last] = this.#reach[axis];
      this.#reach[axis] = [Math.min(first, cell[axis]), Math.max(last, cell[axis])];
    }
  }

  report(): ReduceReport {
    return {
      values: this.#values.parts,
      squares: this.#squares.parts,
      events: this.#events,
      eventsAtEnds: this.#eventsAtEnds,
      places: this.#places?.size ?? 0,
      strays: this.#strays,
      reach: this.#reach,
    };
  }
}

/** Writes a share's cells, and after them a copy of each for every other share that has a place near it. */
class Router {
  readonly #share: number;
  readonly #weighted: boolean;
  readonly #places: Places;
  readonly #shareOf: Uint8Array;
  /** For each share, its halo in blocks, and the words used of the last. */
  readonly #halos: { blocks: Cells[]; used: number }[];

  constructor({ cuts, share, weighted, places }: { cuts: number[]; share: number; weighted: boolean; places: Places }) {
    this.#share = share;
    this.#weighted = weighted;
    this.#places = places;
    this.#shareOf = sharesOfBuckets(cuts);
    this.#halos = cuts.slice(1).map(() => ({ blocks: [], used: 0 }));
  }

  send(cells: Cells, output: SectionWriter): Promise<void> {
    if (this.#halos.length > 1) this.#copyHalos(cells);
    return output.write(this.#share, cells.bytes(0, cells.words.length));
  }

  async finish(output: SectionWriter): Promise<void> {
    for (const [share, { blocks, used }] of this.#halos.entries()) {
      for (const block of blocks)
        await output.write(share, block.bytes(0, block === blocks.at(-1) ? used : block.words.length));
    }
  }

  #copyHalos(cells: Cells): void {
    const { words, stride } = cells;
    const lastSent = new Int32Array(this.#halos.length).fill(-1);
    let at = 0;
    const sendTo = (bucket: number): void => {
      const share = this.#shareOf[bucket];
      if (share === this.#share || lastSent[share] === at) return;
      lastSent[share] = at;
      const halo = this.#halos[share];
      if (halo.blocks.length === 0 || halo.used === BLOCK_CELLS * stride) {
        halo.blocks.push(Cells.allocate(BLOCK_CELLS, this.#weighted));
        halo.used = 0;
      }
      cells.copy(at, halo.blocks[halo.blocks.length - 1], halo.used);
      halo.used += stride;
    };
    for (; at < words.length; at += stride) this.#places.eachBucketNear(words[at + X], words[at + Y], sendTo);
  }
}
