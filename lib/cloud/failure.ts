/** How an error crosses the workflow, from the function that met it to the run's `error.json`. */
import { type ErrorRecord, toRecord } from "../errors.ts";
import { RESULT_VERSION } from "../result.ts";
import type { Caught, RunFailure } from "./protocol.ts";

/** Step Functions cuts a cause at 32,768 characters, and escaping can make several of each one here. */
const LONGEST_TEXT = 2_000;

/** Lambda passes on only a name, which retries match, and a message. So the message carries the whole record. */
export function forWorkflow(error: unknown): Error {
  const { name, cause, remedy } = toRecord(error);
  const record: ErrorRecord = { name, cause: cause.slice(0, LONGEST_TEXT), remedy: remedy?.slice(0, LONGEST_TEXT) };
  return Object.assign(new Error(JSON.stringify(record)), { name, stack: "" });
}

function parsed<T>(text: string): Partial<T> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

const MORE_MEMORY = "give the function more memory (the stack's memory setting)";

/** For what a function cannot catch, by the error's name and words. */
const FAULTS: [pattern: RegExp, what: string, remedy: string][] = [
  [
    /Timedout|States\.Timeout|timed out/,
    "ran out of time",
    `Split a large gzip or zip file, which one mapper must read alone; or lower --split-size; or ${MORE_MEMORY}.`,
  ],
  [
    /Runtime\.(ExitError|OutOfMemory)|Lambda\.Unknown/,
    "died, most likely for lack of memory",
    `Raise --reducers, lower --split-size, or ${MORE_MEMORY}.`,
  ],
  [
    /TooManyRequests/,
    "was throttled for too long",
    "Lower the stack's concurrency setting or raise the account's Lambda quota, then start the run again.",
  ],
];

/** The error that a state caught. `who` is such as "The plan function". */
export function fromWorkflow({ Error: name = "Error", Cause = "" }: Caught, who: string): ErrorRecord {
  const { errorType = name, errorMessage = Cause } = parsed<{ errorType: string; errorMessage: string }>(Cause);
  const own = parsed<ErrorRecord>(errorMessage);
  if (own.name && own.cause !== undefined) return own as ErrorRecord;
  const words = [errorType, errorMessage].filter(Boolean).join(": ");
  const [, what = "failed", remedy] = FAULTS.find(([pattern]) => pattern.test(`${name} ${words}`)) ?? [];
  return { name: errorType, cause: `${who} ${what} (${words}).`, remedy };
}

export function describeFailure(run: string, { name, cause, remedy }: ErrorRecord): RunFailure {
  const otherwise = `Start the run again. If it fails again, search the functions' log for ${run}.`;
  return { formatVersion: RESULT_VERSION, run, error: name, cause, remedy: remedy ?? otherwise };
}
