/** The runs of a deployed stack: the executions of its workflow, and what they left in the bucket. */
import { DescribeExecutionCommand, ListExecutionsCommand, StopExecutionCommand } from "@aws-sdk/client-sfn";
import { InputError } from "../errors.ts";
import type { Summary } from "../result.ts";
import { calling, isNamed } from "../store/aws.ts";
import { decodeJson } from "../util/bytes.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { quoted } from "../util/words.ts";
import type { Deployment } from "./deployment.ts";
import { PREFIX, runsCommand } from "./layout.ts";
import type { RunFailure, RunInput } from "./protocol.ts";

type RunState = "running" | "succeeded" | "failed" | "stopped";

export interface Run extends RunInput {
  state: RunState;
  started: Date;
  ended?: Date;
  /** Step Functions' own word on a failure, for when the run could leave no `error.json`. */
  reason?: string;
}

const STATES: Record<string, RunState | undefined> = { RUNNING: "running", SUCCEEDED: "succeeded", ABORTED: "stopped" };

/** DescribeExecution is throttled after a burst of a few hundred calls. */
const DESCRIBED_AT_ONCE = 8;
const MOST_IN_A_PAGE = 1_000;

function executionArn({ stateMachineArn }: Deployment, run: string): string {
  return `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${run}`;
}

export function howToFollow(deployment: Deployment, run: string): string {
  const command = runsCommand(deployment.stack, run);
  return `  Follow it: ${command}\n  Stop it:   ${command} --stop`;
}

/** Undefined if Step Functions knows no such execution. */
export async function describeRun(
  deployment: Deployment,
  run: string,
  abortSignal?: AbortSignal,
): Promise<Run | undefined> {
  const command = new DescribeExecutionCommand({ executionArn: executionArn(deployment, run) });
  try {
    const execution = await calling(`look up the run ${run}`, deployment.workflows.send(command, { abortSignal }));
    const { status = "", startDate: started = new Date(), stopDate: ended, error, cause } = execution;
    const { job = "", results = "", label = "" }: Partial<RunInput> = JSON.parse(execution.input ?? "{}") ?? {};
    const reason = [error ?? status, cause].filter(Boolean).join(": ");
    return { run, job, results, label, state: STATES[status] ?? "failed", started, ended, reason };
  } catch (error) {
    if (isNamed(error, "ExecutionDoesNotExist", "InvalidArn", "ValidationException")) return undefined;
    throw error;
  }
}

/** Step Functions forgets an execution after 90 days, but its results stay in the bucket. */
export async function findRun(deployment: Deployment, run: string): Promise<Run> {
  const known = await describeRun(deployment, run);
  if (known) return known;
  const objects = await deployment.store.list(`s3://${deployment.bucket}/${PREFIX.results}`);
  for (const [file, state] of [
    ["summary.json", "succeeded"],
    ["error.json", "failed"],
  ] as const) {
    const last = objects.find(({ location }) => location.endsWith(`/${run}/${file}`));
    if (!last) continue;
    return {
      run,
      job: "",
      results: last.location.slice(0, -file.length - 1),
      label: "",
      state,
      started: last.modified,
    };
  }
  throw new InputError(
    `The stack ${deployment.stack} has no run ${quoted(run)}.`,
    `List them with ${runsCommand(deployment.stack)}.`,
  );
}

/** The newest runs first. */
export async function listRuns(deployment: Deployment, limit: number): Promise<Run[]> {
  const { stateMachineArn, workflows } = deployment;
  const names: string[] = [];
  let nextToken: string | undefined;
  do {
    const command = new ListExecutionsCommand({
      stateMachineArn,
      nextToken,
      maxResults: Math.min(limit, MOST_IN_A_PAGE),
    });
    const page = await calling("list the runs", workflows.send(command));
    for (const { name, mapRunArn } of page.executions ?? []) if (name && !mapRunArn) names.push(name);
    nextToken = page.nextToken;
  } while (nextToken && names.length < limit);
  const runs = await mapConcurrently(names.slice(0, limit), DESCRIBED_AT_ONCE, (name) => describeRun(deployment, name));
  return runs.filter((run) => run !== undefined);
}

export async function stopRun(deployment: Deployment, run: string): Promise<void> {
  const command = new StopExecutionCommand({
    executionArn: executionArn(deployment, run),
    cause: "gistar runs --stop",
  });
  await calling(`stop the run ${run}`, deployment.workflows.send(command));
}

async function readLeft<T>({ store }: Deployment, { results }: Run, file: string): Promise<T | undefined> {
  const found = results === "" ? undefined : await store.tail(`${results}/${file}`);
  return found && decodeJson<T>(found.bytes);
}

/** In dollars. Only a run that published a summary has counted its cost. */
export async function costOf(deployment: Deployment, run: Run): Promise<number | undefined> {
  if (run.state !== "succeeded") return undefined;
  return (await readLeft<Summary>(deployment, run, "summary.json"))?.cloud?.cost;
}

/** Why a run that has ended has no result. */
export async function failureOf(deployment: Deployment, run: Run): Promise<Error> {
  if (run.state === "stopped") return new Error(`The run ${run.run} was stopped, and has no result.`);
  const failure = await readLeft<RunFailure>(deployment, run, "error.json");
  if (!failure) return new Error(`The run ${run.run} failed and left no error.json. Step Functions says ${run.reason}`);
  if (failure.error === "InputError") return new InputError(failure.cause, failure.remedy);
  return new Error(`The run ${run.run} failed: ${failure.cause} ${failure.remedy}`);
}
