import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";

const OPTIONS = [
  ["--outFile", "dist/kernel.wasm"],
  ["--transform", "./scripts/inline-everything.js"],
  ["--optimizeLevel", "3"],
  // Warning 112 is of vectors passed to JavaScript. Here they pass only between the kernel's own files.
  ["--enable", "simd", "--disableWarning", "112"],
  // The kernel allocates nothing and throws nothing. Its driver gives it its memory.
  ["--runtime", "stub", "--use", "abort=", "--noAssert", "--importMemory"],
].flat();

/** Compiles the scan kernel, in a process of its own: under this script's loader the compiler is far slower to load. */
export async function buildKernel(): Promise<void> {
  const compiler = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");
  // The compiler's own WebAssembly runs too briefly to be worth optimizing. Without source maps it would restart itself.
  const node = ["--liftoff-only", "--enable-source-maps"];
  await promisify(execFile)(process.execPath, [...node, compiler, "lib/input/kernel/assembly/index.ts", ...OPTIONS]);
}
