/** One mapper, reducer or scorer. The three functions share this code, and differ in memory and in what they may read. */
import type { TaskRef } from "../lib/engine/state.ts";
import { runTask } from "../lib/engine/task.ts";
import { logger, store } from "./support/stack.ts";
import { step } from "./support/step.ts";

export const handler = step(async (ref: TaskRef) => {
  const { stage, started, ended, bytesRead, bytesWritten } = (await runTask(store, ref)).timing;
  const seconds = Math.round(ended - started) / 1000;
  logger.info("Finished a task", { stage, round: ref.round, task: ref.index, seconds, bytesRead, bytesWritten });
  return {};
});
