import type { Store, StoredObject } from "../store/store.ts";
import { decodeJson } from "../util/bytes.ts";
import { type JobFolder, openJob, type TaskNote } from "./job.ts";
import { type MapTask, runMapper } from "./map.ts";
import { ShuffleWriter } from "./shuffle.ts";
import { locate, startTiming, type TaskRef } from "./state.ts";

/**
 * Runs one mapper, reducer or scorer. Its output appears whole or not at all, and if it runs twice the first stands.
 * `onBytes` is told of each further run of input read, and may throw to stop the task.
 */
export async function runTask(store: Store, ref: TaskRef, onBytes?: (bytes: number) => void): Promise<TaskNote> {
  const timing = startTiming(store);
  const { folder, state, analysis } = await openJob(store, ref);
  const { name, stage, shared, tasks } = state.rounds[ref.round];
  folder.shareWith(Math.min(tasks, state.parallelism));
  const task = await readTask(folder, ref);
  const round = analysis.rounds.find((each) => each.name === name);
  const job = folder.job(state);
  let bytesRead = 0;
  function progress(bytes: number): void {
    bytesRead += bytes;
    onBytes?.(bytes);
  }

  const sink = await store.create(locate(ref, ref.index), { once: true });
  try {
    const output = new ShuffleWriter(sink);
    const done = round
      ? { report: await round.run(job, { shared, task, output }) }
      : await runMapper(job, { analysis, task: task as MapTask, output, progress });
    const note: TaskNote = { ...done, timing: { ...timing(stage), bytesRead, bytesWritten: output.bytesWritten } };
    note.timing.requests.writes++; // The commit, which is still to come.
    await output.commit(note);
    return note;
  } finally {
    await sink.discard();
  }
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
