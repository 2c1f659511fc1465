/** V8's flags hold for the whole process, and it takes only bytecode that was saved under the same ones. */

/** How much code runs before it is optimized, and how much is inlined then. Later Nodes have other flags and need none. */
function optimizing(budget: number, isThorough: boolean): string {
  const effort = `--max-inlined-bytecode-size-cumulative=${isThorough ? "920 --" : "100 --no-"}turbo-loop-peeling`;
  return process.versions.node.startsWith("20.") ? `--interrupt-budget=${budget} ${effort}` : "";
}

export const USUAL_V8_FLAGS: string = optimizing(67_584, true);

/** V8 otherwise optimizes code that a small run is nearly done with, or that only drives a scan's WebAssembly. */
export const COMMAND_V8_FLAGS: string = optimizing(400_000, true);

/** For loops that end within a second, and so gain more from being optimized soon than well. */
export const BRIEF_V8_FLAGS: string = optimizing(67_584, false);

/**
 * Threads that start after this is set optimize their code themselves. Node aborts the whole process if a thread is
 * stopped while V8 does so for it in the background, and that work happens to allocate near the heap's limit.
 */
export const THREAD_V8_FLAGS: string = `--no-concurrent-recompilation ${COMMAND_V8_FLAGS}`.trim();
