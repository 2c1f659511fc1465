import type { Block, JobTable, Outputs, Workspace } from "../analysis.ts";
import { type ErrorRecord, fromRecord } from "../errors.ts";
import type { ScanReport } from "../events/batch.ts";
import type { TaskTiming } from "../result.ts";
import { type AnyAnalysis, type AnyJob, loadAnalysis, type Settings } from "../settings/schema.ts";
import { type PacedStore, paced } from "../store/paced.ts";
import { isS3, readBytes, readJson, type Store, writeBytes } from "../store/store.ts";
import { decodeJson } from "../util/bytes.ts";
import { mapAhead, mapConcurrently } from "../util/concurrency.ts";
import { clamp, indexes, sum } from "../util/numbers.ts";
import { type BlockRun, findRuns, openShuffle, readRun, type ShuffleFile } from "./shuffle.ts";
import { type JobRef, type JobState, locate, type OutputId, readState, TASK_ERROR } from "./state.ts";

export const REQUESTS_AT_ONCE = 48;
/** On S3. A local file is read at once, so reading ahead would only take memory. */
const READ_AHEAD_BYTES = 16 * 2 ** 20;

/** What the footer of a task's output says. */
export interface TaskNote {
  timing: TaskTiming;
  report?: unknown;
  /** A mapper's: one for each piece, or none if it gave up on a guessed start. */
  scans?: ScanReport[];
  /** Where counts are kept, each piece has a mapper of its own, and these stand in place of `report`. */
  counted?: Counted[];
}

export interface Counted {
  report: unknown;
  /** How many of the output's blocks are this piece's. */
  blocks: number;
  /** Its counts hold only for the period for which they were made. */
  isTied?: boolean;
}

/** What the outputs of the mappers have in common with those that no task wrote. */
export type OutputNote = Omit<TaskNote, "timing"> & Partial<TaskNote>;

/** A job's folder as one thread sees it. What is there never changes, so it is read once. */
export class JobFolder {
  readonly store: Store;
  readonly location: string;
  readonly #paced: PacedStore | undefined;
  readonly #memory = new Map<string, Promise<unknown>>();

  constructor(store: Store, location: string) {
    this.#paced = isS3(location) ? paced(store) : undefined;
    this.store = this.#paced ?? store;
    this.location = location;
  }

  /** Says how many tasks are reading side by side with this one. */
  shareWith(tasks: number): void {
    this.#paced?.shareWith(tasks);
  }

  cached<T>(name: string, make: () => Promise<T>): Promise<T> {
    let value = this.#memory.get(name) as Promise<T> | undefined;
    if (!value) {
      value = make();
      this.#memory.set(name, value);
      value.catch(() => this.#memory.delete(name));
    }
    return value;
  }

  state(round: number): Promise<JobState> {
    return this.cached(`state ${round}`, () => readState(this.store, { job: this.location, round }));
  }

  tables(): Promise<JobTable[]> {
    return this.cached("tables", () => readJson(this.store, `${this.location}/tables.json`));
  }

  /** A task's output. If there is none, throws the error that the task left. */
  output([round, index]: OutputId): Promise<ShuffleFile<OutputNote>> {
    return this.cached(`output ${round} ${index}`, async () => {
      const location = locate({ job: this.location, round }, index);
      const file = await openShuffle<OutputNote>(this.store, location);
      if (file) return file;
      const failure = await this.store.tail(location + TASK_ERROR);
      if (failure) throw fromRecord(decodeJson<ErrorRecord>(failure.bytes));
      throw new Error(`Task ${index} of round ${round} left neither a result nor an error at ${location}.`);
    });
  }

  outputs(ids: readonly OutputId[]): Promise<ShuffleFile<OutputNote>[]> {
    return mapConcurrently(ids, REQUESTS_AT_ONCE, (id) => this.output(id));
  }

  workspace({
    settings,
    capacity: { parallelism, leastTaskSeconds },
    cache,
    wantsScene,
  }: Pick<JobState, "settings" | "capacity" | "cache" | "wantsScene">): Workspace<Settings> {
    const { store, location } = this;
    return {
      settings,
      store,
      parallelism,
      leastTaskSeconds,
      keepsCounts: cache !== undefined,
      wantsScene,
      tables: () => this.tables(),
      save: (name, bytes) => writeBytes(store, `${location}/saved/${name}`, bytes),
      load: (name) => readBytes(store, `${location}/saved/${name}`),
      cached: (name, make) => this.cached(`analysis ${name}`, make),
    };
  }

  /** The job as its analysis sees it. */
  job(state: JobState): AnyJob {
    return {
      ...this.workspace(state),
      prepared: state.prepared,
      mapped: this.#outputsOf(state.mapped ?? []),
      finished: <Shared, Report>({ name }: { name: string }) => {
        const round = state.rounds.findIndex((each) => each.name === name);
        if (round < 0) throw new Error(`Round ${name} has not run yet.`);
        return { ...this.#outputsOf<Report>(outputIds(state, round)), shared: state.rounds[round].shared as Shared };
      },
    };
  }

  #outputsOf<Report>(ids: readonly OutputId[]): Outputs<Report> {
    const folder = this;
    return {
      count: ids.length,
      reports: async () =>
        (await this.outputs(ids)).flatMap(({ note }) => (note.counted ?? [note]).map(({ report }) => report as Report)),
      sectionSizes: async () => sizesOf(await this.outputs(ids)),
      async *blocks(from, to = from + 1) {
        const files = await folder.outputs(ids);
        yield* readRuns(
          folder.store,
          files.flatMap((file, task) => findRuns(file, task, within(from, to))),
          isS3(folder.location) ? READ_AHEAD_BYTES : 0,
        );
      },
      async *blocksOf(task, from, to) {
        // Many of these may be open at once, as in a merge, so none reads ahead.
        yield* readRuns(folder.store, findRuns(await folder.output(ids[task]), task, within(from, to)), 0);
      },
    };
  }
}

export function outputIds(state: JobState, round: number): OutputId[] {
  return indexes(state.rounds[round].tasks).map((index) => [round, index]);
}

function within(from: number, to: number): (section: number) => boolean {
  return (section) => section >= from && section < to;
}

function sizesOf(files: ShuffleFile<unknown>[]): number[] {
  const sizes: number[] = [];
  for (const { sections, lengths } of files) {
    sections.forEach((section, block) => {
      // The engine's own sections are negative.
      if (section < 0) return;
      while (sizes.length <= section) sizes.push(0);
      sizes[section] += lengths[block];
    });
  }
  return sizes;
}

export async function* readRuns(store: Store, runs: BlockRun[], aheadBytes: number): AsyncGenerator<Block> {
  const typical = sum(runs.map(({ start, end }) => end - start)) / runs.length;
  const ahead = clamp(Math.floor(aheadBytes / typical), 1, REQUESTS_AT_ONCE);
  for await (const blocks of mapAhead(runs, ahead, (run) => readRun(store, run))) yield* blocks;
}

const latest = new WeakMap<Store, JobFolder>();

/** Keeps each store's latest job, so that a thread or a warm function reads what its tasks share only once. */
export function jobFolder(store: Store, location: string): JobFolder {
  const known = latest.get(store);
  if (known?.location === location) return known;
  const folder = new JobFolder(store, location);
  latest.set(store, folder);
  return folder;
}

export async function openJob(
  store: Store,
  ref: JobRef,
): Promise<{ folder: JobFolder; state: JobState; analysis: AnyAnalysis }> {
  const folder = jobFolder(store, ref.job);
  const state = await folder.state(ref.round);
  return { folder, state, analysis: await loadAnalysis(state.settings.analysis) };
}
