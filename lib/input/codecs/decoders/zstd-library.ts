/** Zstandard's reference decoder, as `zstddec` compiles it. */
import { exportsOf, type WasmMemory } from "../../../util/wasm.ts";

/** A result below 0 is an error's code, negated. */
export interface ZstdLibrary {
  memory: WasmMemory;
  malloc(length: number): number;
  free(address: number): void;
  ZSTD_decompress(output: number, room: number, input: number, length: number): number;
  ZSTD_createDCtx(): number;
  /** 0 at a frame's end. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** With memory of its own, so that streams do not disturb each other and none need be cleaned up. */
export function zstdLibrary(): ZstdLibrary {
  return exportsOf("zstd.wasm", { env: { emscripten_notify_memory_growth() {} } });
}
