/** Drives the kernel for one table: it finds the rows of a window of text, and has their columns read. */

import type { TypedColumn } from "../columns.ts";
import type { Table, TextLayout } from "../table.ts";
import { ColumnReader } from "./columns.ts";
import { TextDictionary } from "./dictionary.ts";
import { type Instance, type Passes, valuesAt } from "./instance.ts";
import { ENOUGH_ROWS, MOST_ROWS, ROWS, SLOT, STATES, WINDOW_BYTES } from "./layout.ts";

/**
 * Windows start this small and grow, which lets V8 switch to optimized code sooner: it can do so only between calls. They
 * start small again after a faulty quote, since that ends a window and the work done beyond it is lost.
 */
const NARROWEST_BYTES = 2 ** 10;

/** The rows that the kernel found in one window of text. */
export interface Window {
  rows: number;
  /** Every flag that any of them has. */
  flags: number;
  /** Where the line after them starts. */
  end: number;
  /** Whether it took in all the text there was, so that no whole row follows. */
  exhausted: boolean;
}

/** Positions are addresses in the instance's memory. Each window overwrites the rows of the last. */
export class Kernel {
  /** One for each column that is read. */
  readonly values: Float64Array[];
  readonly dictionary: TextDictionary;
  readonly #passes: Passes;
  readonly #table: Table<TextLayout>;
  readonly #words: Int32Array;
  readonly #reader: ColumnReader;
  /** How much text the next window takes. */
  #reach = NARROWEST_BYTES;

  constructor(instance: Instance, table: Table<TextLayout>, columns: TypedColumn[]) {
    const { buffer } = instance.memory;
    this.values = columns.map((_, column) => new Float64Array(buffer, valuesAt(column), MOST_ROWS));
    this.dictionary = new TextDictionary(instance, table.layout.encoding);
    this.#passes = instance.passes;
    this.#table = table;
    this.#words = new Int32Array(buffer);
    this.#reader = new ColumnReader(instance, columns, this.dictionary);
  }

  /** Reads some of the rows that start from `from` up to `limit` and whose line breaks lie before `textEnd`. */
  read(from: number, limit: number, textEnd: number): Window {
    const passes = this.#passes;
    const start = passes.skipBlankLines(from, Math.min(limit, textEnd));
    const { rows, exhausted, quoted } = this.#findRows(start, limit, textEnd);
    this.#reader.read(quoted);
    const end = rows > 0 ? this.endOf(rows - 1) : start;
    return { rows, flags: passes.windowFlags(), end, exhausted: exhausted && rows < ENOUGH_ROWS };
  }

  flagsOf(row: number): number {
    return this.#words[wordOf(STATES, row)];
  }

  startOf(row: number): number {
    return this.#words[wordOf(ROWS, row)];
  }

  /** Where the line after a row starts. */
  endOf(row: number): number {
    return this.#passes.nextRowStart(row);
  }

  /** Gives an earlier row the values and the start of a later one. */
  move(from: number, to: number): void {
    if (from === to) return;
    for (const values of this.values) values[to] = values[from];
    this.#words[wordOf(ROWS, to)] = this.startOf(from);
  }

  put(row: number, start: number, values: number[]): void {
    for (let column = 0; column < values.length; column++) this.values[column][row] = values[column];
    this.#words[wordOf(ROWS, row)] = start;
  }

  /** Widens the window until it holds a row or cannot grow. */
  #findRows(start: number, limit: number, textEnd: number): { rows: number; quoted: boolean; exhausted: boolean } {
    const passes = this.#passes;
    const lastNeeded = this.#reader.last;
    for (;;) {
      const end = Math.min(textEnd, start + this.#reach);
      const quoted = passes.markWindow(start, end, this.#table.layout.separator.charCodeAt(0));
      const trusted = quoted ? passes.hideQuotedMarks(end) : end;
      const widest = end === textEnd || this.#reach === WINDOW_BYTES;
      this.#reach = trusted < end ? NARROWEST_BYTES : Math.min(2 * this.#reach, WINDOW_BYTES);
      const rows = passes.findRows(Math.min(limit, trusted), trusted, this.#table.names.length, lastNeeded);
      const settled = rows > 0 || start >= limit || trusted < end || widest;
      if (settled) return { rows, quoted, exhausted: trusted === textEnd };
    }
  }
}

/** The index of the first 32-bit word of a row's slot. */
function wordOf(array: number, row: number): number {
  return (array + row * SLOT) >> 2;
}
