import { parentPort } from "node:worker_threads";
import type { TaskRef } from "../engine/state.ts";
import { runTask } from "../engine/task.ts";
import { type ErrorRecord, toRecord } from "../errors.ts";
import { anywhereStore } from "../store/anywhere.ts";

/** What a thread tells the pool: input read since its last message, and whether its task has ended. */
export interface WorkerMessage {
  bytes: number;
  ended?: true;
  error?: ErrorRecord;
}

const PROGRESS_BYTES = 16 * 2 ** 20;

const store = anywhereStore();
let bytes = 0;

function tell(message: Omit<WorkerMessage, "bytes">): void {
  parentPort?.postMessage({ ...message, bytes } satisfies WorkerMessage);
  bytes = 0;
}

function onBytes(more: number): void {
  bytes += more;
  if (bytes >= PROGRESS_BYTES) tell({});
}

parentPort?.on("message", async (ref: TaskRef) => {
  try {
    await runTask(store, ref, { onBytes });
    tell({ ended: true });
  } catch (error) {
    tell({ ended: true, error: toRecord(error) });
  }
});
