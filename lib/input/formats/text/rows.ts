/**
 * The one grammar of delimited text. How a row is read depends only on the bytes from its start, so it is the same
 * however the text is cut into pieces and buffers.
 *
 * A row ends at LF, CRLF or CR. A quote opens only at a field's start, and only if it closes at a field's end within
 * the limit on a row's length. Any other quote is plain text.
 */

import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { BACKSLASH, CR, LF, QUOTE, SPACE, TAB } from "../../../util/ascii.ts";
import type { TextLayout } from "../../table.ts";
import { decode } from "./decode.ts";

export interface Dialect extends Pick<TextLayout, "separator" | "encoding"> {
  /** The table's number of columns, once it is known. It settles how a row with doubtful quotes is meant. */
  width?: number;
}

/** Some of a text, with UTF-16 already turned into UTF-8. */
export interface Excerpt {
  /** What to call the text in an error. */
  name: string;
  bytes: Uint8Array;
  /** Whether the text ends where `bytes` does. */
  final: boolean;
}

export interface TextRow {
  start: number;
  /** Where the next row starts. */
  end: number;
  /** Decoded, unquoted and trimmed. */
  fields: string[];
  /** False for a last row with no line break. */
  terminated: boolean;
  /** Whether a quoted field holds a line break. */
  multiline: boolean;
}

/** The row or blank line at `start`. Undefined at the text's end, or if it takes more bytes to tell. */
export function readRow(excerpt: Excerpt, start: number, dialect: Dialect): TextRow | undefined {
  const { name, bytes, final } = excerpt;
  if (start >= bytes.length) return undefined;
  // The longest row is followed by CRLF.
  const horizon = start + LIMITS.rowBytes + 2;
  const limit = Math.min(bytes.length, horizon);
  const view = { bytes, limit, final: final || limit === horizon, separator: dialect.separator.charCodeAt(0) };
  const first = hasMark(bytes, start) ? start + 3 : start;
  // A row is at least as long as its first line, which is quicker to measure than to read.
  const lineEnd = findBreak(view, first);
  checkLength(name, lineEnd - start);
  if (lineEnd === limit && !view.final) return undefined;
  const hasQuote = bytes.subarray(first, lineEnd).includes(QUOTE);
  const reading = hasQuote ? readQuoted(view, first, dialect) : undefined;
  if (reading === MORE) return undefined;
  const stop = reading?.stop ?? lineEnd;
  checkLength(name, stop - start);

  const fields = reading
    ? Array.from({ length: reading.count }, (_, index) => reading.field(index))
    : decode(bytes, first, stop, dialect.encoding)
        .split(dialect.separator)
        .map((field) => field.trim());
  const multiline = stop > lineEnd;
  if (stop === limit) return { start, end: stop, fields, terminated: false, multiline };
  if (bytes[stop] === CR && stop + 1 === limit && !view.final) return undefined;
  const end = stop + (bytes[stop] === CR && bytes[stop + 1] === LF ? 2 : 1);
  return { start, end, fields, terminated: true, multiline };
}

function checkLength(name: string, length: number): void {
  if (length <= LIMITS.rowBytes) return;
  throw new InputError(
    `${name} has a row longer than ${LIMITS.rowBytes / 2 ** 20} MiB.`,
    "Check that it is a table with one row on each line.",
  );
}

/** A line of nothing, or of nothing but spaces and separators, is not a row. */
export function isBlank({ fields }: TextRow): boolean {
  return fields.every((field) => field === "");
}

/** Every whole row from `start` on, without the blank lines. */
export function* rowsOf(excerpt: Excerpt, start: number, dialect: Dialect): Generator<TextRow> {
  for (let row = readRow(excerpt, start, dialect); row; row = readRow(excerpt, row.end, dialect)) {
    if (!isBlank(row)) yield row;
  }
}

/**
 * Where the first row at or after `from` seems to start, in bytes from the middle of a text. Reading falls into step
 * with the rows once it has left any quoted field in which it began, so the more bytes before `from`, the surer.
 */
export function guessRowStart({ name, bytes }: Excerpt, from: number, dialect: Dialect): number | undefined {
  const plain = nextLineStart(bytes, from);
  if (plain === undefined || !bytes.subarray(0, plain).includes(QUOTE)) return plain;
  let start = nextLineStart(bytes, 0);
  while (start !== undefined && start < from) start = readRow({ name, bytes, final: true }, start, dialect)?.end;
  return start !== undefined && start < bytes.length ? start : undefined;
}

function nextLineStart(bytes: Uint8Array, from: number): number | undefined {
  for (let at = Math.max(from, 1); at < bytes.length; at++) {
    if (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at] !== LF)) return at;
  }
  return undefined;
}

/** Files that were joined end to end each bring their byte order mark. */
function hasMark(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
}

/** The bytes that may belong to one row. */
interface View {
  bytes: Uint8Array;
  limit: number;
  /** Whether nothing beyond `limit` can count. */
  final: boolean;
  separator: number;
}

/** One way to read a row with quotes. Its fields are decoded only when asked for, as it may yet prove too long. */
interface Reading {
  count: number;
  field(index: number): string;
  /** Where the row's line break is. */
  stop: number;
  /** Whether a field begins with a quote that does not close. */
  stray: boolean;
  /** Whether it has the table's number of fields, apart from empty ones at its end. */
  fits: boolean;
}

/** It takes more bytes to tell. */
const MORE = -1;
/** A quote does not close. */
const STRAY = -2;

/** The first line break at or after `from`, or the view's limit. */
function findBreak({ bytes, limit }: View, from: number): number {
  let at = from;
  while (at < limit && !isBreak(bytes[at])) at++;
  return at;
}

/** One way in which programs write quotes inside quotes. */
interface Quoting {
  /** The byte before a quote that makes it text. */
  escape: number;
  unescape(text: string): string;
  /** Whether a field may hold line breaks. */
  multiline: boolean;
  /** Whether a quote in the middle of a field is text even with no escape. */
  careless: boolean;
}

const STANDARD: Quoting = {
  escape: QUOTE,
  unescape: (text) => text.replaceAll('""', '"'),
  multiline: true,
  careless: false,
};

const QUOTINGS: Quoting[] = [
  STANDARD,
  // Spark's "a \"b\"".
  { ...STANDARD, escape: BACKSLASH, unescape: (text) => text.replace(/\\(["\\])/g, "$1") },
  // "The "Best" Bar".
  { ...STANDARD, multiline: false, careless: true },
  // A stray quote, which one in a later row only seems to close.
  { ...STANDARD, multiline: false },
];

/** By RFC 4180, unless that gives a row that does not fit the table and another reading gives one that does. */
function readQuoted(view: View, start: number, dialect: Dialect): Reading | typeof MORE {
  for (const quoting of QUOTINGS) {
    const reading = readFields(view, start, dialect, quoting);
    if (reading === MORE || (reading.fits && (!reading.stray || quoting === QUOTINGS.at(-1)))) return reading;
  }
  return readFields(view, start, { ...dialect, width: undefined }, STANDARD);
}

/** Stops at a value beyond the table's width: reading on through quotes that pair up wrongly could take every row far. */
function readFields(view: View, start: number, { encoding, width }: Dialect, quoting: Quoting): Reading | typeof MORE {
  const { bytes, limit, final, separator } = view;
  /** Each field's start and end in turn, inside any quotes. */
  const bounds: number[] = [];
  function field(index: number): string {
    const from = bounds[2 * index];
    const text = decode(bytes, from, bounds[2 * index + 1], encoding);
    return (from > start && bytes[from - 1] === QUOTE ? quoting.unescape(text) : text).trim();
  }
  let stray = false;
  for (let at = start; ; at++) {
    const first = skipSpaces(view, at);
    const opens = first < limit && bytes[first] === QUOTE;
    const close = opens ? findClose(view, first, quoting) : STRAY;
    if (close === MORE) return MORE;
    at = close === STRAY ? first : close;
    while (at < limit && bytes[at] !== separator && !isBreak(bytes[at])) at++;
    if (at === limit && !final) return MORE;
    if (close === STRAY) bounds.push(first, at);
    else bounds.push(first + 1, close);
    stray ||= opens && close === STRAY;
    const count = bounds.length / 2;
    const overfull = count > (width ?? count) && field(count - 1) !== "";
    if (overfull || at === limit || bytes[at] !== separator) {
      return { count, field, stop: at, stray, fits: !overfull && count >= (width ?? 0) };
    }
  }
}

/** Where the quote at `open` closes, or STRAY, or MORE. */
function findClose(view: View, open: number, quoting: Quoting): number {
  const { bytes, limit, final, separator } = view;
  for (let at = open + 1; at < limit; at++) {
    const byte = bytes[at];
    if (byte === quoting.escape && at + 1 < limit && (bytes[at + 1] === QUOTE || bytes[at + 1] === byte)) {
      at++;
    } else if (byte === QUOTE) {
      const next = skipSpaces(view, at + 1);
      if (next === limit) return final ? at : MORE;
      if (bytes[next] === separator || isBreak(bytes[next])) return at;
      // One that follows a separator opens a field of its own.
      if (!quoting.careless || bytes[at - 1] === separator) return STRAY;
    } else if (!quoting.multiline && isBreak(byte)) {
      return STRAY;
    }
  }
  return final ? STRAY : MORE;
}

function skipSpaces({ bytes, limit, separator }: View, from: number): number {
  let at = from;
  while (at < limit && (bytes[at] === SPACE || bytes[at] === TAB) && bytes[at] !== separator) at++;
  return at;
}

function isBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}
