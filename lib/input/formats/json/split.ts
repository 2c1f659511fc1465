/** Finds the records in JSON without parsing it, so that a file of any size is parsed one record at a time. */
import { LIMITS } from "../../../limits.ts";
import { BACKSLASH, LF, QUOTE, SPACE } from "../../../util/ascii.ts";
import { damagedError, longRecordError, nestingError } from "../records/chunks.ts";
import { decode } from "../text/decode.ts";

/** Square brackets differ from curly ones only in this bit. */
const CURLY = 0x20;
const [OPEN, CLOSE, COMMA] = Buffer.from("{},");

/** The keys that lead from a top-level value to the array of records. Null if the top-level values are the records. */
export type RecordsPath = string[] | null;

/** Just past the string that opens at `at`, or −1 if the bytes end first. */
function endOfString(bytes: Buffer, at: number): number {
  for (let next = at + 1; next < bytes.length; next++) {
    const byte = bytes[next];
    if (byte === QUOTE) return next + 1;
    if (byte === BACKSLASH) next++;
  }
  return -1;
}

/** Just past the array or object that opens at `at`, or −1 if the bytes end first. */
export function endOfValue(name: string, bytes: Buffer, at: number, end = bytes.length): number {
  let depth = 0;
  for (let next = at; next < end; next++) {
    const byte = bytes[next];
    if (byte === QUOTE) {
      for (next++; next < end && bytes[next] !== QUOTE; next++) if (bytes[next] === BACKSLASH) next++;
    } else if ((byte | CURLY) === OPEN) {
      if (++depth > LIMITS.nesting) throw nestingError(name);
    } else if ((byte | CURLY) === CLOSE && --depth === 0) return next + 1;
  }
  return -1;
}

/** Is given a text chunk by chunk, and gives back the text of each record. */
export class Splitter {
  /** The text outside the records, as far as it has been read and up to a limit. */
  outside = "";
  readonly #name: string;
  readonly #path: string | undefined;
  /** For each array or object that is open: the key under which it lies, which is null within an array or at the top. */
  readonly #keys: (string | null)[] = [];
  readonly #isObject: boolean[] = [];
  #lastString = "";
  #inRecords: boolean;
  #rest: Buffer = Buffer.alloc(0);

  constructor(name: string, path: RecordsPath) {
    this.#name = name;
    this.#path = path ? JSON.stringify([null, ...path]) : undefined;
    this.#inRecords = path === null;
  }

  add(chunk: Buffer): string[] {
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const records: string[] = [];
    let at = 0;
    while (at < bytes.length) {
      const next = this.#inRecords ? this.#takeRecord(bytes, at, records) : this.#passOutside(bytes, at);
      if (next < 0) break;
      at = next;
    }
    this.#rest = bytes.subarray(at);
    if (this.#rest.length > LIMITS.recordBytes) throw longRecordError(this.#name);
    return records;
  }

  end(): void {
    if (this.#rest.length > 0 || this.#keys.length > 0) throw damagedError(this.#name, "JSON");
  }

  #takeRecord(bytes: Buffer, from: number, records: string[]): number {
    let at = from;
    while (at < bytes.length && (bytes[at] <= SPACE || bytes[at] === COMMA)) at++;
    if (at > from) return at;
    const byte = bytes[at];
    if ((byte | CURLY) === CLOSE && this.#path) {
      this.#inRecords = false;
      return at;
    }
    let end = (byte | CURLY) === OPEN ? endOfValue(this.#name, bytes, at) : byte === QUOTE ? endOfString(bytes, at) : 0;
    if (end === 0) {
      for (end = at + 1; end < bytes.length && bytes[end] > SPACE && bytes[end] !== COMMA; end++) {
        if ((bytes[end] | CURLY) === CLOSE || (bytes[end] | CURLY) === OPEN) break;
      }
      if (end === bytes.length) return -1;
    }
    if (end > 0) records.push(decode(bytes, at, end, "utf-8"));
    return end;
  }

  #passOutside(bytes: Buffer, at: number): number {
    const byte = bytes[at];
    let end = at + 1;
    if (byte === QUOTE) {
      end = endOfString(bytes, at);
      if (end < 0) return end;
      this.#lastString = bytes.toString("utf8", at + 1, end - 1);
    } else if ((byte | CURLY) === OPEN) {
      if (this.#keys.push(this.#isObject.at(-1) ? this.#lastString : null) > LIMITS.nesting)
        throw nestingError(this.#name);
      this.#isObject.push(byte === OPEN);
      this.#inRecords = byte !== OPEN && JSON.stringify(this.#keys) === this.#path;
    } else if ((byte | CURLY) === CLOSE) {
      if (this.#isObject.pop() !== (byte === CLOSE)) throw damagedError(this.#name, "JSON", "has a stray bracket");
      this.#keys.pop();
    } else {
      while (end < bytes.length && !isMark(bytes[end])) end++;
    }
    if (this.outside.length < LIMITS.rowBytes) this.outside += bytes.toString("utf8", at, end);
    return end;
  }
}

function isMark(byte: number): boolean {
  return byte === QUOTE || (byte | CURLY) === OPEN || (byte | CURLY) === CLOSE;
}

/**
 * The lines that start before the offset `end`, of a text whose chunks begin at `start`. Unless `isFirst`, the first
 * line is taken to have begun earlier. A broken line then spoils no other.
 */
export async function* linesOf(
  name: string,
  chunks: AsyncIterable<Buffer>,
  { start, end, isFirst }: { start: number; end: number; isFirst: boolean },
): AsyncGenerator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  let offset = start;
  let isWhole = isFirst;
  function take(bytes: Buffer, from: number, to: number, lines: string[]): void {
    let first = from;
    while (first < to && bytes[first] <= SPACE) first++;
    if (isWhole && first < to) {
      endOfValue(name, bytes, first, to);
      lines.push(decode(bytes, first, to, "utf-8"));
    }
    isWhole = true;
  }
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const lines: string[] = [];
    let at = 0;
    for (let stop = bytes.indexOf(LF); stop >= 0 && offset + at < end; stop = bytes.indexOf(LF, at)) {
      take(bytes, at, stop, lines);
      at = stop + 1;
    }
    yield lines;
    [rest, offset] = [bytes.subarray(at), offset + at];
    if (offset >= end) return;
    if (rest.length > LIMITS.recordBytes) throw longRecordError(name);
  }
  const last: string[] = [];
  take(rest, 0, rest.length, last);
  yield last;
}
