/** The memory of `scan.wasm`, in bytes. It is AssemblyScript as well as TypeScript. What lies below is the module's own. */

/** The best cylinder so far, as doubles: its llr, its disc's size, its first step, its steps, and its observed and expected events. */
export const BEST = 65536;
export const BEST_FIELDS = 6;

/** The arrays lie from here on, and the driver tells the module where. */
export const ARRAYS = BEST + 64;

/** A row has this many entries more than there are steps: its first, and those that a vector may reach beyond its end. */
export const PADDING = 4;
