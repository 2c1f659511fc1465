/**
 * The map of the kernel's memory. Both the kernel and its driver import this file, so it keeps to what AssemblyScript
 * and TypeScript have in common.
 */

/**
 * The most text that is read and scanned at a time. With less, V8 spends more on the JavaScript around the passes than
 * the processor's cache gives back. A longer row is left to the general reader.
 */
export const WINDOW_BYTES = 1 << 20;

/** A window of very short rows ends at this many. */
export const ENOUGH_ROWS = 1 << 16;
/** Passes that take two rows at a time need one more, and the odd few keep the arrays from sharing cache sets. */
export const MOST_ROWS = ENOUGH_ROWS + 40;

/** Each array has a slot of this many bytes for each row, so that one offset finds a row in all of them. */
export const SLOT = 8;
export const ARRAY_BYTES = MOST_ROWS * SLOT;

/** A bit for each byte of a window, and for the rest of the 64-byte blocks in which it begins and ends. */
const BITMAP_BYTES = WINDOW_BYTES / 8 + 64;

/** Marks the separators, and the rows' ends if the last column is read. The compiler's own constants lie below it. */
export const DELIMITERS = 4096;
/** Marks each CR and LF. */
export const BREAKS = DELIMITERS + BITMAP_BYTES;
/** Each row's start and end, as two 32-bit addresses. */
export const ROWS = BREAKS + BITMAP_BYTES;
/** Each row's flags, and then the address of its next field. */
export const STATES = ROWS + ARRAY_BYTES;
/** The starts and ends of the column that is being read, and of a point's two halves. */
export const SPANS = STATES + ARRAY_BYTES;
export const HALVES = SPANS + ARRAY_BYTES;
/** The decimals of the column of numbers that is being read, in two slots for each row. */
export const DECIMALS = HALVES + 2 * ARRAY_BYTES;

/** The dictionary of texts is emptied once it has more codes than this, or more bytes than a window. */
export const ENOUGH_CODES = 1 << 15;
/** A window has fewer than 300,000 distinct fields, so a hash table of this many codes never fills. */
export const CODE_SLOTS = 1 << 19;
export const CODE_TABLE = DECIMALS + 2 * ARRAY_BYTES;
/** Each code's start and end in `CODE_BYTES`. */
export const CODE_SPANS = CODE_TABLE + 4 * CODE_SLOTS;
export const CODE_BYTES = CODE_SPANS + SLOT * CODE_SLOTS;

/** After the text comes an array of doubles for each column that is read. */
export const TEXT = CODE_BYTES + 2 * WINDOW_BYTES + 64;
/** How far the kernel may look beyond the text's end. */
export const OVERRUN_BYTES = 128;

/** A row's flags. With this one, some value is missing. */
export const INCOMPLETE = 1;
/** The kernel cannot vouch for the row, so the general reader must judge it. */
export const DOUBTFUL = 2;

/** Added to a time of day that is in UTC, and not on the wall clock. */
export const IN_UTC = 1_000_000_000;

/** How `1/2/2015` is meant, where that is known. */
export const MONTH_FIRST = 1;
export const DAY_FIRST = 2;
export const YEAR_FIRST = 3;

/** Bits for the forms that a table's times take. Each stands for a part of `ValueFormat`. */
export const BARE_YEARS = 1;
export const OTHER_DIGITS = 2;
export const CLOCK_RANGES = 4;
export const CLOCK_HOURS = 8;
export const CLOCK_HHMMSS = 16;
export const CLOCK_FRACTION = 32;
export const DAY_NUMBERS = 64;
export const DECIMAL_COMMA = 128;

/** A spreadsheet's numbers for days: that of 1970-01-01, and the range that is read. Smaller ones may be years. */
export const DAYS_TO_1970 = 25_569;
export const FIRST_DAY_NUMBER = 3000;
export const LAST_DAY_NUMBER = 99_999;
