/**
 * Takes the WebAssembly of zstd, bzip2 and xz out of the packages that compile it. Their own wrappers share one instance
 * among all streams, or take only whole files, so `lib/input/codecs/decoders/` calls the C functions itself.
 */
import fs from "node:fs";
import binaryen from "assemblyscript/binaryen";

export const DECODER_FILES = {
  zstd: "node_modules/zstddec/dist/zstddec-stream.mjs",
  bzip2: "node_modules/bzip2-wasm/bzip2-1.0.8/bzip2.wasm",
  xz: "node_modules/xz-decompress/dist/package/xz-decompress.js",
};

export function buildDecoders(): void {
  for (const [codec, file] of Object.entries(DECODER_FILES)) {
    const bytes = fs.readFileSync(file);
    const inline = file.endsWith(".wasm") ? undefined : /AGFzbQ[A-Za-z\d+/=]+/.exec(bytes.toString())?.[0];
    const wasm = inline ? Buffer.from(inline, "base64") : bytes;
    if (wasm.toString("latin1", 0, 4) !== "\0asm") throw new Error(`${file} holds no WebAssembly.`);
    fs.writeFileSync(`dist/${codec}.wasm`, codec === "zstd" ? forSpeed(wasm) : wasm);
  }
}

/** The package's build is for size, and calls a function for every few bits. With those inlined it is up to a third faster. */
function forSpeed(wasm: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(wasm);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(60);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
  return module.emitBinary();
}
