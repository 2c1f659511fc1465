import { sum } from "../../util/numbers.ts";
import type { Block } from "../analysis.ts";
import { Cells, CellTable } from "./cells.ts";

/** Blocks wait to be merged together until they take this much memory. */
const WAITING_BYTES = 24e6;
/** The slots of about this many cells fit in a core's own cache. */
const SLICE_CELLS = 4096;

/** Merges mappers' cells into one table for each bucket. */
export async function mergeBuckets(blocks: AsyncIterable<Block>, weighted: boolean): Promise<CellTable[]> {
  const buckets = new Map<number, { table: CellTable; waiting: Cells[] }>();
  let waitingBytes = 0;
  function mergeWaiting(): void {
    for (const { table, waiting } of buckets.values()) mergeInSlices(table, waiting.splice(0));
    waitingBytes = 0;
  }
  for await (const { section, bytes } of blocks) {
    const bucket = buckets.get(section) ?? { table: new CellTable({ weighted, seed: 1 }), waiting: [] };
    buckets.set(section, bucket);
    bucket.waiting.push(new Cells(bytes, weighted));
    waitingBytes += bytes.length;
    if (waitingBytes >= WAITING_BYTES) mergeWaiting();
  }
  mergeWaiting();
  return [...buckets.values()].map(({ table }) => table);
}

/**
 * Mappers write cells in the order of their hashes, so like parts of their blocks fall in like parts of the table. Taken
 * a slice of each at a time, they find those parts in the cache.
 */
function mergeInSlices(table: CellTable, blocks: Cells[]): void {
  const count = sum(blocks.map(({ words, stride }) => words.length / stride));
  table.reserve(count);
  const slices = Math.ceil(count / SLICE_CELLS);
  for (let slice = 0; slice < slices; slice++) {
    for (const cells of blocks) {
      const edge = (part: number): number =>
        Math.floor((part * cells.words.length) / cells.stride / slices) * cells.stride;
      mergeRun(table, cells, edge(slice), edge(slice + 1));
    }
  }
}

function mergeRun(table: CellTable, cells: Cells, from: number, to: number): void {
  for (let at = from; at < to; at += cells.stride) table.merge(cells, at);
}
