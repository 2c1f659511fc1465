import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { assetPath, THREAD_ARGUMENT } from "../assets.ts";
import type { TaskRef } from "../engine/state.ts";
import { fromRecord } from "../errors.ts";
import { THREAD_V8_FLAGS } from "../util/v8-flags.ts";
import type { WorkerMessage } from "./worker.ts";

/** Threads that run one task at a time. They are started when first needed, or earlier by `warm`. */
export class ThreadPool {
  readonly #threads: Worker[] = [];
  readonly #idle = new Set<Worker>();
  #failure: unknown;

  /** Has `count` threads running, so that they load while the job is planned. */
  warm(count: number): void {
    while (this.#threads.length < count) this.#idle.add(this.#start());
  }

  /** The caller limits how many of these are under way, and so the number of threads. */
  run(ref: TaskRef, onBytes: (bytes: number) => void): Promise<void> {
    if (this.#failure) return Promise.reject(this.#failure);
    const [thread = this.#start()] = this.#idle;
    this.#idle.delete(thread);
    return new Promise((resolve, reject) => {
      const exited = (): void => reject(this.#failure ?? new Error("A thread stopped in the middle of a task."));
      const heard = ({ bytes, ended, error }: WorkerMessage): void => {
        try {
          onBytes(bytes);
        } catch (thrown) {
          reject(thrown);
        }
        if (!ended) return;
        thread.off("message", heard).off("exit", exited);
        this.#idle.add(thread);
        if (error) reject(fromRecord(error));
        else resolve();
      };
      thread.on("message", heard).on("exit", exited).postMessage(ref);
    });
  }

  /** Stops every thread at once. Tasks under way fail with `reason`. */
  async close(reason: unknown = new Error("The threads have been stopped.")): Promise<void> {
    this.#failure ??= reason;
    await Promise.all(this.#threads.map((thread) => thread.terminate()));
  }

  #start(): Worker {
    setFlagsFromString(THREAD_V8_FLAGS);
    const thread = new Worker(assetPath("cli.cjs"), {
      argv: [THREAD_ARGUMENT],
      // The parent's flags, such as --input-type or a loader, are not for this bundle.
      execArgv: [],
      // Left to grow, it would make memory rise with the length of a run, and free dead buffers later.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    thread.on("error", (error) => {
      this.#failure ??= error;
    });
    thread.on("exit", () => this.#idle.delete(thread));
    this.#threads.push(thread);
    return thread;
  }
}
