import type { Store, StoredObject } from "../store/store.ts";
import { decodeJson } from "../util/bytes.ts";
import { type JobFolder, openJob, type TaskNote } from "./job.ts";
import { type MapTask, runMapper } from "./map.ts";
import { writeShuffle } from "./shuffle.ts";
import { locate, startTiming, type TaskRef } from "./state.ts";

interface Running {
  /** Told of each further run of input read. It may throw to stop the task. */
  onBytes?(bytes: number): void;
  /** Called between a mapper's batches, which wait for a returned promise. */
  pause?(): Promise<void> | undefined;
  /** The round's tasks run one after another, where they were planned. */
  inPlace?: boolean;
}

/** Runs one mapper, reducer or scorer. Its output appears whole or not at all, and if it runs twice the first stands. */
export async function runTask(
  store: Store,
  ref: TaskRef,
  { onBytes, pause, inPlace }: Running = {},
): Promise<TaskNote> {
  const timing = startTiming(store);
  const { folder, state, analysis } = await openJob(store, ref);
  const { name, stage, shared, tasks } = state.rounds[ref.round];
  folder.shareWith(inPlace ? 1 : Math.min(tasks, state.capacity.parallelism));
  const task = await readTask(folder, ref);
  const round = analysis.rounds.find((each) => each.name === name);
  const job = folder.job(state);
  let bytesRead = 0;
  function progress(bytes: number): void {
    bytesRead += bytes;
    onBytes?.(bytes);
  }

  return writeShuffle(await store.create(locate(ref, ref.index), { once: true }), async (output) => {
    const done = round
      ? { report: await round.run(job, { shared, task, output }) }
      : await runMapper(job, { analysis, task: task as MapTask, output, progress, pause });
    const own = { ...timing(stage), bytesRead, bytesWritten: output.bytesWritten, inPlace };
    own.requests.writes++; // The commit, which is still to come.
    return { ...done, timing: own };
  });
}

async function readTask(folder: JobFolder, ref: TaskRef): Promise<unknown> {
  const location = locate(ref, "tasks");
  const object = await folder.cached(location, async (): Promise<StoredObject> => {
    const found = await folder.store.stat(location);
    if (!found) throw new Error(`${location} is missing. Something removed it during the run.`);
    return found;
  });
  return decodeJson(await folder.store.read(object, ref.start, ref.end));
}
