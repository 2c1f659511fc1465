/** What the command and the deployed stack say to each other. Stacks outlive installs, so fields are only added. */
import type { JobRequest } from "../engine/plan.ts";
import type { Next } from "../engine/state.ts";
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
export type StoredRequest = JobRequest | { error: ErrorRecord };

/** The workflow's state once it has a plan. The Distributed Maps need the list of tasks as a key. */
export interface RunProgress extends RunInput {
  next: Next & { listKey: string };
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
