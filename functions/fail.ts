/**
 * Records an error that outlasted its retries: a task's in the job's folder, and a run's as `error.json`. It also ends a
 * failed run, or takes it up again after a redrive.
 */
import { RESULT_FILES } from "../lib/answer.ts";
import { describeFailure, fromWorkflow } from "../lib/cloud/failure.ts";
import {
  type Caught,
  LAST_STATE,
  type RunFailed,
  type RunFailure,
  type RunInput,
  type RunProgress,
  type RunWaiting,
  type WithContext,
} from "../lib/cloud/protocol.ts";
import { INLINE_TASKS } from "../lib/cloud/sizing.ts";
import { locate, readState, TASK_ERROR, type TaskRef } from "../lib/engine/state.ts";
import { type ErrorRecord, fromRecord } from "../lib/errors.ts";
import { readJson, writeBytes, writeJson } from "../lib/store/store.ts";
import { logger, store } from "./support/stack.ts";
import { advance, step } from "./support/step.ts";

type FailedTask = TaskRef & { caught: Caught };
type Round = RunProgress["next"];

export const handler = step(async (event: FailedTask | WithContext<RunFailed>) => {
  if (!("state" in event)) return failTask(event);
  const { state, context } = event;
  const redrives = context.Execution.RedriveCount ?? 0;
  if (context.State.Name !== LAST_STATE) return { ...state, failure: await failRun(state), redrives };
  if (redrives > (state.redrives ?? Infinity)) return resume(state);
  const {
    error: name,
    cause,
    remedy,
  } = state.failure ?? describeFailure(state.run, fromWorkflow(state.caught, "The run"));
  throw fromRecord({ name, cause, remedy });
});

async function failTask({ caught, ...ref }: FailedTask): Promise<Pick<RunFailure, "error" | "cause">> {
  const { stage } = (await readState(store, ref)).rounds[ref.round];
  const record = fromWorkflow(caught, `Task ${ref.index} of the ${stage} function`);
  await writeJson(store, locate(ref, ref.index + TASK_ERROR), record);
  return { error: record.name, cause: record.cause };
}

function roundOf({ next }: RunFailed): Round | undefined {
  return next?.stage === "wait" ? undefined : next;
}

async function failRun(state: RunFailed): Promise<RunFailure> {
  const { run, results, caught } = state;
  const round = roundOf(state);
  const stage = !round ? "plan" : round.stage === "publish" ? "publish" : "gather";
  const who = caught.Error?.startsWith("States.") ? "The workflow" : `The ${stage} function`;
  const failure = describeFailure(run, (round && (await taskError(round))) ?? fromWorkflow(caught, who));
  // Publishing may have stopped between two files.
  if (stage === "publish") for (const file of RESULT_FILES.toReversed()) await store.remove(`${results}/${file}`);
  await writeBytes(store, `${results}/error.json`, Buffer.from(`${JSON.stringify(failure, null, 2)}\n`));
  logger.error("The run failed", { failure });
  return failure;
}

async function filesOf(round: Round): Promise<Set<string>> {
  return new Set((await store.list(locate(round, ""))).map(({ location }) => location));
}

/** A Map says only that a task failed. The task has left the reason among the round's outputs. */
async function taskError(round: Round): Promise<ErrorRecord | undefined> {
  const files = await filesOf(round);
  const left = [...files].find((file) => file.endsWith(TASK_ERROR) && !files.has(file.slice(0, -TASK_ERROR.length)));
  return left === undefined ? undefined : readJson<ErrorRecord>(store, left);
}

/** The state from which the run goes on: its plan, or the tasks that have no output yet. */
async function resume(state: RunFailed): Promise<RunInput & Pick<RunWaiting | RunProgress, "next">> {
  await store.remove(`${state.results}/error.json`);
  const round = roundOf(state);
  if (!round) return advance(state, { stage: "wait", seconds: 0, waits: 1, listing: "" });
  if (round.stage === "publish") return advance(state, round);
  const [files, tasks] = await Promise.all([filesOf(round), readJson<TaskRef[]>(store, round.list)]);
  const left = tasks.filter((task) => !files.has(locate(task, task.index)));
  if (left.length <= INLINE_TASKS) return advance(state, { ...round, items: left });
  await writeJson(store, round.list, left);
  return advance(state, round);
}
