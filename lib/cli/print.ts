import { errorCode } from "../errors.ts";
import { describeRun } from "../output/describe.ts";
import { type Format, formatResult } from "../output/format.ts";
import { printable, printableLine } from "../output/printable.ts";
import type { Result } from "../result.ts";
import { explained } from "../store/files.ts";
import { heed, unlessAborted } from "../util/interruption.ts";

export interface PrintOptions {
  /** A table on a terminal and CSV otherwise, by default. */
  format?: Format;
  /** The folder that the result's files are in. */
  out?: string;
  /** Whether to show the report in `out`. */
  open?: boolean;
  signal?: AbortSignal;
}

/** The rows to standard output; the warnings, the summary and the finding to standard error. */
export async function printResult(result: Result, { format, out, open, signal }: PrintOptions = {}): Promise<void> {
  const { isTTY, columns } = process.stdout;
  const terminal = isTTY ? { columns: columns ?? 0, colour: process.stdout.hasColors() } : {};
  for await (const text of formatResult(result, format ?? (isTTY ? "table" : "csv"), terminal)) {
    await print(text, signal);
  }
  for (const warning of result.summary.warnings) warn(warning);
  note(describeRun(result.summary));
  if (out !== undefined) note(`Wrote result.csv, result.geojson, result.qml, summary.json and report.html to ${out}`);
  if (result.summary.finding) note(`\n${printableLine(result.summary.finding)}`);
  if (out !== undefined && open) await (await import("./open.ts")).openReport(out, warn);
}

/** Writes to standard output, and waits until it has been taken. */
export async function print(text: string | Uint8Array, signal?: AbortSignal): Promise<void> {
  await heed(signal);
  try {
    const taken = new Promise<void>((resolve, reject) => {
      process.stdout.write(text, (error) => (error ? reject(error) : resolve()));
    });
    await unlessAborted(taken, signal);
  } catch (error) {
    throw errorCode(error) === "ENOSPC" ? explained(error, "standard output", "write") : error;
  }
}

/** A line for people, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(text: string): void {
  note(`Warning: ${text}`);
}
