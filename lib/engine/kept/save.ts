/** Keeps the counts of the tables that were scanned, once the seams between their ranges have been checked. */
import { randomUUID } from "node:crypto";
import type { Block } from "../../analysis.ts";
import { InputError, toRecord } from "../../errors.ts";
import type { ScanReport } from "../../events/batch.ts";
import type { AnyAnalysis } from "../../settings/schema.ts";
import { isS3 } from "../../store/store.ts";
import { allOf, mapConcurrently } from "../../util/concurrency.ts";
import { sum } from "../../util/numbers.ts";
import { type Counted, type JobFolder, readRuns } from "../job.ts";
import { type BlockRun, findRuns, type ShuffleFile } from "../shuffle.ts";
import { isKept, type Slot } from "../split.ts";
import type { JobState } from "../state.ts";
import { type About, eventsIn, writeEntry } from "./entry.ts";
import { keeperOf } from "./key.ts";

const S3_ENTRIES_AT_ONCE = 8;
/** More than this is not worth its memory, and is kept as the mappers wrote it. */
const COMPACTED_BYTES = 2 ** 24;

interface CountedPiece extends Counted {
  file: ShuffleFile<unknown>;
  firstBlock: number;
  scan: ScanReport;
}

/** A cache that cannot be written gives the state a warning, and stops nothing. */
export async function saveCounts(
  folder: JobFolder,
  { analysis, state, slots }: { analysis: AnyAnalysis; state: JobState; slots: Slot[] },
): Promise<JobState> {
  const scanned = slots.filter((slot) => !isKept(slot));
  if (scanned.length === 0) return state;
  const { store } = folder;
  const [{ keyOf, compact, extra, period }, tables] = await Promise.all([
    keeperOf(folder, analysis, state),
    folder.tables(),
  ]);
  const isExtra = (section: number): boolean => section === extra?.section;
  const read = (runs: BlockRun[]): AsyncIterable<Block> => readRuns(store, runs, isS3(folder.location) ? 2 ** 23 : 0);

  async function save([table, pieces]: [number, CountedPiece[]]): Promise<void> {
    const { location, extraLocation, digest } = keyOf(tables[table]);
    const about: About = {
      key: digest,
      written: Date.now(),
      scan: randomUUID(),
      pieces: pieces.map(({ report, scan }) => ({ report, scan })),
      onlyFor: pieces.some(({ isTied }) => isTied) ? period?.whole : undefined,
    };
    const runsOf = (areExtra: boolean): BlockRun[] =>
      pieces.flatMap(({ file, firstBlock, blocks }) =>
        findRuns(
          file,
          0,
          (section, at) => at >= firstBlock && at < firstBlock + blocks && isExtra(section) === areExtra,
        ),
      );
    const runs = runsOf(false);
    const isCompacted =
      compact && pieces.length > 1 && sum(runs.map(({ start, end }) => end - start)) <= COMPACTED_BYTES;
    const compacted = isCompacted && (await compact(await allOf(read(runs))));
    await writeEntry(store, location, { about, blocks: () => compacted || read(runs) });
    if (extra && eventsIn(about) <= extra.mostEvents)
      await writeEntry(store, extraLocation, { about, blocks: () => read(runsOf(true)) });
  }

  const byTable = [...(await piecesByTable(folder, scanned))];
  try {
    await mapConcurrently(byTable, isS3(state.cache ?? "") ? S3_ENTRIES_AT_ONCE : 1, save);
    return state;
  } catch (error) {
    const warning = `Could not keep the counts in ${state.cache}, so the next run will scan these inputs again. ${reasonOf(error)}`;
    return { ...state, warnings: [warning] };
  }
}

function reasonOf(error: unknown): string {
  return error instanceof InputError ? error.message : toRecord(error).cause;
}

async function piecesByTable(folder: JobFolder, slots: Slot[]): Promise<Map<number, CountedPiece[]>> {
  const files = await folder.outputs(slots.map(({ output }) => output));
  const byTable = new Map<number, CountedPiece[]>();
  for (const [index, file] of files.entries()) {
    const { counted = [], scans = [] } = file.note;
    let firstBlock = 0;
    for (const [part, { table }] of slots[index].parts.entries()) {
      const piece = { ...counted[part], file, firstBlock, scan: scans[part] };
      if (!byTable.get(table)?.push(piece)) byTable.set(table, [piece]);
      firstBlock += piece.blocks;
    }
  }
  return byTable;
}
