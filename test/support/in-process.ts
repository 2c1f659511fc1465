import type { Row } from "../../lib/answer.ts";
import { finishJob } from "../../lib/engine/finish.ts";
import { gather } from "../../lib/engine/gather.ts";
import { planJob } from "../../lib/engine/plan.ts";
import type { Next, TaskRef } from "../../lib/engine/state.ts";
import { runTask } from "../../lib/engine/task.ts";
import { localCapacity, withScratch } from "../../lib/run/local.ts";
import { parseSettings } from "../../lib/settings/parse.ts";
import { fileStore } from "../../lib/store/files.ts";
import { readJson } from "../../lib/store/store.ts";

/** Runs the whole pipeline from source on this thread, which is quick enough for property tests. Paths are absolute. */
export function analyse(
  files: string | string[],
  given: Record<string, unknown>,
  { wantsScene = false, store = fileStore } = {},
) {
  return withScratch(async (job) => {
    const settings = parseSettings(given);
    const request = {
      inputs: [files].flat().map((location) => ({ location })),
      settings,
      wantsScene,
      cache: settings.cache,
    };
    let next: Next = await planJob(store, { job, request, capacity: localCapacity(settings.workers) });
    while (next.stage !== "publish") {
      for (const ref of await readJson<TaskRef[]>(store, next.list)) await runTask(store, ref);
      next = await gather(store, next);
    }
    const { summary, columns, scene, rows: read } = await finishJob(store, next);
    const rows: Row[] = [];
    for await (const some of read()) for (const row of some) rows.push(row.slice(0, columns.length));
    return { summary, columns, scene, rows };
  });
}
