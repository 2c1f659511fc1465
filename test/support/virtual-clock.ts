import { vi } from "vitest";

/**
 * Runs `work` with a clock that moves only when nothing is left to do but wait for a timer. Vitest's fake timers do
 * the same, but take minutes over the 100,000 timers of a large job.
 */
export async function onVirtualClock<T>(work: () => Promise<T>) {
  const timers = new Map<number, (() => void)[]>();
  let now = 0;
  const clock = Object.assign(Object.create(null), { now: () => now, timeOrigin: 0 });
  vi.stubGlobal("performance", clock).stubGlobal("setTimeout", (wake: () => void, delay: number) => {
    const due = now + Math.max(1, Math.ceil(delay));
    if (!timers.get(due)?.push(wake)) timers.set(due, [wake]);
  });
  let running = true;
  const result = work().finally(() => {
    running = false;
    vi.unstubAllGlobals();
  });
  result.catch(() => {});
  while (running) {
    await new Promise(setImmediate);
    if (timers.size === 0) continue;
    now = Math.min(...timers.keys());
    for (const wake of timers.get(now) ?? []) wake();
    timers.delete(now);
  }
  return result;
}
