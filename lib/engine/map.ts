import type { Job, JobTable, SectionWriter } from "../analysis.ts";
import { InputError } from "../errors.ts";
import type { Batch, ScanReport } from "../events/batch.ts";
import { scanPiece } from "../events/scan.ts";
import { selectionOf, withSelection } from "../events/selection.ts";
import type { Piece } from "../input/table.ts";
import type { AnyAnalysis, Settings } from "../settings/schema.ts";
import type { TaskNote } from "./job.ts";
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

interface Mapping {
  analysis: AnyAnalysis;
  task: MapTask;
  output: SectionWriter;
  progress(bytes: number): void;
}

/** Scans a task's pieces into its analysis's mapper. */
export async function runMapper(
  job: Job<Settings, unknown, unknown>,
  { analysis, task, output, progress }: Mapping,
): Promise<Pick<TaskNote, "report" | "scans">> {
  const needs = analysis.needs(job.settings);
  const { records, wholeDays } = withSelection(needs, job.settings);
  const chosen = await job.cached("selection", () => selectionOf(job.settings, needs));
  const mapper = await analysis.mapper(job, output);
  const consumer = { add: (batch: Batch) => mapper.add(batch), progress };
  const scans: ScanReport[] = [];
  try {
    for (const part of task.parts) {
      const { piece } = part;
      const table = wholeDays ? withOptionalClock(part.table) : part.table;
      mapper.begin?.(table);
      const selection = isSelected(analysis, table.side) ? chosen : undefined;
      scans.push(await scanPiece({ store: job.store, table, piece, records, selection, consumer }));
    }
  } catch (error) {
    // With no scan to show, the range is done again from a known start, and a true fault is thrown then.
    if (task.tentative && error instanceof InputError) return { scans: [] };
    throw error;
  }
  return { report: await mapper.finish(), scans };
}

/** A step of whole days may be chosen only after the table was detected. A row then needs no time of day. */
function withOptionalClock(table: JobTable): JobTable {
  const { clock, half } = table.columns;
  return clock || half ? { ...table, values: { ...table.values, optionalClock: true } } : table;
}
