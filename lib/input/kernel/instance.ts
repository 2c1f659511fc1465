/** Lends instances of the compiled kernel. */
import { LIMITS } from "../../limits.ts";
import { instantiate } from "../../util/wasm.ts";
import { isMissing } from "../values/missing.ts";
import type { WallClock } from "../values/zone.ts";
import { ARRAY_BYTES, OVERRUN_BYTES, TEXT, WINDOW_BYTES } from "./layout.ts";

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
  readOtherNumbers(spans: number, values: number, decimalComma: boolean, formatted: boolean, isUtf8: boolean): void;
  setTimeFormat(dateOrder: number, inUtc: boolean, ticksPerSecond: number, forms: number): void;
  readIsoTimes(spans: number, values: number): boolean;
  readOtherTimes(spans: number, values: number, datesOnly: boolean): void;
  readClocks(spans: number, values: number): void;
  readTexts(spans: number, values: number, next: number): number;
  dictionaryBytes(): number;
  clearDictionary(): void;
  windowFlags(): number;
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

/** Where the values of a column lie, by its place among those that are read. */
export function valuesAt(column: number): number {
  return TEXT_END + OVERRUN_BYTES + column * ARRAY_BYTES;
}

/** Room that goes unused costs nothing, and this much lets nearly every scan use any instance. */
const LEAST_COLUMNS = 16;

const idle: Instance[] = [];

export async function withInstance<T>(columns: number, use: (instance: Instance) => Promise<T>): Promise<T> {
  const last = idle.pop();
  const instance =
    last && last.memory.length >= valuesAt(columns) ? last : newInstance(Math.max(LEAST_COLUMNS, columns));
  try {
    return await use(instance);
  } finally {
    idle.push(instance);
  }
}

function newInstance(columns: number): Instance {
  const host = {
    isMissingMark: (start: number, end: number): boolean => isMissing(instance.memory.toString("utf8", start, end)),
    wallClock: (utc: number): number => instance.wallClock(utc),
  };
  const { exports, buffer } = instantiate<Passes>("kernel.wasm", valuesAt(columns), host);
  const instance: Instance = { passes: exports, memory: Buffer.from(buffer), wallClock: (utc) => utc };
  return instance;
}
