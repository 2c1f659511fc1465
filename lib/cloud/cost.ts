import type { CloudUsage, TaskTiming } from "../result.ts";
import { sum } from "../util/numbers.ts";
import { DEFAULT_MEMORY, type FunctionName, INLINE_TASKS, type Memory } from "./sizing.ts";

/** US dollars in us-east-1, before any free tier. */
const PRICES = {
  /** Lambda on arm64. */
  gbSecond: 0.000_013_333_4,
  invocation: 0.2 / 1e6,
  /** Standard workflows. */
  transition: 0.025 / 1e3,
  s3Write: 0.005 / 1e3,
  s3Read: 0.000_4 / 1e3,
} as const;

/** Lambda bills a cold start, which the function cannot see. */
export const COLD_START_SECONDS = 0.5;

const TRANSITIONS = {
  /** Into the plan, the first choice, the publishing, the announcement and the end. */
  run: 5,
  /** Into the Map, the gathering and the next choice. */
  round: 3,
  inlineTask: 1,
  /** The parent's start of the child, and the child's own into its task and out of it. */
  distributedTask: 3,
};

/**
 * What no timing covers: the submit and announce functions with the run's request, and the five files, which are written
 * after the summary is made. For each plan there is also its record, and the list of its tasks.
 */
const UNTIMED = { seconds: 0.2, run: { reads: 3, writes: 6 }, plan: { reads: 3, writes: 1 } };

export type Step = Pick<TaskTiming, "stage" | "started" | "ended" | "requests" | "inPlace">;

type Call = Pick<Step, "started" | "ended"> & { name: FunctionName };

/** What a run used, from its timeline. Every function counts as cold at first; attempts that failed are left out. */
export function usageOf({
  run,
  timeline,
  memory = DEFAULT_MEMORY,
}: {
  run: string;
  timeline: readonly Step[];
  memory?: Memory;
}): CloudUsage {
  const { calls, rounds } = callsOf(timeline);
  const mbSeconds = (Object.keys(memory) as FunctionName[]).map(
    (name) => billedSeconds(calls.filter((call) => call.name === name)) * memory[name],
  );
  const untimed = (COLD_START_SECONDS + UNTIMED.seconds) * (memory.submit + memory.announce);
  const gbSeconds = (sum(mbSeconds) + untimed) / 1024;

  const plans = timeline.filter(({ stage }) => stage === "plan").length;
  const made = (kind: "reads" | "writes"): number =>
    sum(timeline.map((step) => step.requests[kind])) + UNTIMED.run[kind] + plans * UNTIMED.plan[kind];
  const eachTask = (tasks: number): number => TRANSITIONS[tasks > INLINE_TASKS ? "distributedTask" : "inlineTask"];
  const requests = {
    s3Reads: made("reads"),
    s3Writes: made("writes"),
    invocations: calls.length + 2,
    transitions: TRANSITIONS.run + sum(rounds.map((tasks) => TRANSITIONS.round + tasks * eachTask(tasks))),
  };
  const cost =
    gbSeconds * PRICES.gbSecond +
    requests.invocations * PRICES.invocation +
    requests.transitions * PRICES.transition +
    requests.s3Reads * PRICES.s3Read +
    requests.s3Writes * PRICES.s3Write;
  return { run, requests, gbSeconds: Number(gbSeconds.toFixed(3)), cost: Number(cost.toFixed(6)) };
}

/** The calls of functions, and the number of tasks in each round that took a Map. */
function callsOf(timeline: readonly Step[]): { calls: Call[]; rounds: number[] } {
  const calls: Call[] = [];
  const rounds: number[] = [];
  let handedOut = 0;
  for (const { stage, started, ended, inPlace } of timeline) {
    if (stage !== "plan" && !inPlace) {
      calls.push({ name: stage, started, ended });
      handedOut++;
    } else if (calls.length > 0 && handedOut === 0) {
      calls[calls.length - 1].ended = ended;
    } else {
      if (handedOut > 0) rounds.push(handedOut);
      calls.push({ name: handedOut > 0 ? "gather" : "plan", started, ended });
      handedOut = 0;
    }
  }
  return { calls, rounds };
}

function billedSeconds(calls: Call[]): number {
  return (
    sum(calls.map(({ started, ended }) => Math.ceil(ended - started))) / 1000 + mostAtOnce(calls) * COLD_START_SECONDS
  );
}

function mostAtOnce(steps: Call[]): number {
  const ends = steps.map(({ ended }) => ended).sort((a, b) => a - b);
  const starts = steps.map(({ started }) => started).sort((a, b) => a - b);
  let reused = 0;
  for (const started of starts) if (ends[reused] < started) reused++;
  return steps.length - reused;
}
