/** The longest that work goes on without a turn of the event loop, in which alone a signal is heard. */
const TURN_SECONDS = 0.1;

/** Not by `performance.now()`, whose first use loads a module and so slows every start. */
let lastTurn = process.uptime();

/** Lets the event loop turn, if that is due. Work that never waits must call this or `heed` now and then. */
export function takeTurn(seconds = TURN_SECONDS): Promise<void> | undefined {
  if (process.uptime() - lastTurn <= seconds) return undefined;
  return new Promise(setImmediate).then(() => {
    lastTurn = process.uptime();
  });
}

/** Throws if `signal` has been aborted. */
export async function heed(signal: AbortSignal | undefined): Promise<void> {
  if (signal) await takeTurn();
  signal?.throwIfAborted();
}

/** Rejects as soon as `signal` is aborted, and leaves `work` to go on unheeded. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
    if (signal?.aborted) abort();
  });
}

/** An abort of which there is something to say. */
export function abortError(message: string, signal: AbortSignal): Error {
  return Object.assign(new Error(message, { cause: signal.reason }), { name: "AbortError" });
}
