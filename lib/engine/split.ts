import type { JobTable } from "../analysis.ts";
import { storedSize, workPerByte } from "../input/codecs/container.ts";
import { formatOf } from "../input/formats/index.ts";
import { isText, type Piece } from "../input/table.ts";
import { LIMITS } from "../limits.ts";
import { isS3, type Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { clamp, sum } from "../util/numbers.ts";
import { REQUESTS_AT_ONCE } from "./job.ts";
import type { Capacity, OutputId } from "./state.ts";

/** A mapper opens its tables in turn, and on S3 each costs a round trip. */
const TABLES_PER_MAPPER = 100;

/** Each range of an object begins with a few requests, such as for a Parquet file's footer. */
const LEAST_S3_SPLIT = 16e6;
/** In bytes of plain text: the work of a byte in any other format, and the wait for an object's first bytes. */
const WORK = { notText: 6, request: 2e6 };

/** One mapper's rows: a piece of one table, or several whole tables. */
export interface Slot {
  parts: { table: number; piece: Piece }[];
  output: OutputId;
}

/** About how many bytes of plain text take as long to scan as these tables. */
export function workOf(tables: JobTable[]): number {
  return sum(
    tables.map((table) => {
      const perByte = Math.max(workPerByte(table.layout.container), isText(table) ? 1 : WORK.notText);
      return perByte * sizeOf(table) + (isS3(table.object.location) ? WORK.request : 0);
    }),
  );
}

/** Of the objects that hold these tables, each once. */
export function objectBytes(tables: JobTable[]): number {
  return sum(new Map(tables.map(({ object }) => [object.location, object.size])).values());
}

function sizeOf({ object, layout: { container } }: JobTable): number {
  return storedSize({ object, container });
}

export function chooseSplitSize(tables: JobTable[], asked: number | undefined, capacity: Capacity): number {
  const { parallelism, rangesEach, splitSize, priced } = capacity;
  const bytes = objectBytes(tables);
  const worthwhile = priced ? Math.max(priced.free, Math.ceil(workOf(tables) / priced.work)) : Infinity;
  const ranges = Math.min(parallelism * rangesEach, worthwhile);
  const least = Math.max(splitSize.least, tables.some(({ object }) => isS3(object.location)) ? LEAST_S3_SPLIT : 0);
  return Math.max(asked ?? clamp(Math.ceil(bytes / ranges), least, splitSize.most), Math.ceil(bytes / LIMITS.ranges));
}

/** How ranges shrink towards the end of a scan, so that no thread waits long for another. */
const TAPER = { finest: 1 / 8, sharesEach: 1.25 };

/**
 * Their outputs are those of round 0. An undefined table is left out. With `threads`, among which the ranges will be shared
 * as each falls idle, the last are shorter than `splitSize`.
 */
export async function cutIntoSlots(
  store: Store,
  tables: (JobTable | undefined)[],
  { splitSize, threads }: { splitSize: number; threads?: number },
): Promise<Slot[]> {
  const finest = threads ? Math.ceil(splitSize * TAPER.finest) : splitSize;
  const cuts = await mapConcurrently(tables, REQUESTS_AT_ONCE, async (table) =>
    table ? formatOf(table).cut(store, table, finest) : [],
  );
  let left = sum(cuts.flatMap((pieces, table) => pieces.map((piece) => storedBytes(tables[table] as JobTable, piece))));
  const sizeNow = (): number => (threads ? clamp(left / threads / TAPER.sharesEach, finest, splitSize) : splitSize);
  const slots: Slot[] = [];
  let shared: { slot: Slot; room: number; side: number } | undefined;
  for (const [table, pieces] of cuts.entries()) {
    const own = tables[table];
    // A slot's tables are neighbours, so that outputs can be put in the order of the rows.
    if (!own) shared = undefined;
    for (let first = 0; own && first < pieces.length; ) {
      const size = sizeNow();
      let last = first;
      while (threads && pieces[last + 1]?.end - pieces[first].start < size + finest / 2) last++;
      const piece = { ...pieces[first], end: pieces[last].end };
      const whole = last - first + 1 === pieces.length;
      const bytes = storedBytes(own, piece);
      if (whole && shared?.side === own.side && bytes <= shared.room && hasRoom(shared.slot)) {
        shared.slot.parts.push({ table, piece });
        shared.room -= bytes;
      } else {
        const slot: Slot = { parts: [{ table, piece }], output: [0, slots.length] };
        slots.push(slot);
        shared = whole ? { slot, room: size - bytes, side: own.side } : undefined;
      }
      left -= bytes;
      first = last + 1;
    }
  }
  return slots;
}

/** The threads for which ranges should taper: none where their size was asked for, or they are short already. */
export function taperFor(splitSize: number, asked: number | undefined, capacity: Capacity): number | undefined {
  const { parallelism, priced, splitSize: sizes } = capacity;
  const isLong = splitSize * TAPER.finest >= sizes.least;
  return asked === undefined && !priced && parallelism > 1 && isLong ? parallelism : undefined;
}

/** A member of an archive takes up only its part of the object, so that its neighbours may be read along with it. */
export function storedBytes({ object, layout: { container } }: JobTable, { start, end }: Piece): number {
  return container.kind === "plain" ? end - start : Math.min(end - start, storedSize({ object, container }));
}

/** Whether its output is a copy of kept counts. */
export function isKept({ output: [, index] }: Slot): boolean {
  return typeof index === "string";
}

function hasRoom({ parts }: Slot): boolean {
  return parts.length < TABLES_PER_MAPPER;
}
