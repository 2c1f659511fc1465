import path from "node:path";
import { RESULT_FILES } from "../answer.ts";
import type { JobRequest } from "../engine/plan.ts";
import { InputError } from "../errors.ts";
import type { InputRequest } from "../input/table.ts";
import type { Result, Stage } from "../result.ts";
import { commandLine } from "../settings/command-line.ts";
import { locationsIn } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3 } from "../store/store.ts";
import { refuseOverwriting, type Sources } from "./overwrite.ts";
import { spooler } from "./spool.ts";

/** The shell may have opened a file as it. */
const STANDARD_INPUT = { location: "/dev/stdin", name: "standard input" };

export interface Progress {
  /** Only a run in the cloud has "upload". */
  stage: Stage | "upload";
  /** Of this stage. */
  tasksDone: number;
  tasks: number;
  /** Of the inputs: read so far, or uploaded so far. */
  bytesDone: number;
  bytes: number;
}

/** An analysis as a user asked for it. */
export interface Call {
  /** As typed: files, folders, globs, `s3://` objects or prefixes, or `-`. */
  inputs: readonly string[];
  settings: Settings;
  /** A folder for the result's files. */
  out?: string;
  /** Without `out`: the files that the caller will replace with the result. */
  replaces?: string[];
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
  /** The caller's thread has nothing else to do, and so is one of the workers. */
  mayBlock?: boolean;
}

/** Runs a call, and lends the result to `use`: its rows can be read until that returns. */
export type Runner = <T>(call: Call, use: (result: Result) => Promise<T>) => Promise<T>;

export function absolute(location: string): string {
  return isS3(location) ? location.replace(/\/+$/, "/") : path.resolve(location);
}

/** The folder that `--out` or `--cache` names. */
export function outFolder(out: string): string {
  return absolute(out).replace(/\/$/, "");
}

/**
 * The call with every location made absolute. What can be read only once, such as `-`, is copied into `scratch`.
 * Throws if the result would overwrite an input.
 */
export async function toRequest(
  { inputs, settings, out, replaces = [], signal }: Call,
  scratch: string,
): Promise<JobRequest & { command: string }> {
  if (inputs.length === 0 || inputs.some((input) => typeof input !== "string" || input === "")) {
    throw new InputError("An input is missing.", "Name a file, a folder, a glob or an s3:// location.");
  }
  const spool = spooler(scratch, signal);
  const place = async (typed: string): Promise<InputRequest> => ({
    location: (await spool(typed)) ?? absolute(typed),
    name: typed === "-" ? STANDARD_INPUT.name : typed,
  });
  const sources: Sources = { tables: [], files: inputs.includes("-") ? [STANDARD_INPUT] : [] };
  const placed: Record<string, unknown> = { ...settings };
  for (const [name, value] of locationsIn(settings)) {
    const requests = await Promise.all([value].flat().map(place));
    if (Array.isArray(value)) sources.tables.push(requests);
    else sources.files.push(...requests);
    placed[name] = Array.isArray(value) ? requests.map(({ location }) => location) : requests[0].location;
  }
  const requests = await Promise.all(inputs.map(place));
  sources.tables.push(requests);
  const outputs = out === undefined ? replaces.map(absolute) : RESULT_FILES.map((file) => `${outFolder(out)}/${file}`);
  await refuseOverwriting(outputs, sources);
  const isPiped = requests.some(({ location }) => location.startsWith(scratch));
  if (isPiped && settings.cache !== undefined) {
    requests[0].warnings = ["--cache is not used with a pipe, since a later run could not tell that it is the same."];
  }
  return {
    inputs: requests,
    cache: isPiped || settings.cache === undefined ? undefined : outFolder(settings.cache),
    settings: placed as Settings,
    wantsScene: out !== undefined,
    command: commandLine(settings, inputs),
  };
}
