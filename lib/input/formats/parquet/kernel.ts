/** Lends instances of the page kernel, each with a memory that grows to hold its column's largest page. */
import { instantiateGrowing, WASM_PAGE_BYTES, type WasmMemory } from "../../../util/wasm.ts";
import { HEAP, OVERRUN_BYTES } from "./kernel-layout.ts";

/** What `assembly/index.ts` exports. Each is described where it is defined. */
export interface Passes {
  uncompressSnappy(from: number, end: number, to: number, length: number): boolean;
  uncompressZstd(from: number, end: number, to: number, length: number): boolean;
  endOfStruct(from: number, end: number): number;
  openRuns(runs: number, from: number, end: number, width: number): boolean;
  readRuns(runs: number, to: number, count: number): boolean;
  tallyRuns(runs: number, scratch: number, count: number, tally: number, size: number): boolean;
  repeats(runs: number, value: number, count: number): boolean;
  place(rows: number, fullLevel: number): number;
  countPresent(rows: number, fullLevel: number): number;
  lookUp(dictionary: number, size: number, count: number): boolean;
  spread(rows: number): void;
  joinStreams(from: number, count: number, width: number, to: number): void;
  sumDeltas(from: number, end: number, count: number, width: number, to: number): boolean;
  fromFloats(from: number, count: number, to: number): void;
  fromInt32s(from: number, count: number, to: number, divisor: number): void;
  fromInt64s(from: number, count: number, to: number, divisor: number, rounded: boolean): boolean;
  fromInt96s(from: number, count: number, to: number): void;
  areWithin(values: number, count: number, least: number, beyond: number): boolean;
}

/** The bounds for `areWithin` that hold every number but the infinities. */
export const FINITE = [-Number.MAX_VALUE, Number.POSITIVE_INFINITY] as const;

/** A page as it is stored, decompressed, and as plain values; and the dictionary, plain and as doubles. */
export type RoomName = "stored" | "page" | "plain" | "dictionary" | `doubles ${number}`;

/** Room that goes unused costs nothing, and most writers' pages fit in this. */
const LEAST_ROOM_BYTES = 2 ** 21;
/** The memory starts with this many such rooms, since V8 collects its heap and drops optimized code when one grows. */
const FIRST_ROOMS = 4;
const GROWTH = 1.25;

export class PageKernel {
  readonly passes: Passes;
  /** All of the memory, so that an index is an address. Making room may replace it, and empty any view of it. */
  bytes: Uint8Array;
  readonly #memory: WasmMemory;
  readonly #rooms = new Map<RoomName, { address: number; capacity: number }>();
  /** Where the rooms end. */
  #end = HEAP + (-HEAP & (WASM_PAGE_BYTES - 1));

  constructor() {
    const { exports, memory } = instantiateGrowing<Passes>("pages.wasm", this.#end + FIRST_ROOMS * LEAST_ROOM_BYTES);
    this.passes = exports;
    this.#memory = memory;
    this.bytes = new Uint8Array(memory.buffer);
  }

  /** The address of a room that holds at least `length` bytes. If it has to move, its first `kept` bytes go along. */
  room(name: RoomName, length: number, kept = 0): number {
    const old = this.#rooms.get(name);
    if (old && old.capacity >= length) return old.address;
    const address = this.#end;
    const pages = Math.ceil(Math.max(LEAST_ROOM_BYTES, GROWTH * length + OVERRUN_BYTES) / WASM_PAGE_BYTES);
    const end = address + pages * WASM_PAGE_BYTES;
    if (end > this.bytes.length) {
      this.#memory.grow((end - this.bytes.length) / WASM_PAGE_BYTES);
      this.bytes = new Uint8Array(this.#memory.buffer);
    }
    this.#end = end;
    this.#rooms.set(name, { address, capacity: end - address - OVERRUN_BYTES });
    if (old) this.bytes.copyWithin(address, old.address, old.address + kept);
    return address;
  }

  view(address: number, length: number): Uint8Array {
    return this.bytes.subarray(address, address + length);
  }

  /** Copies bytes from elsewhere into a room, and returns its address. */
  put(name: RoomName, bytes: Uint8Array): number {
    const address = this.room(name, bytes.length);
    this.bytes.set(bytes, address);
    return address;
  }
}

let shared: PageKernel | undefined;

/** For work that is done without waiting, and keeps nothing in it. */
export function sharedKernel(): PageKernel {
  shared ??= new PageKernel();
  return shared;
}

/** Each instance reserves gigabytes of address space, so no more are lent at once. Further columns go to the general reader. */
const MOST_AT_ONCE = 12;
/** An instance that has grown beyond this is not kept for the next scan. */
const KEPT_BYTES = 2 ** 26;

const idle: PageKernel[] = [];
const busy = new Set<PageKernel>();

/** `borrow` gives undefined when all are lent. */
export async function withKernels<T>(use: (borrow: () => PageKernel | undefined) => Promise<T>): Promise<T> {
  const lent: PageKernel[] = [];
  function borrow(): PageKernel | undefined {
    if (busy.size >= MOST_AT_ONCE) return undefined;
    const kernel = idle.shift() ?? new PageKernel();
    lent.push(kernel);
    busy.add(kernel);
    return kernel;
  }
  try {
    const result = await use(borrow);
    // None is kept after a failure, when a read into it may still be under way.
    idle.unshift(...lent.filter(({ bytes }) => bytes.length <= KEPT_BYTES));
    return result;
  } finally {
    for (const kernel of lent) busy.delete(kernel);
  }
}
