/** Turns text into batches: through the kernel, and through the general reader for each row that the kernel doubts. */
import { type ColumnBatch, FAULTS_SHOWN, type ReadReport, type Scan } from "../../columns.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { DOUBTFUL, MOST_ROWS } from "../../kernel/layout.ts";
import type { TextLayout } from "../../table.ts";
import type { TextBuffer } from "./buffer.ts";
import { interpretRow, type RowValues, type TextColumns } from "./general.ts";
import { LaterHeaders } from "./later-headers.ts";
import { dialectOf } from "./pieces.ts";
import { countQuotedRows } from "./quoted-rows.ts";
import { type Dialect, readRow, type TextRow } from "./rows.ts";

/** How much of a row a report keeps, to show it by. */
const SHOWN = { characters: 100, names: 100 };

export class BatchReader {
  readonly batch: ColumnBatch;
  readonly counts: Omit<ReadReport, "began" | "ended"> = { rowsRead: 0, generalReaderRows: 0 };
  readonly #read: TextColumns;
  readonly #dialect: Dialect;
  readonly #kernel: Kernel;
  readonly #text: TextBuffer;
  readonly #headers: LaterHeaders;

  constructor({ table, columns, records }: Scan<TextLayout>, kernel: Kernel, text: TextBuffer) {
    this.#read = { table, columns };
    this.#headers = new LaterHeaders(this.#read, records);
    this.#dialect = dialectOf(table);
    this.#kernel = kernel;
    this.#text = text;
    // The row is still in the buffer, so it is read again only when asked for.
    const again = (row: number): TextRow => readRow(text, kernel.startOf(row), this.#dialect) as TextRow;
    this.batch = {
      length: 0,
      capacity: MOST_ROWS,
      values: kernel.values,
      irregular: false,
      misfits: new Map(),
      dictionary: () => kernel.dictionary.texts,
      text: (index, row) => again(row).fields[index] ?? "",
      record(row) {
        const { fields } = again(row);
        return table.names.map((_, index) => fields[index] ?? "");
      },
      locate: (row) => ({ byte: kernel.startOf(row) + text.shift, cutShort: !again(row).terminated }),
    };
  }

  /** Moves on through lines that start before the offset `end`, into `batch`. False if going further takes more text. */
  next(end: number): boolean {
    const { batch } = this;
    const text = this.#text;
    const from = text.at;
    const window = this.#kernel.read(from, end - text.shift, text.wholeEnd);
    const after = Math.min(window.end, text.end);
    text.at = after;
    batch.length = 0;
    batch.irregular = window.flags !== 0;
    if (batch.misfits.size > 0) batch.misfits.clear();
    if (window.flags & DOUBTFUL) this.#settleDoubts(window.rows);
    else batch.length = window.rows;
    const needsText = window.exhausted && text.at === after && !text.final;
    if (!needsText && after === from) text.at = this.#readGenerally(from);
    this.counts.rowsRead += batch.length;
    return !needsText && text.at > from;
  }

  /** Closes the gaps that blank lines and headers leave, so that the rows stay in order. */
  #settleDoubts(rows: number): void {
    const kernel = this.#kernel;
    for (let row = 0; row < rows; row++) {
      if (kernel.flagsOf(row) & DOUBTFUL) {
        const end = this.#readGenerally(kernel.startOf(row));
        if (end === kernel.endOf(row)) continue;
        // Its quotes were meant another way, so the rows after it are not where the kernel took them to be.
        this.#text.at = end;
        return;
      }
      kernel.move(row, this.batch.length++);
    }
  }

  /** Returns where the next line starts, or `start` if it takes more text to tell. */
  #readGenerally(start: number): number {
    const { batch } = this;
    const row = readRow(this.#text, start, this.#dialect);
    if (!row) return start;
    const outcome = interpretRow(row, this.#read);
    if (this.#takeHeader(row, outcome) || !outcome) return row.end;
    this.counts.generalReaderRows++;
    if (row.multiline) this.#noteQuotedRows(row);
    const { values, misfit } = outcome;
    for (const [column, { type, index }] of this.#read.columns.entries()) {
      if (type === "text") values[column] = this.#kernel.dictionary.add(row.fields[index] ?? "");
    }
    if (misfit) batch.misfits.set(batch.length, misfit);
    batch.irregular = true;
    this.#kernel.put(batch.length++, start, values);
    return row.end;
  }

  /** Counted from 1, for the row that is being read. */
  get #rowNumber(): number {
    return this.counts.rowsRead + this.batch.length + 1;
  }

  /** Whether a row is a header. One that differs from the table's is noted. */
  #takeHeader({ start, fields }: TextRow, outcome: RowValues | undefined): boolean {
    if (outcome?.state === "whole" || outcome?.state === "incomplete") return false;
    const byte = start + this.#text.shift;
    const isFirst = byte === this.#read.table.layout.dataStart;
    const header = this.#headers.judge(fields, { isFirst, isUsable: outcome?.state === "worded" });
    if (header === "changed") {
      const names = fields.slice(0, SHOWN.names).map((name) => name.slice(0, SHOWN.characters));
      this.counts.changedHeader ??= { row: this.#rowNumber, byte, names };
    }
    return header !== undefined;
  }

  #noteQuotedRows(row: TextRow): void {
    const { counts } = this;
    const lines = countQuotedRows(this.#text, row, this.#read);
    if (lines === 0) return;
    counts.quotedRows ??= { fields: 0, lines: 0, shown: [] };
    counts.quotedRows.lines += lines;
    if (counts.quotedRows.fields++ >= FAULTS_SHOWN) return;
    const field = row.fields.find((each) => /[\r\n]/.test(each)) ?? row.fields.join(this.#dialect.separator);
    const text = field.slice(0, SHOWN.characters);
    counts.quotedRows.shown.push({ row: this.#rowNumber, byte: row.start + this.#text.shift, text });
  }
}
