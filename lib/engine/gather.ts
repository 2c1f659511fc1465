import { InputError } from "../errors.ts";
import { readJson, type Store, writeJson } from "../store/store.ts";
import { counted, grouped } from "../util/words.ts";
import { type JobFolder, openJob, outputIds } from "./job.ts";
import { keepingOf, mapTask } from "./map.ts";
import { planMapRound } from "./map-round.ts";
import { describeBadRow, inputWarnings, scansOf, totalScans } from "./scans.ts";
import { checkSeams } from "./seams.ts";
import type { Slot } from "./split.ts";
import { type JobRef, type JobState, locate, type Next, type RoundState, startTiming, writeRound } from "./state.ts";

/** One round of redone ranges nearly always settles every seam. Text built to mislead could take one for each range. */
const MAP_ROUNDS_SIDE_BY_SIDE = 6;

/**
 * The step between rounds: checks that every task of round `ref` left its output, and plans the next round that has
 * any task. Throws a missing task's own error.
 */
export async function gather(store: Store, ref: JobRef): Promise<Next> {
  const timing = startTiming(store);
  const { folder, analysis, state: before } = await openJob(store, ref);
  await folder.outputs(outputIds(before, ref.round));
  let state = before;
  function begin(round: Omit<RoundState, "tasks">, tasks: unknown[]): () => Promise<Next> {
    state = { ...state, rounds: [...state.rounds, { ...round, tasks: tasks.length }] };
    return () => writeRound(store, { job: ref.job, state, tasks, timing: () => timing(round.stage) });
  }

  if (!state.mapped) {
    const { slots, redo } = await settleMappers(folder, ref, state);
    await writeJson(store, locate({ ...ref, round: ref.round + 1 }, "slots.json"), slots);
    if (redo.length > 0) {
      const { brief, bytes } = state.rounds[ref.round];
      return begin({ name: "map", stage: "map", brief, bytes }, redo)();
    }
    state = { ...state, mapped: slots.map(({ output }) => output) };
    if (keepingOf(analysis, folder.job(state))) {
      state = await (await import("./kept/save.ts")).saveCounts(folder, { analysis, state, slots });
      state = await (await import("./kept/strays.ts")).countStrays(folder, { analysis, state });
    }
    await checkBadRows(folder, state);
    await checkSelected(folder, state).catch((error) => withWarnings(folder, error));
    if (analysis.revise) {
      const { mapAgain, ...revised } = await analysis.revise(folder.job(state));
      state = { ...state, ...revised };
      if (mapAgain) {
        state = { ...state, mapped: undefined, restarted: ref.round + 1 };
        const round = await planMapRound(folder, { analysis, state, tables: await folder.tables() });
        return writeRound(store, { job: ref.job, ...round, timing: () => timing("map") });
      }
    }
  }
  for (const { name, stage, plan } of analysis.rounds) {
    if (state.rounds.some((done) => done.name === name)) continue;
    const { shared, tasks, brief } = await plan(folder.job(state)).catch((error) => withWarnings(folder, error));
    const write = begin({ name, stage, shared, brief }, tasks);
    if (tasks.length > 0) return write();
  }
  return begin({ name: "publish", stage: "publish" }, [])();
}

/** A run that finds nothing to work on has no summary, and what was said of its inputs often holds the reason. */
async function withWarnings(folder: JobFolder, error: unknown): Promise<never> {
  if (!(error instanceof InputError)) throw error;
  const warnings = inputWarnings(await folder.tables()).map((warning) => `\nWarning: ${warning}`);
  throw new InputError(error.problem, error.remedy + warnings.join(""));
}

/** The tasks that redo wrong guesses, and the slots that they fill; or no tasks, and only the slots that count. */
async function settleMappers(
  folder: JobFolder,
  ref: JobRef,
  { restarted = 0 }: JobState,
): Promise<{ slots: Slot[]; redo: unknown[] }> {
  const slots = await readJson<Slot[]>(folder.store, locate(ref, "slots.json"));
  const files = await folder.outputs(slots.map(({ output }) => output));
  const scans = files.map(({ note }) => note.scans?.at(-1));
  const { redo, kept } = checkSeams(slots, scans, ref.round + 1 - restarted >= MAP_ROUNDS_SIDE_BY_SIDE);
  if (redo.length === 0) return { slots: kept.map((slot) => slots[slot]), redo: [] };
  const tables = await folder.tables();
  const tasks = redo.map(({ slot, piece, tentative }, index) => {
    slots[slot].output = [ref.round + 1, index];
    return mapTask(tables, [{ table: slots[slot].parts[0].table, piece }], tentative);
  });
  return { slots, redo: tasks };
}

async function checkBadRows(folder: JobFolder, state: JobState): Promise<void> {
  const { rowsRead, skipped, badRows } = await totalScans(folder, state);
  const { malformed = 0 } = skipped;
  const { maxBadRows } = state.settings;
  if (malformed * 100 <= maxBadRows * rowsRead) return;
  throw new InputError(
    `${grouped(malformed)} of ${counted(rowsRead, "row")} ${malformed === 1 ? "is" : "are"} malformed, ` +
      `more than the ${maxBadRows}% allowed:\n${badRows.map((row) => `  ${describeBadRow(row)}\n`).join("")}`,
    "See which columns were taken with gistar inspect, or raise --max-bad-rows to skip such rows.",
  );
}

async function checkSelected(folder: JobFolder, state: JobState): Promise<void> {
  const scans = await scansOf(folder, state);
  if (!scans.some(({ selection }) => selection)) return;
  const tables = (await folder.tables()).filter(({ side }) => side === 0);
  await (await import("../events/nothing-kept.ts")).checkSelection(folder.store, state.settings, tables, scans);
}
