/** The map of the patch counter's memory. Both `assembly/index.ts` and its driver import this file. */

/** Rows that are counted at a time. */
export const CHUNK_ROWS = 4000;
/** Beyond this many cells, reading a patch out would cost more than it saves. */
export const PATCH_CELLS = 1 << 19;

/** A chunk's columns, as doubles. The compiler's own data lies below them. */
export const LONS = 4096;
export const LATS = LONS + 8 * CHUNK_ROWS;
export const TIMES = LATS + 8 * CHUNK_ROWS;
/** The numbers of its rows that lie outside the patch, as 32-bit words. */
export const MISSED = TIMES + 8 * CHUNK_ROWS;

/** The count of events at 0,0. */
export const UNLOCATED = MISSED + 4 * CHUNK_ROWS;
/** A word for each cell. A place's steps lie together. */
export const COUNTS = UNLOCATED + 8;
/** The occupied cells, as `Cells` holds them. */
export const RECORDS = COUNTS + 4 * PATCH_CELLS;
export const MEMORY_BYTES = RECORDS + 16 * PATCH_CELLS;
