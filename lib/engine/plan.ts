import type { JobTable } from "../analysis.ts";
import { firstAccepted } from "../errors.ts";
import { selectionOf, withSelection } from "../events/selection.ts";
import { detectTables } from "../input/detect.ts";
import { resolveInputs } from "../input/resolve.ts";
import type { InputRequest, ReadSettings } from "../input/table.ts";
import { commandLine } from "../settings/command-line.ts";
import type { Settings } from "../settings/schema.ts";
import { loadAnalysis } from "../settings/schema.ts";
import { type Store, writeJson } from "../store/store.ts";
import { sum } from "../util/numbers.ts";
import { jobFolder } from "./job.ts";
import { isSelected, keepingOf } from "./map.ts";
import { planMapRound } from "./map-round.ts";
import { chooseSplitSize, cutIntoSlots, type Slot } from "./split.ts";
import { type Capacity, type JobState, type Next, STATE_VERSION, startTiming, writeRound } from "./state.ts";

export interface JobRequest {
  inputs: InputRequest[];
  /** Checked by `parseSettings`. The locations in them are absolute. */
  settings: Settings;
  /** Whether a report will be written. */
  wantsScene: boolean;
  /** The command as its user would repeat it, where that differs from the locations here. */
  command?: string;
  /** The folder in which counts are kept. */
  cache?: string;
}

export interface Survey {
  tables: JobTable[];
  bytes: number;
  splitSize: number;
  slots: Slot[];
}

/** Finds the inputs, detects their layouts and cuts them into the mappers' work. Writes nothing. */
export async function surveyInputs(store: Store, request: JobRequest, capacity: Capacity): Promise<Survey> {
  const { tables, bytes } = await findTables(store, request);
  const splitSize = chooseSplitSize(tables, request.settings.splitSize, capacity);
  return { tables, bytes, splitSize, slots: await cutIntoSlots(store, tables, { splitSize }) };
}

async function findTables(store: Store, request: JobRequest): Promise<Pick<Survey, "tables" | "bytes">> {
  const { settings } = request;
  const analysis = await loadAnalysis(settings.analysis);
  const needs = analysis.needs(settings);
  const tables: JobTable[] = [];
  let bytes = 0;
  async function addSide(side: 0 | 1, requests: InputRequest[], readings: ReadSettings[]): Promise<void> {
    const inputs = await resolveInputs(store, requests);
    bytes += sum(inputs.map(({ size }) => size));
    const selects = isSelected(analysis, side);
    const { value } = await firstAccepted(readings, (reading) =>
      detectTables(store, inputs, { needs: selects ? withSelection(needs, settings) : needs, settings: reading }),
    );
    const selection = selects ? await selectionOf(settings, needs) : undefined;
    for (const table of value) {
      table.warnings.push(...(selection?.filterFor?.(table, 0).warnings ?? []));
      tables.push({ ...table, side });
    }
  }
  await addSide(0, request.inputs, [settings]);
  const other = analysis.otherSide?.(settings);
  if (other)
    await addSide(
      1,
      other.inputs.map((location) => ({ location })),
      other.readings,
    );
  if (!needs.degrees && tables.some(({ crs }) => crs)) {
    const points = await analysis.queryPoints?.(settings, store);
    (await import("./planes.ts")).settlePlanes(tables, { points, crs: settings.crs });
  }
  return { tables, bytes };
}

/** The first stage: writes the job and its mappers' tasks into the folder `job`. */
export async function planJob(
  store: Store,
  { job, request, capacity }: { job: string; request: JobRequest; capacity: Capacity },
): Promise<Next> {
  const timing = startTiming(store);
  const { tables, bytes } = await findTables(store, request);
  await writeJson(store, `${job}/tables.json`, tables);
  const { inputs, settings, wantsScene, cache } = request;
  const [folder, analysis] = [jobFolder(store, job), await loadAnalysis(settings.analysis)];
  const basis = { settings, capacity, wantsScene, cache };
  const names = inputs.map(({ name, location }) => name ?? location);
  const state: JobState = {
    ...basis,
    version: STATE_VERSION,
    command: request.command ?? commandLine(settings, names),
    bytes,
    prepared: await analysis.prepare({ ...folder.workspace(basis), tables: async () => tables }),
    rounds: [],
  };
  if (settings.cache !== undefined && cache !== undefined && !keepingOf(analysis, folder.job(state))) {
    state.warnings = [`--cache keeps only counts, so it keeps nothing of this run of ${settings.analysis}.`];
  }
  const round = await planMapRound(folder, { analysis, state, tables });
  return writeRound(store, { job, ...round, timing: () => timing("plan") });
}
