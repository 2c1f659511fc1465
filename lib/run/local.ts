import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setFlagsFromString } from "node:v8";
import type { JobRequest } from "../engine/plan.ts";
import type { Capacity, Next, TaskRef } from "../engine/state.ts";
import type { Result } from "../result.ts";
import { anywhereStore } from "../store/anywhere.ts";
import { deferred } from "../store/deferred.ts";
import { explained } from "../store/files.ts";
import { interruptible } from "../store/interruptible.ts";
import { isS3, readJson, type Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { takeTurn, unlessAborted } from "../util/interruption.ts";
import { BRIEF_V8_FLAGS, COMMAND_V8_FLAGS, USUAL_V8_FLAGS } from "../util/v8-flags.ts";
import { type Call, outFolder, type Progress, toRequest } from "./call.ts";
import type { ThreadPool } from "./pool.ts";

/** Less plain text than this is scanned before a thread would have started. */
const WORTH_THREADS_BYTES = 8e6;
const FILES_GUESSED_FROM = 8;
/** The longest that a thread which has ended its task waits for the next, while the caller's thread is busy with one. */
const BUSY_TURN_SECONDS = 0.002;

export function localCapacity(workers = os.availableParallelism()): Capacity {
  return {
    parallelism: workers,
    rangesEach: 2,
    splitSize: { least: 4e6, most: 512e6 },
    briefWork: WORTH_THREADS_BYTES,
    leastTaskSeconds: 0.1,
  };
}

/** Lends `use` a new folder, and removes it afterwards or when the process exits. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), "gistar-"));
  } catch (error) {
    throw explained(error, `${os.tmpdir()} (TMPDIR)`, "write");
  }
  function remove(): void {
    try {
      // A small run leaves it empty, and is spared the loading of Node's code for the other way.
      fs.rmdirSync(folder);
    } catch {
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }
  process.setMaxListeners(process.getMaxListeners() + 1).once("exit", remove);
  try {
    return await use(folder);
  } finally {
    process.off("exit", remove).setMaxListeners(process.getMaxListeners() - 1);
    remove();
  }
}

/** Runs a call on this machine's threads. */
export function runLocally<T>(call: Call, use: (result: Result) => Promise<T>): Promise<T> {
  return withScratch(async (scratch) => {
    call.signal?.throwIfAborted();
    const job = path.join(scratch, "job");
    const { flush, ...held } = deferred(anywhereStore(), job);
    const store = interruptible(held, call.signal);
    const request = await toRequest(call, scratch);
    const last = await runRounds(store, { call, request, job, flush });
    const { finishJob } = await import("../engine/finish.ts");
    const result = await unlessAborted(finishJob(store, last), call.signal);
    if (call.out !== undefined) {
      const { publish } = await import("../output/publish.ts");
      await publish(store, result, { folder: outFolder(call.out), signal: call.signal });
    }
    return use(result);
  });
}

interface LocalJob {
  call: Call;
  request: JobRequest;
  /** Its folder. */
  job: string;
  /** Called before threads are given tasks, which they read from the folder. */
  flush?(): Promise<void>;
  /** Stops before the first round for which this holds. */
  until?(next: Next): Promise<boolean>;
}

export async function runRounds(
  store: Store,
  { call: { onProgress, signal, mayBlock }, request, job, flush, until }: LocalJob,
): Promise<Next> {
  const capacity = localCapacity(request.settings.workers);
  const progress: Progress = { stage: "plan", tasksDone: 0, tasks: 1, bytesDone: 0, bytes: 0 };
  function report(change: Partial<Progress>): void {
    onProgress?.({ ...Object.assign(progress, change) });
    signal?.throwIfAborted();
  }
  const onBytes = (bytes: number): void => report({ bytesDone: Math.min(progress.bytes, progress.bytesDone + bytes) });

  let pool: ThreadPool | undefined;
  async function threads(): Promise<ThreadPool> {
    pool ??= new (await import("./pool.ts")).ThreadPool();
    signal?.throwIfAborted();
    return pool;
  }
  const stop = (): unknown => pool?.close(signal?.reason);
  signal?.addEventListener("abort", stop);
  try {
    const helpers = capacity.parallelism - (mayBlock ? 1 : 0);
    if (helpers > 0 && (await looksLarge(store, request).catch(() => false))) (await threads()).warm(helpers);
    // The engine is loaded only now, while the threads start.
    const { planJob } = await import("../engine/plan.ts");
    const { gather } = await import("../engine/gather.ts");
    const { runTask } = await import("../engine/task.ts");
    // Not sooner: once a flag has changed, Node compiles each of its own modules as it is loaded.
    if (mayBlock) setFlagsFromString(COMMAND_V8_FLAGS);
    report({});
    const settings = { ...request.settings, workers: capacity.parallelism };
    let next = await planJob(store, { job, request: { ...request, settings }, capacity });
    while (next.stage !== "publish" && !(await until?.(next))) {
      // A second scan goes over the same bytes, unless counts were kept for only one of them.
      progress.bytes = Math.max(progress.bytes, next.bytes ?? 0);
      report({ stage: next.stage, tasksDone: 0, tasks: next.tasks });
      const refs = await readJson<TaskRef[]>(store, next.list);
      const runner = needsThreads(next, settings) ? await threads() : undefined;
      if (runner) await flush?.();
      if (pool && next.stage !== "map") setFlagsFromString(mayBlock && !runner ? BRIEF_V8_FLAGS : USUAL_V8_FLAGS);
      let isFree = !runner || (mayBlock && mayScanHere(next, settings));
      await mapConcurrently(refs, runner ? capacity.parallelism : 1, async (ref) => {
        if (isFree) {
          isFree = false;
          await runTask(store, ref, { onBytes, pause: runner && (() => takeTurn(BUSY_TURN_SECONDS)) });
          isFree = true;
        } else await runner?.run(ref, onBytes);
        report({ tasksDone: progress.tasksDone + 1 });
      });
      progress.bytesDone = progress.bytes;
      next = await unlessAborted(gather(store, next), signal);
    }
    report({ stage: "publish", tasksDone: 0, tasks: 1 });
    // Idle threads write nothing more, so they may wind down while the result is made.
    void pool?.close();
    return next;
  } catch (error) {
    await pool?.close();
    throw error;
  } finally {
    signal?.removeEventListener("abort", stop);
    if (pool && !mayBlock) setFlagsFromString(USUAL_V8_FLAGS);
  }
}

/**
 * Little work is done sooner on the caller's thread, which has started already and whose code V8 optimizes in the
 * background. But that thread hears a signal only between reads, so nothing that could take long is done there.
 */
function needsThreads(
  { stage, tasks, brief, bytes = 0 }: Next,
  { workers, splitSize }: { workers: number; splitSize?: number },
): boolean {
  const shared = tasks > 1 && workers > 1;
  if (stage !== "map") return shared || !brief;
  // A small input has several mappers merely for being several files, unless it was split on purpose.
  return bytes >= WORTH_THREADS_BYTES || (shared && (splitSize !== undefined || !brief));
}

/** This thread has started already and its code is warm. It hears a signal between batches, which without an index are slow. */
function mayScanHere({ stage }: Next, settings: object): boolean {
  return stage === "map" && !("index" in settings && settings.index === "none");
}

/** A guess, made before the inputs are resolved. */
async function looksLarge(store: Store, { inputs }: JobRequest): Promise<boolean> {
  let bytes = 0;
  for (const { location } of inputs.slice(0, FILES_GUESSED_FROM).filter(({ location }) => !isS3(location))) {
    const names = fs.statSync(location, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(location) : [""];
    for (const name of names.slice(0, FILES_GUESSED_FROM))
      bytes += (await store.stat(path.join(location, name)))?.size ?? 0;
    if (bytes >= WORTH_THREADS_BYTES) return true;
  }
  return false;
}
