/** Plans a scan of the inputs: the job's first round, and another whenever the analysis revises its settings. */
import type { JobTable } from "../analysis.ts";
import type { AnyAnalysis } from "../settings/schema.ts";
import { writeJson } from "../store/store.ts";
import type { JobFolder } from "./job.ts";
import { keepingOf, type MapTask, mapTask } from "./map.ts";
import { chooseSplitSize, cutIntoSlots, objectBytes, type Slot, taperFor, workOf } from "./split.ts";
import { type JobState, locate } from "./state.ts";

interface Scanning {
  analysis: AnyAnalysis;
  state: JobState;
  tables: JobTable[];
}

/** Gives the state with the round added, and a task for each range of the tables that have no kept counts. */
export async function planMapRound(
  folder: JobFolder,
  { analysis, state, tables }: Scanning,
): Promise<{ state: JobState; tasks: MapTask[] }> {
  const { capacity, settings, rounds } = state;
  const ref = { job: folder.location, round: rounds.length };
  const kept = keepingOf(analysis, folder.job(state))
    ? await (await import("./kept/restore.ts")).restoreCounts(folder, { analysis, state, tables })
    : [];
  const known = new Set(kept.flatMap(({ parts }) => parts.map(({ table }) => table)));
  const unknown = tables.filter((_, index) => !known.has(index));
  const splitSize = chooseSplitSize(unknown, settings.splitSize, capacity);
  const gapped = tables.map((table, index) => (known.has(index) ? undefined : table));
  const threads = taperFor(splitSize, settings.splitSize, capacity);
  const slots = (await cutIntoSlots(folder.store, gapped, { splitSize, threads })).map(
    ({ parts }, index): Slot => ({ parts, output: [ref.round, index] }),
  );
  const inOrder = [...kept, ...slots].sort((a, b) => a.parts[0].table - b.parts[0].table);
  await writeJson(folder.store, locate(ref, "slots.json"), inOrder);

  const size = { tasks: slots.length, bytes: objectBytes(unknown), brief: workOf(unknown) < capacity.briefWork };
  return {
    state: { ...state, splitSize, rounds: [...rounds, { name: "map", stage: "map", ...size }] },
    tasks: slots.map(({ parts }) => mapTask(tables, parts, !parts[0].piece.exact)),
  };
}
