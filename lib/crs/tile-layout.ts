/** The memory that `converter.ts` and `assembly/index.ts` share. Addresses are in bytes. */

/** The largest tiles lie in a square of so many each way, around the origin. */
export const ACROSS = 256;
/** Rows converted in one call. */
export const CHUNK = 2048;
/** When there is no room for another fit or tile, all are forgotten. */
const MOST_FITS = 32768;
export const MOST_TILES = ACROSS * ACROSS + 131072;

/** A fit is 21 terms, each for the longitude and then the latitude, and then 1 if its tile may hold placeholders. */
export const FIT_BYTES = 22 * 16;

export const XS = 1024;
export const YS = XS + 8 * CHUNK;
/** The rows that were left as they are. */
export const REST = YS + 8 * CHUNK;
/** A tile's entry is `UNSEEN`, `NO_FIT`, the address of its fit, or the negated index of the first of its quarters. */
export const TILES = REST + 4 * CHUNK;
export const FITS = TILES + 4 * MOST_TILES;
export const MEMORY_BYTES = FITS + FIT_BYTES * MOST_FITS;

export const UNSEEN = 0;
export const NO_FIT = -1;
