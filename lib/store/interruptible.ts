import { heed } from "../util/interruption.ts";
import type { Store } from "./store.ts";

/** Files are read without waiting, so long work on them would hear no signal. Here, each use heeds it first. */
export function interruptible(store: Store, signal: AbortSignal | undefined): Store {
  if (!signal) return store;
  return {
    ...store,
    stat: (location) => heed(signal).then(() => store.stat(location)),
    read: (...args) => heed(signal).then(() => store.read(...args)),
    tail: (location, length) => heed(signal).then(() => store.tail(location, length)),
    create: (...args) => heed(signal).then(() => store.create(...args)),
    open(object, start, likelyEnd) {
      const stream = store.open(object, start, likelyEnd);
      return { read: (into) => heed(signal).then(() => stream.read(into)), close: () => stream.close() };
    },
  };
}
