/** `gistar runs`: lists the deployed pipeline's runs, prints one's result, or stops it. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { type Deployment, findDeployment } from "../cloud/deployment.ts";
import { costOf, findRun, listRuns, type Run, stopRun } from "../cloud/runs.ts";
import { InputError } from "../errors.ts";
import { csvEncoder } from "../output/csv.ts";
import { dollars, duration } from "../output/display.ts";
import { type Format, printable, renderTable } from "../output/format.ts";
import { followRun } from "../run/cloud-follow.ts";
import { isS3 } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { note, type PrintOptions, print, printResult } from "./print.ts";
import { progressDisplay } from "./progress.ts";

const RUNS_LISTED = 100;
const COSTS_AT_ONCE = 16;
const COLUMNS = ["run", "state", "started", "seconds", "cost", "input"] as const;

interface Options extends PrintOptions {
  stack: string;
  stop?: boolean;
  signal: AbortSignal;
}

export async function runRuns(name: string | undefined, { stack, stop, ...options }: Options): Promise<void> {
  const { format, out, open, signal } = options;
  if (name === undefined && (stop || open || out !== undefined || format === "geojson")) {
    const flag = stop ? "--stop" : open ? "--open" : out !== undefined ? "--out" : "--format geojson";
    throw new InputError(`${flag} needs a run.`, "Name one of those that gistar runs lists.");
  }
  if (open && out && isS3(out))
    throw new InputError("--open cannot show a report in S3.", "Give --out a local folder.");
  const deployment = await findDeployment(stack, signal);
  if (name === undefined) return printList(deployment, format ?? (process.stdout.isTTY ? "table" : "csv"));
  const run = await findRun(deployment, name);
  return stop ? stopIfRunning(deployment, run) : printRun(deployment, run, options);
}

async function printList(deployment: Deployment, format: Format): Promise<void> {
  const runs = await listRuns(deployment, RUNS_LISTED + 1);
  const rows = await mapConcurrently(runs.slice(0, RUNS_LISTED), COSTS_AT_ONCE, async (run) => ({
    run: run.run,
    state: run.state,
    started: run.started.toISOString().replace(/\.\d+/, ""),
    seconds: Math.max(0, (run.ended ?? new Date()).getTime() - run.started.getTime()) / 1000,
    cost: (await costOf(deployment, run)) ?? null,
    input: run.label,
  }));

  if (format === "json") {
    await print(printable(`${JSON.stringify({ rows }, null, 2)}\n`));
  } else if (format === "csv") {
    const { head, row: line } = csvEncoder(COLUMNS);
    await print(printable(head + rows.map((row) => line(COLUMNS.map((column) => row[column]))).join("")));
  } else if (rows.length > 0) {
    const shown = rows.map(({ run, state, started, seconds, cost, input }) => {
      return [run, state, started, duration(seconds), cost === null ? "" : dollars(cost), input];
    });
    await print(renderTable(["run", "state", "started", "time", "cost", "input"], shown));
  }
  if (runs.length === 0) note(`No runs yet. Upload to s3://${deployment.bucket}/input/, or use --cloud.`);
  if (runs.length > RUNS_LISTED)
    note(`These are the newest ${RUNS_LISTED}. All are in s3://${deployment.bucket}/results/.`);
}

async function stopIfRunning(deployment: Deployment, { run, state }: Run): Promise<void> {
  if (state !== "running") return note(`The run ${run} has already ${state}.`);
  await stopRun(deployment, run);
  note(`Stopped the run ${run}.`);
}

async function printRun(deployment: Deployment, run: Run, options: PrintOptions): Promise<void> {
  // A temporary folder outlives the command, since the browser reads the report later.
  const out = options.out ?? (options.open ? fs.mkdtempSync(path.join(os.tmpdir(), "gistar-report-")) : undefined);
  const { onProgress, clear } = progressDisplay({ logStages: true });
  const result = await followRun(deployment, run, { out, onProgress, signal: options.signal }).finally(clear);
  await printResult(result, { ...options, out });
}
