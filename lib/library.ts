/** The analyses as functions. */

import type { Value } from "./answer.ts";
import { InputError } from "./errors.ts";
import type { Result, Summary } from "./result.ts";
import type { Progress } from "./run/call.ts";
import { chooseRunner, type Where } from "./run/choose.ts";
import { type Command, parseSettings } from "./settings/parse.ts";
import type { SettingsInput } from "./settings/schema.ts";
import { awaitCompilesSoon } from "./util/compiler.ts";
import { heed } from "./util/interruption.ts";

/** Files, folders, globs, `s3://` objects or prefixes, or `-` for standard input. */
export type Inputs = string | readonly string[];

export interface RunOptions<Row> extends Where {
  /** A folder for `result.csv`, `result.geojson`, `summary.json` and `report.html`. */
  out?: string;
  onProgress?(progress: Progress): void;
  /** Takes the rows some at a time, so that they need not fit in memory. The result's `rows` is then empty. */
  onRows?(rows: Row[]): void | Promise<void>;
  /** Stops the run, which then rejects with the signal's reason and leaves nothing behind. */
  signal?: AbortSignal;
}

/** The command's flags in camelCase, and how to run. */
export type Options<Name extends Command, Row> = SettingsInput<Name> & RunOptions<Row>;

/** What the command prints with `--format json`. */
export interface Found<Row> {
  summary: Summary;
  rows: Row[];
}

export async function analyse<Row>(
  analysis: Command,
  inputs: Inputs,
  options: RunOptions<Row> = {},
): Promise<Found<Row>> {
  const { out, onProgress, onRows, signal, cloud, stack, ...given } = options;
  if (typeof inputs !== "string" && !Array.isArray(inputs)) {
    throw new InputError("The first argument is not an input.", "Pass a path or an array of paths, then the options.");
  }
  const call = { inputs: [inputs].flat(), settings: parseSettings({ ...given, analysis }), out, onProgress, signal };
  const run = await chooseRunner({ cloud, stack });
  return run(call, (result) => collect(result, { onRows, signal })).finally(awaitCompilesSoon);
}

async function collect<Row>(result: Result, { onRows, signal }: RunOptions<Row>): Promise<Found<Row>> {
  const { summary, columns } = result;
  const keyed = (row: Value[]): Row => Object.fromEntries(columns.map((name, index) => [name, row[index]])) as Row;
  const rows: Row[] = [];
  for await (const some of result.rows()) {
    await heed(signal);
    if (onRows) await onRows(some.map(keyed));
    else for (const row of some) rows.push(keyed(row));
  }
  return { summary, rows };
}
