import fs from "node:fs";
import { assetPath } from "../assets.ts";

/** Node's types leave WebAssembly to those of the browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 2 ** 16;

const modules = new Map<string, object>();

/**
 * An instance of a module in `dist/`, with a memory of its own whose pages take no room until they are used. It reserves
 * gigabytes of address space until it is collected, so use it again where you can.
 */
export function instantiate<Exports>(
  name: string,
  bytes: number,
  host = {},
): { exports: Exports; buffer: ArrayBuffer } {
  const module = modules.get(name) ?? new WebAssembly.Module(fs.readFileSync(assetPath(name)));
  modules.set(name, module);
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, host });
  return { exports: exports as Exports, buffer: memory.buffer };
}
