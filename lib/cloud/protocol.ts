/** What the command and the deployed stack say to each other. Stacks outlive installs, so fields are only added. */
import type { JobRequest } from "../engine/plan.ts";
import type { Next, TaskRef } from "../engine/state.ts";
import type { ErrorRecord } from "../errors.ts";
import type { InputRequest } from "../input/table.ts";
import type { Memory } from "./sizing.ts";

/** What the construct tells its functions, as JSON in the variable GISTAR_CONFIG. */
export interface StackConfig {
  bucket: string;
  readableBuckets: string[];
  /** For uploads, keyed as in `gistar.json`. */
  defaults: Record<string, unknown>;
  concurrency: number;
  memory: Memory;
}

export const METRICS_NAMESPACE = "Gistar";

export const DEFAULT_STACK = "Gistar";

/** The submit function's payload from `--cloud`. The stack's default settings do not apply to it. */
export interface Submission {
  /** When it was made, in ISO 8601, and a random word: the same two twice make one run. */
  time: string;
  id: string;
  /** In S3. Local files are staged below `work/inputs/`, and keep their names in `name`. */
  inputs: InputRequest[];
  /** Keyed as in `gistar.json`, `analysis` among them. Locations are in S3. */
  settings: Record<string, unknown>;
  command?: string;
}

/** Stands for a `Submission` that is too large for a payload, and lies as JSON at this location. */
export interface StagedSubmission {
  staged: string;
}

export type SubmitReply = { started: RunInput } | { error: ErrorRecord };

export const NOTIFY = ["always", "significant", "never"] as const;
/** Which finished runs the topic hears of. It hears of every failure. */
export type Notify = (typeof NOTIFY)[number];

/** The input of the workflow's execution, whose name is `run`. */
export interface RunInput {
  run: string;
  /** The job's folder, `s3://bucket/work/runs/<run>`. Its `request.json` holds a `StoredRequest`. */
  job: string;
  /** The folder that gets the result's files or `error.json`: `s3://bucket/results/…/<run>`. */
  results: string;
  /** The input, in a few words, for `gistar runs`. */
  label: string;
}

/** What to run, or why an upload's settings cannot be used. */
export type JobOrError = JobRequest | { error: ErrorRecord };

export type StoredRequest = JobOrError & {
  notify: Notify;
  /** The runs of one upload or folder, this one among them. Each starts the next as it ends. */
  series: RunInput[];
  /** Set for a run over a folder. */
  watch?: Watch;
};

/** A folder at the moment when a series of runs over it was started. */
export interface Watch {
  /** Its key, such as `input/cases/`. */
  folder: string;
  /** In ISO 8601. A later series has a later time. */
  time: string;
  /** For how many seconds it must stay the same before the first run begins. */
  settle: number;
  /** Its files that are no inputs, since the settings name them. */
  except: string[];
  /** Hashes of its settings and of its listing. */
  settings: string;
  listing: string;
}

/** The workflow's state while a folder is left to settle. */
export interface RunWaiting extends RunInput {
  next: { stage: "wait"; seconds: number; waits: number; listing: string };
}

/** The workflow's state once it has a plan. An inline Map takes `items`, and a Distributed Map the key of their list. */
export interface RunProgress extends RunInput {
  next: Next & { items?: TaskRef[]; listKey: string; concurrency: number };
}

/** The workflow's state once the result has been published. */
export interface RunPublished extends RunInput {
  found: { headline: string; significant: boolean; warnings: string[] };
}

/** The workflow's state after an error. Unless the fail function failed too, it has added `failure` and `redrives`. */
export interface RunFailed extends RunInput {
  next?: (RunWaiting | RunProgress)["next"];
  caught: Caught;
  failure?: RunFailure;
  redrives?: number;
}

/** The state in which a run fails. It calls a function, since a redrive of a Fail state could only fail again. */
export const LAST_STATE = "Fail or resume";

/** The payload of the states that also need Step Functions' context object. */
export interface WithContext<State> {
  job: string;
  state: State;
  context: { Execution: { RedriveCount?: number }; StateMachine: { Id: string }; State: { Name: string } };
}

/** An error as a state of the workflow catches it. */
export interface Caught {
  Error?: string;
  Cause?: string;
}

/** `error.json`. */
export interface RunFailure {
  formatVersion: number;
  run: string;
  /** "InputError" when the input or the settings were wrong. */
  error: string;
  cause: string;
  remedy: string;
}

export const EVENT = { source: "gistar", detailType: "Run Ended" };

/** The detail of the EventBridge event with which every run ends. */
export interface RunEnded {
  run: string;
  state: "succeeded" | "failed" | "stopped";
  /** Unknown where the settings were wrong. */
  analysis?: string;
  input: string;
  /** The finding, or the cause of the failure. */
  headline: string;
  significant: boolean;
  /** The run's folder, and in it the report of a run that succeeded. */
  results: string;
  report?: string;
  remedy?: string;
  warnings: string[];
}
