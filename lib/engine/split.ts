import type { JobTable } from "../analysis.ts";
import { storedSize } from "../input/codecs/container.ts";
import { formatOf } from "../input/formats/index.ts";
import type { Piece } from "../input/table.ts";
import { LIMITS } from "../limits.ts";
import type { Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { clamp } from "../util/numbers.ts";
import { REQUESTS_AT_ONCE } from "./job.ts";
import type { OutputId } from "./state.ts";

/** A mapper opens its tables in turn, and on S3 each costs a round trip. */
const TABLES_PER_MAPPER = 100;

/** What a runner can do, from which the split size follows when the settings give none. */
export interface Capacity {
  /** Tasks at once. */
  parallelism: number;
  /** How many ranges each of them should get, so that all finish at about the same time. */
  rangesEach: number;
  splitSize: { least: number; most: number };
}

/** One mapper's rows: a piece of one table, or several whole tables. */
export interface Slot {
  parts: { table: number; piece: Piece }[];
  output: OutputId;
}

export function chooseSplitSize(bytes: number, asked: number | undefined, capacity: Capacity): number {
  const { parallelism, rangesEach, splitSize } = capacity;
  const size = asked ?? clamp(Math.ceil(bytes / (parallelism * rangesEach)), splitSize.least, splitSize.most);
  return Math.max(size, Math.ceil(bytes / LIMITS.ranges));
}

export async function cutIntoSlots(store: Store, tables: JobTable[], splitSize: number): Promise<Slot[]> {
  const cuts = await mapConcurrently(tables, REQUESTS_AT_ONCE, (table) => formatOf(table).cut(store, table, splitSize));
  const slots: Slot[] = [];
  let shared: { slot: Slot; bytes: number; side: number } | undefined;
  cuts.forEach((pieces, table) => {
    const { side } = tables[table];
    for (const piece of pieces) {
      const whole = pieces.length === 1;
      const bytes = storedBytes(tables[table], piece);
      if (whole && shared?.side === side && shared.bytes + bytes <= splitSize && hasRoom(shared.slot)) {
        shared.slot.parts.push({ table, piece });
        shared.bytes += bytes;
      } else {
        const slot: Slot = { parts: [{ table, piece }], output: [0, slots.length] };
        slots.push(slot);
        shared = whole ? { slot, bytes, side } : undefined;
      }
    }
  });
  return slots;
}

/** A member of an archive takes up only its part of the object, so that its neighbours may be read along with it. */
export function storedBytes({ object, layout: { container } }: JobTable, { start, end }: Piece): number {
  return container.kind === "plain" ? end - start : Math.min(end - start, storedSize({ object, container }));
}

function hasRoom({ parts }: Slot): boolean {
  return parts.length < TABLES_PER_MAPPER;
}
