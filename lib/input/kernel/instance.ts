/** Loads the compiled kernel, and lends instances of it. */
import fs from "node:fs";
import { assetPath } from "../../assets.ts";
import { LIMITS } from "../../limits.ts";
import { isMissing } from "../values/missing.ts";
import type { WallClock } from "../values/zone.ts";
import { OVERRUN_BYTES, TEXT, WINDOW_BYTES } from "./layout.ts";

/** What `assembly/index.ts` exports. Each is described where it is defined. */
export interface Passes {
  skipBlankLines(from: number, limit: number): number;
  markWindow(start: number, end: number, separator: number): boolean;
  hideQuotedMarks(end: number): number;
  findRows(end: number): void;
  checkRows(limit: number, width: number, lastNeeded: number): number;
  nextRowStart(row: number): number;
  locateFields(skip: number, spans: number): void;
  splitPoints(spans: number, latitudeFirst: boolean, decimalComma: boolean): void;
  readPlainNumbers(spans: number, values: number, mark: number): boolean;
  readOtherNumbers(spans: number, values: number, decimalComma: boolean, ifMissing: number): void;
  setTimeFormat(dateOrder: number, inUtc: boolean, ticksPerSecond: number): void;
  readIsoTimes(spans: number): boolean;
  readOtherTimes(spans: number, datesOnly: boolean): void;
  addClocks(spans: number): void;
  hasFlags(): boolean;
}

export interface Instance {
  passes: Passes;
  /** All of its memory, so that an index is an address. */
  memory: Buffer;
  /** The clock to which it converts times that have a zone. */
  wallClock: WallClock;
}

/** Node's types leave WebAssembly to those of the browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Passes };
};

const PAGE_BYTES = 2 ** 16;

/** Room for the longest row and more. A page takes no memory until it is used. */
export const TEXT_END = TEXT + LIMITS.rowBytes + WINDOW_BYTES;

let compiled: object | undefined;
const idle: Instance[] = [];

/** Each instance reserves gigabytes of address space until it is collected, so they are used again. */
export async function withInstance<T>(use: (instance: Instance) => Promise<T>): Promise<T> {
  const instance = idle.pop() ?? instantiate();
  try {
    return await use(instance);
  } finally {
    idle.push(instance);
  }
}

function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(fs.readFileSync(assetPath("kernel.wasm")));
  const pages = Math.ceil((TEXT_END + OVERRUN_BYTES) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const host = {
    isMissingMark: (start: number, end: number): boolean => isMissing(instance.memory.toString("utf8", start, end)),
    wallClock: (utc: number): number => instance.wallClock(utc),
  };
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory }, host });
  const instance: Instance = { passes: exports, memory: Buffer.from(memory.buffer), wallClock: (utc) => utc };
  return instance;
}
