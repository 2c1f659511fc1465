import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";

const MODULES = {
  "dist/kernel.wasm": "lib/input/kernel/assembly/index.ts",
  "dist/pages.wasm": "lib/input/formats/parquet/assembly/index.ts",
  "dist/patch.wasm": "lib/cube/assembly/index.ts",
  "dist/scan.wasm": "lib/analyses/anomalies/assembly/index.ts",
  "dist/fits.wasm": "lib/crs/assembly/index.ts",
};

const OPTIONS = [
  ["--transform", "./scripts/inline-everything.js"],
  ["--optimizeLevel", "3"],
  // Keeps the names of functions, for stack traces and profiles.
  ["--debug"],
  // Warning 112 is of vectors passed to JavaScript. Here they pass only between a module's own files.
  ["--enable", "simd", "--disableWarning", "112"],
  // The modules allocate nothing and throw nothing. Their drivers give them their memory.
  ["--runtime", "stub", "--use", "abort=", "--noAssert", "--importMemory"],
].flat();

/** The compiler's own WebAssembly runs too briefly to be worth optimizing. Without source maps it would restart itself. */
const NODE_OPTIONS = ["--liftoff-only", "--enable-source-maps"];

/** Compiles the AssemblyScript, in other processes: under this script's loader the compiler is far slower to load. */
export async function buildKernel(): Promise<void> {
  const compiler = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");
  const builds = Object.entries(MODULES).map(([output, entry]) =>
    promisify(execFile)(process.execPath, [...NODE_OPTIONS, compiler, entry, "--outFile", output, ...OPTIONS]),
  );
  await Promise.all(builds);
}
