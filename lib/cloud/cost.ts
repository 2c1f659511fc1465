import type { CloudUsage, TaskTiming } from "../result.ts";
import { sum } from "../util/numbers.ts";
import { DEFAULT_MEMORY, type FunctionName, type Memory } from "./sizing.ts";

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
  /** Into the plan, the first choice, the publishing and the end. */
  run: 4,
  /** Into the Map, the gathering and the next choice. */
  round: 3,
  /** The parent's start of the child, and the child's own into its task and out of it. */
  task: 3,
};

/** What no timing covers: the submit function, and the five files, which are written after the summary is made. */
const UNTIMED = { submitSeconds: 0.2, reads: 1, writes: 6 };

type Step = Pick<TaskTiming, "stage" | "started" | "ended" | "requests">;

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
  const steps: Partial<Record<FunctionName, Step[]>> = {};
  timeline.forEach((step, index) => {
    const name = step.stage === "plan" && index > 0 ? "gather" : step.stage;
    steps[name] ??= [];
    steps[name].push(step);
  });
  const mbSeconds = Object.entries(steps).map(([name, own]) => billedSeconds(own) * memory[name as FunctionName]);
  const gbSeconds = (sum(mbSeconds) + (COLD_START_SECONDS + UNTIMED.submitSeconds) * memory.submit) / 1024;

  const rounds = steps.gather?.length ?? 0;
  const tasks = sum([steps.map, steps.reduce, steps.score].map((own) => own?.length ?? 0));
  const requests = {
    // Step Functions reads each round's list of tasks.
    s3Reads: sum(timeline.map((step) => step.requests.reads)) + rounds + UNTIMED.reads,
    s3Writes: sum(timeline.map((step) => step.requests.writes)) + UNTIMED.writes,
    invocations: timeline.length + 1,
    transitions: TRANSITIONS.run + rounds * TRANSITIONS.round + tasks * TRANSITIONS.task,
  };
  const cost =
    gbSeconds * PRICES.gbSecond +
    requests.invocations * PRICES.invocation +
    requests.transitions * PRICES.transition +
    requests.s3Reads * PRICES.s3Read +
    requests.s3Writes * PRICES.s3Write;
  return { run, requests, gbSeconds: Number(gbSeconds.toFixed(3)), cost: Number(cost.toFixed(6)) };
}

function billedSeconds(steps: Step[]): number {
  return (
    sum(steps.map(({ started, ended }) => Math.ceil(ended - started))) / 1000 + mostAtOnce(steps) * COLD_START_SECONDS
  );
}

function mostAtOnce(steps: Step[]): number {
  const ends = steps.map(({ ended }) => ended).sort((a, b) => a - b);
  const starts = steps.map(({ started }) => started).sort((a, b) => a - b);
  let reused = 0;
  for (const started of starts) if (ends[reused] < started) reused++;
  return steps.length - reused;
}
