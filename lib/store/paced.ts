import { type Store, whenReady } from "./store.ts";

/** S3 serves 5,500 reads a second under one prefix, and then answers 503. The rest is left for unpaced requests. */
export const READS_PER_SECOND = 4_500;
/** How far a reader that has been idle may run ahead of its rate. */
const BURST_MS = 100;

export interface PacedStore extends Store {
  /** From now on, keeps to one part in `readers` of what S3 allows. */
  shareWith(readers: number): void;
}

/** Makes reads wait their turn, so that all the tasks of a round together stay within S3's rate. */
export function paced(store: Store): PacedStore {
  let interval = 1000 / READS_PER_SECOND;
  let due = 0;
  async function turn(): Promise<void> {
    const now = performance.now();
    due = Math.max(due, now - BURST_MS) + interval;
    if (due > now) await new Promise((resolve) => setTimeout(resolve, due - now));
  }
  return {
    ...store,
    shareWith(readers) {
      interval = (1000 * readers) / READS_PER_SECOND;
      // The read by which a task learnt its share counts too, and a new task has no idle time to make up for.
      due = performance.now() + interval;
    },
    stat: (location) => turn().then(() => store.stat(location)),
    read: (...args) => turn().then(() => store.read(...args)),
    tail: (location, length) => turn().then(() => store.tail(location, length)),
    open: (object, start, likelyEnd) => whenReady(turn().then(() => store.open(object, start, likelyEnd))),
  };
}
