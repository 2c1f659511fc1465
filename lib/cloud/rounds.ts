/** How the rounds of a run are carried out: in the function that planned them, by an inline Map, or by a Distributed Map. */
import { gather } from "../engine/gather.ts";
import { jobFolder } from "../engine/job.ts";
import { type JobRef, locate, type Next, type TaskRef } from "../engine/state.ts";
import { runTask } from "../engine/task.ts";
import { addressOf } from "../store/s3-session.ts";
import { readJson, type Store, writeJson } from "../store/store.ts";
import { decodeJson } from "../util/bytes.ts";
import type { RunProgress } from "./protocol.ts";
import { INLINE_TASKS } from "./sizing.ts";

/**
 * What an earlier attempt has planned, or else a new plan. That one's tasks may have run, and a second plan could differ
 * from it, since kept counts and a folder's files come and go.
 */
export async function plannedOnce(store: Store, record: string, plan: () => Promise<Next>): Promise<Next> {
  const known = await store.tail(record);
  if (known) return decodeJson<Next>(known.bytes);
  const next = await plan();
  await writeJson(store, record, next);
  return next;
}

/** Gathers the round `done`, and plans the next. */
export function roundAfter(store: Store, done: JobRef): Promise<Next> {
  return plannedOnce(store, locate(done, "next.json"), () => gather(store, done));
}

/** Runs brief rounds here, up to the first that is worth handing out. */
export async function proceed(store: Store, first: Next): Promise<RunProgress["next"]> {
  for (let next = first; ; next = await roundAfter(store, next)) {
    const { settings, capacity } = await jobFolder(store, next.job).state(next.round);
    const handed = { ...next, listKey: addressOf(next.list).Key, concurrency: capacity.parallelism };
    if (next.stage === "publish" || next.tasks > INLINE_TASKS) return handed;
    const items = next.tasks > 0 ? await readJson<TaskRef[]>(store, next.list) : [];
    const isCutOnPurpose = (next.stage === "map" ? settings.splitSize : settings.reducers) !== undefined;
    if (items.length > 0 && (!next.brief || isCutOnPurpose)) return { ...handed, items };
    for (const ref of items) await runTask(store, ref, { inPlace: true });
  }
}
