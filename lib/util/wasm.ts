/** Instances of the WebAssembly modules in `dist/`. Each reserves gigabytes of address space until it is collected. */
import fs from "node:fs";
import { setFlagsFromString } from "node:v8";
import { assetPath } from "../assets.ts";
import { WASM_V8_FLAGS } from "./v8-flags.ts";

/** Its pages take no room until they are used. Growing replaces the buffer. */
export interface WasmMemory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** Node's types leave WebAssembly to those of the browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum?: number }) => WasmMemory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export const WASM_PAGE_BYTES = 2 ** 16;

const modules = new Map<string, object>();

function moduleOf(name: string): object {
  const module = modules.get(name) ?? new WebAssembly.Module(fs.readFileSync(assetPath(name)));
  modules.set(name, module);
  return module;
}

/** For a library that brings its own memory. */
export function exportsOf<Exports>(name: string, imports: object = {}): Exports {
  return new WebAssembly.Instance(moduleOf(name), imports).exports as Exports;
}

/** For a large library that is mostly asked little, where optimizing it would take longer than its work. */
export function lightlyUsed(name: string, imports: object): { exports: unknown } {
  setFlagsFromString(WASM_V8_FLAGS.late);
  try {
    return new WebAssembly.Instance(moduleOf(name), imports);
  } finally {
    setFlagsFromString(WASM_V8_FLAGS.usual);
  }
}

/** With a memory of this size for good. */
export function instantiate<Exports>(
  name: string,
  bytes: number,
  host = {},
): { exports: Exports; buffer: ArrayBuffer } {
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { exports: exportsOf(name, { env: { memory }, host }), buffer: memory.buffer };
}

export function instantiateGrowing<Exports>(name: string, bytes: number): { exports: Exports; memory: WasmMemory } {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE_BYTES) });
  return { exports: exportsOf(name, { env: { memory } }), memory };
}
