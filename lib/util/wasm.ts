/** Instances of the WebAssembly modules in `dist/`. Each reserves gigabytes of address space until it is collected. */
import fs from "node:fs";
import { assetPath } from "../assets.ts";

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

/** For a library that brings its own memory. */
export function exportsOf<Exports>(name: string, imports: object = {}): Exports {
  const module = modules.get(name) ?? new WebAssembly.Module(fs.readFileSync(assetPath(name)));
  modules.set(name, module);
  return new WebAssembly.Instance(module, imports).exports as Exports;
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
