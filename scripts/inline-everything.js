import binaryen from "assemblyscript/binaryen";

/**
 * A transform for the AssemblyScript compiler, which loads only JavaScript. Node 20 does not inline calls within
 * WebAssembly and saves every register around each, so this inlines all functions into those that are exported.
 */
export default class InlineEverything {
  /** @param {binaryen.Module} module */
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(100_000);
    module.runPasses(["inlining"]);
  }
}
