/** Where things lie in the stack's bucket. The functions' roles are cut to these prefixes. */
import { createHash } from "node:crypto";
import { DEFAULT_STACK, type RunInput } from "./protocol.ts";

export const PREFIX = {
  input: "input/",
  results: "results/",
  work: "work/",
  /** A folder for each run's shuffle. */
  jobs: "work/runs/",
  /** Which runs have each watched folder. */
  locks: "work/runs/folders/",
  /** What `--cloud` uploads. */
  staged: "work/inputs/",
  /** Kept counts. They outlast `work/`, and in someone's own bucket their expiry must touch nothing else. */
  counts: "gistar-counts/",
} as const;

export const SETTINGS_FILE = "gistar.json";

/** An S3 key has 1,024 bytes at most, and the prefix, the run and a result's name need the rest. */
const FOLDER_BYTES = 960;

/** Such as `20260131T180509Z-3fa85f64b1`: names sort by time, and the same time and identity give the same name. */
export function runName(time: string, identity: unknown[]): string {
  const stamp = new Date(time).toISOString().replace(/[-:]|\.\d+/g, "");
  return `${stamp}-${hashOf(identity).slice(0, 10)}`;
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);
}

export interface Origin {
  time: string;
  /** What tells this run from any other of the same second. */
  identity: unknown[];
  /** The folder below `results/` that holds the run's own. */
  folder: string;
  label: string;
}

export function placeRun(bucket: string, { time, identity, folder, label }: Origin): RunInput {
  const run = runName(time, identity);
  const { read } = new TextEncoder().encodeInto(folder, new Uint8Array(FOLDER_BYTES));
  return {
    run,
    job: `s3://${bucket}/${PREFIX.jobs}${run}`,
    results: `s3://${bucket}/${PREFIX.results}${folder.slice(0, read)}/${run}`,
    label,
  };
}

export function requestLocation({ job }: RunInput): string {
  return `${job}/request.json`;
}

export function countsLocation(bucket: string): string {
  return `s3://${bucket}/${PREFIX.counts.slice(0, -1)}`;
}

/** Beside the folders of a folder's runs. */
export function latestLocation({ run, results }: RunInput): string {
  return `${results.slice(0, -run.length)}latest.json`;
}

/** The command that lists a stack's runs, or shows one. */
export function runsCommand(stack: string, run?: string): string {
  return `gistar runs${run ? ` ${run}` : ""}${stack === DEFAULT_STACK ? "" : ` --stack ${stack}`}`;
}
