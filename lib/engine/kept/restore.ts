/** Copies kept counts into a job's folder. Nothing that then happens to the cache can touch the run. */
import type { Block, JobTable } from "../../analysis.ts";
import type { AnyAnalysis } from "../../settings/schema.ts";
import { isS3, type Store } from "../../store/store.ts";
import { mapAhead } from "../../util/concurrency.ts";
import type { JobFolder, OutputNote } from "../job.ts";
import { writeShuffle } from "../shuffle.ts";
import type { Slot } from "../split.ts";
import { type JobRef, type JobState, locate } from "../state.ts";
import { type Entry, eventsIn, openEntry, writeEntry } from "./entry.ts";
import { type Keeper, keeperOf } from "./key.ts";

/** Small entries share an output up to this size, so that a folder of daily files takes a reducer few requests. */
const SHARED_BYTES = 16 * 2 ** 20;
const S3_ENTRIES_AT_ONCE = 16;
/** S3 expires an object by its age, so one that is in use is written anew after this long. */
const RENEWED_DAYS = 10;

interface Found {
  table: number;
  /** The counts, and after them any extra section. */
  entries: Entry[];
}

interface Restoring {
  analysis: AnyAnalysis;
  state: JobState;
  tables: JobTable[];
}

/** The slots of the tables whose counts were kept, and are whole. */
export async function restoreCounts(folder: JobFolder, { analysis, state, tables }: Restoring): Promise<Slot[]> {
  const { store } = folder;
  const keeper = await keeperOf(folder, analysis, state);
  const ref = { job: folder.location, round: state.rounds.length };
  const slots: Slot[] = [];
  let [group, blocks, bytes]: [Found[], Block[], number] = [[], [], 0];
  async function endGroup(): Promise<void> {
    // The sort is stable, so blocks that belong together stay so.
    if (group.length > 0) slots.push(await copy(store, ref, group, [blocks.sort((a, b) => a.section - b.section)]));
    [group, blocks, bytes] = [[], [], 0];
  }

  const atOnce = isS3(state.cache ?? "") ? S3_ENTRIES_AT_ONCE : 1;
  const find = entryFinder(store, keeper);
  let table = 0;
  for await (const entries of mapAhead(tables, atOnce, (each) => find(each).catch(ignore))) {
    if (entries?.every(({ isSmall }) => isSmall)) {
      group.push({ table, entries });
      for (const block of entries.flatMap((entry) => entry.blocks() as Block[])) {
        blocks.push(block);
        bytes += block.bytes.length;
      }
      if (bytes >= SHARED_BYTES) await endGroup();
    } else {
      await endGroup();
      const sources = entries?.map((entry) => entry.blocks()) ?? [];
      const slot = entries && (await copy(store, ref, [{ table, entries }], sources).catch(ignore));
      if (slot) slots.push(slot);
    }
    table++;
  }
  await endGroup();
  return slots;
}

/** Whatever is wrong with an entry, its table is scanned again. */
function ignore(): undefined {}

/** Gives a table's counts and, while the run may yet prove small enough to read it, its extra section. */
function entryFinder(
  store: Store,
  { keyOf, extra, period }: Keeper,
): (table: JobTable) => Promise<Entry[] | undefined> {
  let events = 0;
  return async (table) => {
    const { location, extraLocation, digest } = keyOf(table);
    const counts = await openRenewed(store, location, digest);
    const { onlyFor, scan } = counts?.about ?? {};
    if (!counts || (onlyFor && JSON.stringify(onlyFor) !== JSON.stringify(period?.whole))) return undefined;
    events += eventsIn(counts.about);
    if (!extra?.isRead || events > extra.mostEvents) return [counts];
    const more = await openRenewed(store, extraLocation, digest);
    return more && more.about.scan === scan ? [counts, more] : undefined;
  };
}

async function openRenewed(store: Store, location: string, digest: string): Promise<Entry | undefined> {
  const entry = await openEntry(store, location, digest);
  if (!entry || !isS3(location) || Date.now() - entry.about.written < RENEWED_DAYS * 86_400_000) return entry;
  await writeEntry(store, location, { ...entry, about: { ...entry.about, written: Date.now() } }).catch(ignore);
  // The rest of a large entry would be read from the object that has just been replaced.
  return entry.isSmall ? entry : openEntry(store, location, digest);
}

async function copy(store: Store, ref: JobRef, found: Found[], sources: ReturnType<Entry["blocks"]>[]): Promise<Slot> {
  const name = `kept-${found[0].table}`;
  const pieces = found.flatMap(({ table, entries }) => entries[0].about.pieces.map((piece) => ({ ...piece, table })));
  await writeShuffle(await store.create(locate(ref, name)), async (output): Promise<OutputNote> => {
    for (const blocks of sources) for await (const { section, bytes } of blocks) await output.write(section, bytes);
    return { counted: pieces.map(({ report }) => ({ report, blocks: 0 })), scans: pieces.map(({ scan }) => scan) };
  });
  return {
    parts: pieces.map(({ table, scan }) => ({
      table,
      piece: { start: scan.began ?? 0, end: scan.ended ?? 0, exact: true },
    })),
    output: [ref.round, name],
  };
}
