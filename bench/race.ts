/** Times whole processes. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { sum } from "../lib/util/numbers.ts";
import { PYTHON } from "./python.ts";

/** Of one contestant. Quick runs are the noisiest, so they are repeated the most. */
export const RUNS = { least: 3, most: 15, leastSeconds: 6, mostSeconds: 25 };

const STOPWATCH = path.join(import.meta.dirname, "stopwatch.py");
const ENVIRONMENT = {
  ...process.env,
  // These would hold NumPy and SciPy to code for some other processor.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  // Node reads these certificates as it starts, which would triple the time of `node -e 0`.
  NODE_EXTRA_CA_CERTS: undefined,
};

export interface Contestant {
  label: string;
  command: string[];
  /** @default 0 */
  exit?: number;
  /** In place of `RUNS.mostSeconds`, for one so slow that noise does not matter. */
  mostSeconds?: number;
  /** Called before each run, and not timed. */
  prepare?(): void;
  /** The files to bring into the page cache, where it does not read all that it names. */
  reads?: string[];
}

export interface Run {
  label: string;
  /** Seconds. */
  wall: number;
  cpu: number;
  /** Resident bytes. */
  peak: number;
  stdout: string;
  stderr: string;
}

export function runOnce({ label, command, exit: expected = 0, prepare }: Contestant): Run {
  prepare?.();
  const { output, error } = spawnSync(PYTHON, [STOPWATCH, ...command], {
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  const [, stdout, stderr, report] = output as string[];
  const { exit, ...used } = JSON.parse(report || "{}");
  if (exit !== expected) throw new Error(`${label} exited with ${exit}; expected ${expected}.\n${stderr}`);
  return { label, ...used, stdout, stderr };
}

/** Runs the contestants in turn, several times over and at least `rounds`. Gives each one's median times and its highest peak. */
export function race(contestants: Contestant[], rounds = 0): Run[] {
  const isShort = (runs: Run[], index: number): boolean => runs.length < rounds || wantsMore(runs, contestants[index]);
  for (const file of new Set(contestants.flatMap(({ command, reads = command }) => reads))) warm(file);
  const results = contestants.map((): Run[] => []);
  while (results.some(isShort)) {
    for (const [index, runs] of results.entries()) if (isShort(runs, index)) runs.push(runOnce(contestants[index]));
  }
  return results.map((runs) => ({
    ...runs[0],
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
    peak: Math.max(...runs.map(({ peak }) => peak)),
  }));
}

function wantsMore(runs: Run[], { mostSeconds = RUNS.mostSeconds }: Contestant): boolean {
  const spent = sum(runs.map(({ wall }) => wall));
  return runs.length < RUNS.least ? spent < mostSeconds : runs.length < RUNS.most && spent < RUNS.leastSeconds;
}

/** Brings an argument that names a file into the page cache. */
function warm(argument: string): void {
  if (!fs.existsSync(argument) || !fs.statSync(argument).isFile()) return;
  const file = fs.openSync(argument, "r");
  const buffer = Buffer.allocUnsafe(2 ** 20);
  while (fs.readSync(file, buffer) > 0);
  fs.closeSync(file);
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
