import type { Row } from "../answer.ts";
import { type Deployment, findDeployment } from "../cloud/deployment.ts";
import { DEFAULT_STACK } from "../cloud/protocol.ts";
import { costOf, findRun, listRuns, stopRun } from "../cloud/runs.ts";
import { InputError } from "../errors.ts";
import { csvEncoder } from "../output/csv.ts";
import { dollars } from "../output/display.ts";
import { printable } from "../output/printable.ts";
import { renderTable } from "../output/table.ts";
import { followRun } from "../run/cloud-follow.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { wholeNumber } from "./flags.ts";
import { note, type PrintOptions, print } from "./print.ts";
import { showRun } from "./show.ts";

const COLUMNS = ["run", "state", "input", "started", "seconds", "cost"];
const SUMMARIES_AT_ONCE = 16;

interface RunsFlags extends PrintOptions {
  stack?: string;
  stop?: boolean;
  limit: string;
}

export async function runRuns(name: string | undefined, flags: RunsFlags): Promise<void> {
  const { stack = DEFAULT_STACK, stop, limit, ...options } = flags;
  const most = wholeNumber("--limit", limit);
  const misplaced = [
    stop && "--stop",
    options.out && "--out",
    options.open && "--open",
    options.format === "geojson" && "GeoJSON",
  ].find(Boolean);
  if (name === undefined && misplaced) {
    throw new InputError(`${misplaced} is for one run.`, "Name it: gistar runs lists them.");
  }
  const deployment = await findDeployment(stack, options.signal);
  if (name === undefined) {
    const rows = await rowsOfRuns(deployment, most);
    if (rows.length === 0) note(`No runs yet. Upload to s3://${deployment.bucket}/input/, or use --cloud.`);
    return printRuns(rows, options);
  }
  const run = await findRun(deployment, name);
  if (!stop) {
    return showRun({ ...options, cloud: true }, async (watch, use) => use(await followRun(deployment, run, watch)));
  }
  if (run.state === "running") await stopRun(deployment, name);
  note(run.state === "running" ? `Stopped ${name}.` : `${name} has already ${run.state}.`);
}

async function rowsOfRuns(deployment: Deployment, most: number): Promise<Row[]> {
  return mapConcurrently(await listRuns(deployment, most), SUMMARIES_AT_ONCE, async (run) => {
    const { started, ended = new Date() } = run;
    const seconds = Math.round((ended.getTime() - started.getTime()) / 100) / 10;
    const time = started.toISOString().replace(/\.\d+/, "");
    return [run.run, run.state, run.label, time, seconds, (await costOf(deployment, run)) ?? null];
  });
}

function printRuns(rows: Row[], { format = process.stdout.isTTY ? "table" : "csv" }: PrintOptions): Promise<void> {
  if (format === "table") {
    const priced = rows.map((row) => row.with(-1, row.at(-1) === null ? null : dollars(Number(row.at(-1)))));
    return print(renderTable(COLUMNS, priced));
  }
  const keyed = rows.map((row) => Object.fromEntries(COLUMNS.map((column, index) => [column, row[index]])));
  const { head, row } = csvEncoder(COLUMNS);
  return print(
    printable(format === "csv" ? head + rows.map(row).join("") : `${JSON.stringify({ rows: keyed }, null, 2)}\n`),
  );
}
