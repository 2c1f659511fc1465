/** The map of the page kernel's memory. Both `assembly/` and its driver import this file. */

/**
 * The most rows that a reader takes at once: few enough that a batch's columns stay in the processor's cache, and enough
 * for the pages of 20,000 rows that Arrow and Spark write.
 */
export const BATCH_ROWS = 20_480;

/** Loops that take several values at a time may read and write this far beyond the end of what they are given. */
export const OVERRUN_BYTES = 128;

/** The state of the two readers of runs. The compiler's own constants lie below them. */
export const LEVEL_RUNS = 8192;
export const INDEX_RUNS = LEVEL_RUNS + 64;

/** For each row of a batch, its place among those that are not null, or `NULL`. */
export const PLACES = INDEX_RUNS + 64;
export const NULL = -1;
/** For each of those, its place in the dictionary. */
export const INDEXES = PLACES + 4 * BATCH_ROWS + OVERRUN_BYTES;
/** The batch's values, as doubles. */
export const VALUES = INDEXES + 4 * BATCH_ROWS + OVERRUN_BYTES;

/** For Zstandard: a block's literals; their codes' weights, symbols and lengths; and the tables of states. */
export const BLOCK_BYTES = 1 << 17;
export const LITERALS = VALUES + 8 * BATCH_ROWS + OVERRUN_BYTES;
export const WEIGHTS = LITERALS + BLOCK_BYTES + OVERRUN_BYTES;
export const CODE_SYMBOLS = WEIGHTS + 256;
export const CODE_LENGTHS = CODE_SYMBOLS + 2048 + OVERRUN_BYTES;
export const FSE_SCRATCH = CODE_LENGTHS + 2048 + OVERRUN_BYTES;
export const WEIGHT_STATES = FSE_SCRATCH + 1024;
export const SEQUENCE_STATES = WEIGHT_STATES + 512;

/** Pages and dictionaries lie from here on. */
export const HEAP = SEQUENCE_STATES + 3 * 4096;
