import type { Round, SectionWriter } from "../analysis.ts";
import { BUCKETS, type Grid, type Places } from "../grids/grid.ts";
import { boxAround } from "../space/box.ts";
import { bytesOf } from "../util/bytes.ts";
import { indexes, sum } from "../util/numbers.ts";
import { Tally } from "../util/tally.ts";
import { Cells, X, Y } from "./cells.ts";
import { type Bounds, settleExtent } from "./extent.ts";
import { foldBlocks } from "./fold.ts";
import { type CubeJob, cycleFor, gridOf, placesOf } from "./job.ts";
import { Merger } from "./merge.ts";
import { type ReduceReport, Totals } from "./totals.ts";

/** Of mappers' output for one reducer: less is not worth a task, and more would strain its memory. */
const SHARE_BYTES = { least: 8e6, most: 24e6 };
const BLOCK_CELLS = 8192;

export interface Shares extends Bounds {
  /** Share i has the buckets from `cuts[i]` up to `cuts[i + 1]`, and at least one. */
  cuts: number[];
}

/**
 * Merges the mappers' cells, one share of the buckets in each task. Section i of a reducer's output holds what scorer i
 * needs of it: all its cells if i is its own share, and otherwise the halo, those that neighbour a place of share i.
 * A place's cells lie together. For a permutation test, one more section counts the cells by their values.
 */
export const reduce: Round<CubeJob, Shares, number, ReduceReport> = {
  name: "reduce",
  stage: "reduce",
  async plan(job) {
    const bounds = await settleExtent(job);
    const sizes = (await job.mapped.sectionSizes()).slice(0, BUCKETS);
    const occupied = sizes.filter((size) => size > 0).length;
    const count = job.settings.reducers ?? Math.min(occupied, reducersFor(sum(sizes), job.parallelism));
    const brief = isBriefMerge(sum(sizes));
    return { shared: { ...bounds, cuts: cutEvenly(sizes, count) }, tasks: indexes(count), brief };
  },
  async run(job, { shared: { extent, period, cuts }, task: share, output }) {
    const weighted = job.settings.weight !== undefined;
    const totals = new Totals(extent, period);
    const [grid, places, cycle] = [await gridOf(job), await placesOf(job, extent), cycleFor(job.settings)];
    const merger = new Merger(extent, weighted, (cells, at) => totals.addStray(cells, at));
    const router = new Router(cuts, share, places);
    const histogram = job.settings.inference === "permutation" ? new Tally() : undefined;
    const mapped = job.mapped.blocks(cuts[share], cuts[share + 1]);
    const folds = cycle !== undefined || job.settings.overPeriod;
    const blocks = folds ? foldBlocks(mapped, { extent: { ...extent, t: period }, cycle, weighted, totals }) : mapped;
    const corners: number[] = [];
    for await (const cells of merger.merge(blocks)) {
      totals.add(cells);
      if (!places.bounds && cells.words.length > 0) corners.push(...boxAround(centresOf(cells, grid)));
      if (histogram) addValues(histogram, cells);
      await router.send(cells, output);
    }
    await router.finish(output);
    if (histogram) await output.write(cuts.length - 1, bytesOf(histogram.pairs()));
    return { ...totals.report(), centres: corners.length > 0 ? boxAround(corners) : undefined };
  },
};

/** Every occupied cell of one share, a place's together. */
export async function* ownCells(job: CubeJob, share: number): AsyncGenerator<Cells> {
  for await (const { bytes } of job.finished(reduce).blocksOf(share, share, share + 1)) {
    yield new Cells(bytes, job.settings.weight !== undefined);
  }
}

function centresOf(cells: Cells, grid: Grid): number[] {
  const { words, stride } = cells;
  const centres: number[] = [];
  for (let at = 0; at < words.length; at += stride)
    if (cells.beginsPlace(at)) centres.push(...grid.centre(words[at + X], words[at + Y]));
  return centres;
}

function addValues(histogram: Tally, cells: Cells): void {
  for (let at = 0; at < cells.words.length; at += cells.stride) histogram.add(cells.value(at), 1);
}

export function isBriefMerge(bytes: number): boolean {
  return bytes <= SHARE_BYTES.least;
}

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

/** Writes a share's cells, and after them a copy of each for every other share that has a place near it. */
class Router {
  readonly #share: number;
  readonly #places: Places;
  readonly #shareOf: Uint8Array;
  /** For each share, its halo in blocks, and the words used of the last. */
  readonly #halos: { blocks: Cells[]; used: number }[];

  constructor(cuts: number[], share: number, places: Places) {
    this.#share = share;
    this.#places = places;
    this.#shareOf = sharesOfBuckets(cuts);
    this.#halos = cuts.slice(1).map(() => ({ blocks: [], used: 0 }));
  }

  send(cells: Cells, output: SectionWriter): Promise<void> {
    if (this.#halos.length > 1) this.#copyHalos(cells);
    return output.write(this.#share, cells.bytes());
  }

  async finish(output: SectionWriter): Promise<void> {
    for (const [share, { blocks, used }] of this.#halos.entries()) {
      for (const block of blocks)
        await output.write(share, block.bytes(0, block === blocks.at(-1) ? used : block.words.length));
    }
  }

  #copyHalos(cells: Cells): void {
    const { words, stride } = cells;
    const near: number[] = [];
    const note = (bucket: number): void => {
      const share = this.#shareOf[bucket];
      if (share !== this.#share && !near.includes(share)) near.push(share);
    };
    for (let at = 0; at < words.length; at += stride) {
      if (cells.beginsPlace(at)) {
        near.length = 0;
        this.#places.eachBucketNear(words[at + X], words[at + Y], note);
      }
      for (let index = 0; index < near.length; index++) this.#copy(cells, at, near[index]);
    }
  }

  #copy(cells: Cells, at: number, share: number): void {
    const halo = this.#halos[share];
    if (halo.blocks.length === 0 || halo.used === BLOCK_CELLS * cells.stride) {
      halo.blocks.push(Cells.allocate(BLOCK_CELLS, cells.weighted));
      halo.used = 0;
    }
    cells.copy(at, halo.blocks[halo.blocks.length - 1], halo.used);
    halo.used += cells.stride;
  }
}
