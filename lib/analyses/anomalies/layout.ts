/** The memory of `scan.wasm`, in bytes. It is AssemblyScript as well as TypeScript. What lies below is the module's own. */

/** The best cylinder so far, as doubles: its llr, its disc's size, its first step, its steps, and its observed and expected events. */
export const BEST = 65536;
export const BEST_FIELDS = 6;

/** The arrays lie from here on, and the driver tells the module where. */
export const ARRAYS = BEST + 64;

/** A vector may reach this many entries beyond the end of a series. */
export const PADDING = 8;
