/** Lends instances of the compiled kernel. */
import { LIMITS } from "../../limits.ts";
import { instantiate } from "../../util/wasm.ts";
import { isMissing } from "../values/missing.ts";
import type { WallClock } from "../values/zone.ts";
import { OVERRUN_BYTES, TEXT, WINDOW_BYTES } from "./layout.ts";

/** What `assembly/index.ts` exports. Each is described where it is defined. */
export interface Passes {
  skipBlankLines(from: number, limit: number): number;
  markWindow(start: number, end: number, separator: number): boolean;
  hideQuotedMarks(end: number): number;
  findRows(limit: number, end: number, width: number, lastNeeded: number): number;
  nextRowStart(row: number): number;
  locateFields(skip: number, spans: number): void;
  unwrapFields(spans: number): boolean;
  splitPoints(spans: number, latitudeFirst: boolean, decimalComma: boolean): void;
  readPlainNumbers(spans: number, values: number, mark: number): boolean;
  readOtherNumbers(spans: number, values: number, decimalComma: boolean, ifMissing: number): void;
  setTimeFormat(dateOrder: number, inUtc: boolean, ticksPerSecond: number, forms: number): void;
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
  /** Held only to keep it alive: once no object of a class is left, V8 drops the code that it optimized for them. */
  lastUser?: unknown;
}

/** Room for the longest row and more. */
export const TEXT_END = TEXT + LIMITS.rowBytes + WINDOW_BYTES;

const idle: Instance[] = [];

export async function withInstance<T>(use: (instance: Instance) => Promise<T>): Promise<T> {
  const instance = idle.pop() ?? newInstance();
  try {
    return await use(instance);
  } finally {
    idle.push(instance);
  }
}

function newInstance(): Instance {
  const host = {
    isMissingMark: (start: number, end: number): boolean => isMissing(instance.memory.toString("utf8", start, end)),
    wallClock: (utc: number): number => instance.wallClock(utc),
  };
  const { exports, buffer } = instantiate<Passes>("kernel.wasm", TEXT_END + OVERRUN_BYTES, host);
  const instance: Instance = { passes: exports, memory: Buffer.from(buffer), wallClock: (utc) => utc };
  return instance;
}
