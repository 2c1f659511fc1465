/** V8's flags hold for the whole process, and it takes only bytecode that was saved under the same ones. */

/** Only Node 20 has this flag. */
const budget = (bytes: number): string =>
  process.versions.node.startsWith("20.") ? `--interrupt-budget=${bytes}` : "";

export const USUAL_V8_FLAGS: string = budget(67_584);

/** V8 otherwise optimizes code that a small run is nearly done with, or that only drives a scan's WebAssembly. */
export const COMMAND_V8_FLAGS: string = budget(400_000);

/**
 * Threads that start after this is set optimize their code themselves. Node aborts the whole process if a thread is
 * stopped while V8 does so for it in the background, and that work happens to allocate near the heap's limit.
 */
export const THREAD_V8_FLAGS: string = `--no-concurrent-recompilation ${COMMAND_V8_FLAGS}`.trim();
