import path from "node:path";
import type { JobRequest } from "../engine/plan.ts";
import { InputError } from "../errors.ts";
import type { Result, Stage } from "../result.ts";
import { commandLine } from "../settings/command-line.ts";
import { describeSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3 } from "../store/store.ts";
import { spooler } from "./spool.ts";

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
  /** A folder for the four result files. */
  out?: string;
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
}

/** Runs a call, and lends the result to `use`: its rows can be read until that returns. */
export type Runner = <T>(call: Call, use: (result: Result) => Promise<T>) => Promise<T>;

export function absolute(location: string): string {
  return isS3(location) ? location.replace(/\/+$/, "/") : path.resolve(location);
}

/** The call with every location made absolute. What can be read only once, such as `-`, is copied into `scratch`. */
export async function toRequest(
  { inputs, settings, out, signal }: Call,
  scratch: string,
): Promise<JobRequest & { command: string }> {
  if (inputs.length === 0 || inputs.some((input) => typeof input !== "string" || input === "")) {
    throw new InputError("An input is missing.", "Name a file, a folder, a glob or an s3:// location.");
  }
  const spool = spooler(scratch, signal);
  const place = async (typed: string): Promise<string> => (await spool(typed)) ?? absolute(typed);
  const placed: Record<string, unknown> = { ...settings };
  for (const { name, locations } of describeSettings(settings.analysis)) {
    const value = placed[name] as string | string[] | undefined;
    if (!locations || value === undefined) continue;
    placed[name] = Array.isArray(value) ? await Promise.all(value.map(place)) : await place(value);
  }
  return {
    inputs: await Promise.all(
      inputs.map(async (typed) => ({ location: await place(typed), name: typed === "-" ? "standard input" : typed })),
    ),
    settings: placed as Settings,
    wantsScene: out !== undefined,
    command: commandLine(settings, inputs),
  };
}
