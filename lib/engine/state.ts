/**
 * What a job keeps in its folder. Planning writes round 0 (the mappers), and each gathering step the next one.
 *
 *     tables.json            every table and how to read it
 *     saved/<name>           what the analysis keeps for its tasks
 *     <round>/state.json     the job so far
 *     <round>/list.json      a TaskRef for each task: what a thread pool or a Distributed Map works through
 *     <round>/tasks          the tasks' parameters, one JSON text after another
 *     <round>/slots.json     of a map round: the output that stands for each run of rows
 *     <round>/<index>        a task's output, or beside it <index>.error.json
 *     <round>/<name>         an output that no task wrote: a copy of kept counts, or the count of their strays
 */
import type { TaskTiming } from "../result.ts";
import type { Settings } from "../settings/schema.ts";
import { readJson, type Store, writeBytes, writeJson } from "../store/store.ts";
import { encodeJson } from "../util/bytes.ts";

export const STATE_VERSION = 3;

/** What a runner can do, from which the split size follows when the settings give none. */
export interface Capacity {
  /** Tasks at once. */
  parallelism: number;
  /** How many ranges each of them should get, so that all finish at about the same time. */
  rangesEach: number;
  splitSize: { least: number; most: number };
  /** A scan of less than this is over before a task would have started. Work is counted in bytes of plain text. */
  briefWork: number;
  /** Where more than `free` ranges have a price: the work that each should then hold. */
  priced?: { free: number; work: number };
  leastTaskSeconds: number;
}

export type TaskStage = "map" | "reduce" | "score";

/** A job as it stands when one round has been planned. */
export interface JobRef {
  /** The job's folder. */
  job: string;
  round: number;
}

/** All that a thread or a function is told of a task. Its parameters are bytes `start` up to `end` of `tasks`. */
export interface TaskRef extends JobRef {
  index: number;
  start: number;
  end: number;
}

/** What a runner does next: the tasks in `list`, then gather; or, with no tasks left, publish. */
export interface Next extends JobRef {
  stage: TaskStage | "publish";
  tasks: number;
  list: string;
  /** The tasks are known to be little work. */
  brief?: boolean;
  /** Of a map round: how much of the inputs it scans. */
  bytes?: number;
}

export type OutputId = [round: number, index: number | string];

export interface RoundState extends Pick<Next, "brief" | "bytes"> {
  name: string;
  stage: TaskStage | "publish";
  tasks: number;
  shared?: unknown;
  /** Of the step that planned it. Rounds that were planned in one step have it on the last. */
  planning?: TaskTiming;
}

export interface JobState {
  version: number;
  settings: Settings;
  command: string;
  capacity: Capacity;
  wantsScene: boolean;
  /** The inputs' size. */
  bytes: number;
  /** Of the latest scan. `settings` has one only where it was asked for. */
  splitSize?: number;
  /** The folder of kept counts. */
  cache?: string;
  /** Of counts that could not be kept. */
  warnings?: string[];
  prepared: unknown;
  rounds: RoundState[];
  /** The mappers' outputs that count, in order, once every seam between ranges has been checked. */
  mapped?: OutputId[];
  /** The round in which the mappers last began anew, after the analysis revised its settings. */
  restarted?: number;
}

/** Added to the name of a task's output for the error that it left instead. */
export const TASK_ERROR = ".error.json";

export function locate({ job, round }: JobRef, name: string | number): string {
  return `${job}/${round}/${name}`;
}

export async function readState(store: Store, ref: JobRef): Promise<JobState> {
  const state = await readJson<JobState>(store, locate(ref, "state.json"));
  if (state.version !== STATE_VERSION) {
    throw new Error(`${ref.job} has job version ${state.version}; expected ${STATE_VERSION}. Start the run again.`);
  }
  return state;
}

/** Starts the clock and the count of requests for a task or a planning step. */
export function startTiming(store: Store): (stage: TaskTiming["stage"]) => TaskTiming {
  const started = now();
  const { reads, writes } = store.requests;
  return (stage) => ({
    stage,
    started,
    ended: now(),
    bytesRead: 0,
    bytesWritten: 0,
    requests: { reads: store.requests.reads - reads, writes: store.requests.writes - writes },
  });
}

/** Not by `performance`, whose first use loads a module and so slows every start. */
const PROCESS_STARTED = Date.now() - process.uptime() * 1000;

function now(): number {
  return Math.round((PROCESS_STARTED + process.uptime() * 1000) * 10) / 10;
}

/** Writes the last of `state.rounds` with its tasks. The state goes last, and its own write is counted beforehand. */
export async function writeRound(
  store: Store,
  { job, state, tasks, timing }: { job: string; state: JobState; tasks: unknown[]; timing: () => TaskTiming },
): Promise<Next> {
  const ref = { job, round: state.rounds.length - 1 };
  const round = state.rounds[ref.round];
  if (round.stage !== "publish") {
    const texts = tasks.map(encodeJson);
    let end = 0;
    const refs = texts.map((text, index): TaskRef => {
      end += text.length;
      return { ...ref, index, start: end - text.length, end };
    });
    await Promise.all([
      writeBytes(store, locate(ref, "tasks"), Buffer.concat(texts)),
      writeJson(store, locate(ref, "list.json"), refs),
    ]);
  }
  const planning = timing();
  planning.requests.writes++;
  const rounds = state.rounds.with(ref.round, { ...round, planning });
  await writeJson(store, locate(ref, "state.json"), { ...state, rounds });
  const { stage, brief, bytes } = round;
  return { ...ref, stage, tasks: tasks.length, list: locate(ref, "list.json"), brief, bytes };
}
