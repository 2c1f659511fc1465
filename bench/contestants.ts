/** gistar and its peers as commands, and the check that they agree. */
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Value } from "../lib/answer.ts";
import type { Summary } from "../lib/result.ts";
import { PYTHON, ROOT } from "./python.ts";
import type { Contestant, Run } from "./race.ts";

export const MANIFEST = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
export const CLI = path.join(ROOT, MANIFEST.bin.gistar);
const PEERS = path.join(import.meta.dirname, "peers");

export function gistar(label: string, ...args: string[]): Contestant {
  return { label, command: [process.execPath, CLI, ...args, "--format", "json"] };
}

/** The main job. */
export function hotspotsInNyc(label: string, input: string, ...flags: string[]): Contestant {
  return gistar(label, "hotspots", input, "--bbox", "nyc", ...flags);
}

export function resultOf({ stdout }: Run): { summary: Required<Summary>; rows: Record<string, Value>[] } {
  return JSON.parse(stdout);
}

export function duckdb(sql: string): Contestant {
  return python("DuckDB", "duckdb_query.py", sql);
}

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function python(label: string, script: string, ...args: (string | number)[]): Contestant {
  return { label, command: [PYTHON, path.join(PEERS, script), ...args.map(String)] };
}

export function agree(subject: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  const [ours, theirs] = [actual, expected].map((answer) => String(JSON.stringify(answer)).slice(0, 400));
  throw new Error(`The answers for ${subject} differ:\n  ${ours}\n  ${theirs}`);
}

/** Runs of gistar that must print the rows of the first. */
export function agreeOnRows([first, ...others]: Run[]): void {
  for (const run of others) agree(`${run.label} and ${first.label}`, resultOf(run).rows, resultOf(first).rows);
}
