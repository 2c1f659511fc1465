import type { JobTable, Keeping, Mapper } from "../analysis.ts";
import { InputError } from "../errors.ts";
import type { Batch, ScanReport } from "../events/batch.ts";
import { scanPiece } from "../events/scan.ts";
import { selectionOf, withSelection } from "../events/selection.ts";
import type { Needs, Piece } from "../input/table.ts";
import type { AnyAnalysis, AnyJob } from "../settings/schema.ts";
import type { Counted, TaskNote } from "./job.ts";
import type { ShuffleWriter } from "./shuffle.ts";
import type { Slot } from "./split.ts";

export interface MapTask {
  parts: { table: JobTable; piece: Piece }[];
  /** It may begin inside a quoted field, where what looks like wrong input need not be. */
  tentative: boolean;
}

export function mapTask(tables: JobTable[], parts: Slot["parts"], tentative: boolean): MapTask {
  return { parts: parts.map(({ table, piece }) => ({ table: tables[table], piece })), tentative };
}

/** Whether the selection applies to the tables of a side. */
export function isSelected({ selectsBothSides }: AnyAnalysis, side: JobTable["side"]): boolean {
  return side === 0 || selectsBothSides === true;
}

/** Undefined where nothing is kept. */
export function keepingOf(analysis: AnyAnalysis, job: AnyJob): Keeping | undefined {
  return job.keepsCounts ? analysis.keeping?.(job) : undefined;
}

/** A step of whole days may be chosen only after the table was detected. A row then needs no time of day. */
export function asScanned(table: JobTable, { wholeDays }: Needs): JobTable {
  const { clock, half } = table.columns;
  return wholeDays && (clock || half) ? { ...table, values: { ...table.values, optionalClock: true } } : table;
}

interface Mapping {
  analysis: AnyAnalysis;
  task: MapTask;
  output: ShuffleWriter;
  progress(bytes: number): void;
  pause?(): Promise<void> | undefined;
}

/** Scans a task's pieces into its analysis's mapper. */
export async function runMapper(
  job: AnyJob,
  { analysis, task, output, progress, pause }: Mapping,
): Promise<Omit<TaskNote, "timing">> {
  const needs = analysis.needs(job.settings);
  const allNeeds = withSelection(needs, job.settings);
  const chosen = await job.cached("selection", () => selectionOf(job.settings, needs));
  const scans: ScanReport[] = [];
  async function scanInto(mapper: Mapper<unknown>, parts: MapTask["parts"]): Promise<unknown> {
    const consumer = {
      add: (batch: Batch) => mapper.add(batch) ?? pause?.(),
      progress,
      isOneStep: mapper.isOneStep?.bind(mapper),
      takesRepeats: mapper.takesRepeats?.bind(mapper),
    };
    for (const { piece, table: detected } of parts) {
      const table = asScanned(detected, allNeeds);
      mapper.begin?.(table);
      const selection = isSelected(analysis, table.side) ? chosen : undefined;
      scans.push(await scanPiece({ store: job.store, table, piece, records: allNeeds.records, selection, consumer }));
    }
    return mapper.finish();
  }

  const keeping = keepingOf(analysis, job);
  try {
    if (!keeping) return { report: await scanInto(await analysis.mapper(job, output), task.parts), scans };
    const counted: Counted[] = [];
    for (const part of task.parts) {
      const [before, mapper] = [output.blocks, await analysis.mapper(job, output)];
      const own = keeping.period?.ownTimes(part.table);
      const holder = own && new (await import("./kept/strays.ts")).StrayHolder(mapper, own, output);
      const report = await scanInto(holder ?? mapper, [part]);
      counted.push({ report, blocks: output.blocks - before, isTied: holder?.isFull });
    }
    return { counted, scans };
  } catch (error) {
    // With no scan to show, the range is done again from a known start, and a true fault is thrown then.
    if (task.tentative && error instanceof InputError) return { scans: [] };
    throw error;
  }
}
