/** V8's flags hold for the whole process, and it takes only bytecode that was saved under the same ones. */

/** Later Nodes have other flags, and need none of these. */
const IS_NODE_20 = process.versions.node.startsWith("20.");

/** How much code runs before it is optimized, and how much is inlined then. */
function optimizing(budget: number, isThorough: boolean): string {
  const effort = `--max-inlined-bytecode-size-cumulative=${isThorough ? "920 --" : "100 --no-"}turbo-loop-peeling`;
  return IS_NODE_20 ? `--interrupt-budget=${budget} ${effort}` : "";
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

/** How much of a new module's WebAssembly runs before it is optimized. `late` suits a large library that does little. */
export const WASM_V8_FLAGS: Record<"usual" | "late", string> = {
  usual: IS_NODE_20 ? "--wasm-tiering-budget=1800000" : "",
  late: IS_NODE_20 ? "--wasm-tiering-budget=200000000" : "",
};
