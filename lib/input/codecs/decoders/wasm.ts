import fs from "node:fs";
import { assetPath } from "../../../assets.ts";
import type { Compression } from "../container.ts";

export type Codec = Exclude<Compression, "gzip">;

/** What every library exports beside its functions. Growing replaces the buffer. */
export interface WithMemory {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
}

/** Node's types leave WebAssembly to those of the browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const compiled = new Map<Codec, object>();

/** A codec's library with memory of its own, so that streams do not disturb each other and none need be cleaned up. */
export function instantiate<Library extends WithMemory>(codec: Codec, imports: object = {}): Library {
  const module = compiled.get(codec) ?? new WebAssembly.Module(fs.readFileSync(assetPath(`${codec}.wasm`)));
  compiled.set(codec, module);
  return new WebAssembly.Instance(module, imports).exports as Library;
}
