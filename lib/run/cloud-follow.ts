import { setTimeout as sleep } from "node:timers/promises";
import type { Deployment } from "../cloud/deployment.ts";
import { describeRun, failureOf, howToFollow, type Run } from "../cloud/runs.ts";
import { jobFolder } from "../engine/job.ts";
import { TransientError } from "../errors.ts";
import { copyResult } from "../output/publish.ts";
import { readStoredResult } from "../output/stored.ts";
import type { Result } from "../result.ts";
import { anywhereStore } from "../store/anywhere.ts";
import { abortError } from "../util/interruption.ts";
import { clamp } from "../util/numbers.ts";
import { type Call, outFolder, type Progress } from "./call.ts";

/** Polling slows as a run goes on, so that it adds about a twentieth to the wait, and little to the bill. */
const POLL_MS = { least: 250, most: 5_000, shareOfAge: 1 / 20 };

const UNKNOWN_MS = 30_000;

type Watch = Pick<Call, "out" | "onProgress" | "signal">;

/** Waits for a run, and gives its result or throws its error. An abort ends the waiting and leaves the run going. */
export async function followRun(deployment: Deployment, run: Run | string, watch: Watch): Promise<Result> {
  const { out, signal } = watch;
  const ended = typeof run === "string" || run.state === "running" ? await waitFor(deployment, run, watch) : run;
  if (ended.state !== "succeeded") throw await failureOf(deployment, ended);
  const result = await readStoredResult(deployment.store, ended.results);
  if (out !== undefined) {
    await copyResult(anywhereStore(), { from: ended.results, folder: outFolder(out), signal });
  }
  return result;
}

async function waitFor(deployment: Deployment, known: Run | string, { onProgress, signal }: Watch): Promise<Run> {
  const name = typeof known === "string" ? known : known.run;
  const goesOn = `The run ${name} goes on in the cloud.\n${howToFollow(deployment, name)}`;
  const began = Date.now();
  try {
    for (;;) {
      signal?.throwIfAborted();
      const run = await describeRun(deployment, name, signal);
      if (run && run.state !== "running") return run;
      // DescribeExecution is eventually consistent, so a run that has only just started may be unknown to it.
      if (!run && Date.now() - began > UNKNOWN_MS) throw new Error(`Step Functions does not know the run ${name}.`);
      // Progress is a courtesy: a fault in reading it must not hide the result.
      const progress = run && onProgress && (await readProgress(deployment, run).catch(() => undefined));
      if (progress) onProgress?.(progress);
      await sleep(clamp((Date.now() - began) * POLL_MS.shareOfAge, POLL_MS.least, POLL_MS.most), undefined, { signal });
    }
  } catch (error) {
    if (signal?.aborted) throw abortError(goesOn, signal);
    if (error instanceof TransientError) throw new TransientError(`${error.message}\n${goesOn}`, { cause: error });
    throw error;
  }
}

/** A task's output appears when it has finished, so one listing of the job's folder shows how far the run is. */
async function readProgress({ store }: Deployment, { job }: Run): Promise<Progress> {
  const paths = (await store.list(job)).map(({ location }) => location.slice(job.length + 1).split("/"));
  const round = Math.max(...paths.filter(([, name]) => name === "state.json").map(([folder]) => Number(folder)));
  if (round < 0) return { stage: "plan", tasksDone: 0, tasks: 1, bytesDone: 0, bytes: 0 };
  const { rounds } = await jobFolder(store, job).state(round);
  const [{ stage, tasks }, { bytes = 0 }] = [rounds[round], rounds[0]];
  const tasksDone = paths.filter(([folder, name]) => folder === String(round) && /^\d+$/.test(name)).length;
  const bytesDone = round === 0 && tasks > 0 ? Math.round((bytes * tasksDone) / tasks) : bytes;
  return { stage, tasksDone, tasks: Math.max(1, tasks), bytesDone, bytes };
}
