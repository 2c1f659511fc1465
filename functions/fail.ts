/** Records an error that outlasted its retries: a task's in the job's folder, and a run's as `error.json`. */

import { RESULT_FILES } from "../lib/answer.ts";
import { describeFailure, fromWorkflow } from "../lib/cloud/failure.ts";
import type { Caught, RunFailure, RunInput, RunProgress } from "../lib/cloud/protocol.ts";
import { locate, readState, TASK_ERROR, type TaskRef } from "../lib/engine/state.ts";
import type { ErrorRecord } from "../lib/errors.ts";
import { readJson, writeBytes, writeJson } from "../lib/store/store.ts";
import { logger, store } from "./support/stack.ts";
import { step } from "./support/step.ts";

type FailedTask = TaskRef & { caught: Caught };
type FailedRun = RunInput & Partial<RunProgress> & { caught: Caught };

export const handler = step((event: FailedTask | FailedRun) => ("results" in event ? failRun(event) : failTask(event)));

async function failTask({ caught, ...ref }: FailedTask): Promise<Pick<RunFailure, "error" | "cause">> {
  const { stage } = (await readState(store, ref)).rounds[ref.round];
  const record = fromWorkflow(caught, `Task ${ref.index} of the ${stage} function`);
  await writeJson(store, locate(ref, ref.index + TASK_ERROR), record);
  return { error: record.name, cause: record.cause };
}

async function failRun({ run, results, next, caught }: FailedRun): Promise<RunFailure> {
  const stage = !next ? "plan" : next.stage === "publish" ? "publish" : "gather";
  const who = caught.Error?.startsWith("States.") ? "The workflow" : `The ${stage} function`;
  const failure = describeFailure(run, (next && (await taskError(next))) ?? fromWorkflow(caught, who));
  // Publishing may have stopped between two files.
  if (stage === "publish") for (const file of RESULT_FILES.toReversed()) await store.remove(`${results}/${file}`);
  await writeBytes(store, `${results}/error.json`, Buffer.from(`${JSON.stringify(failure, null, 2)}\n`));
  logger.error("The run failed", { failure });
  return failure;
}

/** A Distributed Map says only that a child failed. The child has left the reason among the round's outputs. */
async function taskError(round: RunProgress["next"]): Promise<ErrorRecord | undefined> {
  const left = (await store.list(locate(round, ""))).find(({ location }) => location.endsWith(TASK_ERROR));
  return left && readJson<ErrorRecord>(store, left.location);
}
