/** Turns text into batches: through the kernel, and through the general reader for each row that the kernel doubts. */
import { BAD_ROWS_SHOWN, type Batch, type ReadSkip, type ScanReport } from "../../batch.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { DOUBTFUL, NO_LOCATION, NO_TIME } from "../../kernel/layout.ts";
import type { Table, TextLayout } from "../../table.ts";
import type { Scan } from "../index.ts";
import type { TextBuffer } from "./buffer.ts";
import { interpretRow, type Skip, type Values } from "./general.ts";
import { LaterHeaders } from "./later-headers.ts";
import { dialectOf } from "./pieces.ts";
import { countQuotedRows } from "./quoted-rows.ts";
import { type Dialect, readRow, type TextRow } from "./rows.ts";

type RowCounts = Omit<ScanReport, "began" | "ended">;

/** How much of a row a report keeps, to show it by. */
const SHOWN = { characters: 100, names: 100 };

export class BatchReader {
  readonly batch: Batch;
  readonly counts: RowCounts = { rowsRead: 0, skipped: {}, generalReaderRows: 0, badRows: [] };
  readonly #table: Table<TextLayout>;
  readonly #dialect: Dialect;
  readonly #kernel: Kernel;
  readonly #text: TextBuffer;
  readonly #headers: LaterHeaders;

  constructor({ table, records }: Pick<Scan<TextLayout>, "table" | "records">, kernel: Kernel, text: TextBuffer) {
    this.#headers = new LaterHeaders(table, records);
    this.#table = table;
    this.#dialect = dialectOf(table);
    this.#kernel = kernel;
    this.#text = text;
    this.batch = {
      length: 0,
      ...kernel.columns,
      record: (row) => {
        const fields = this.#fieldsOf(row);
        return table.names.map((_, index) => fields[index] ?? "");
      },
      zoneText: (row) => this.#fieldsOf(row)[table.columns.zone?.index ?? 0],
    };
  }

  /** Moves on through lines that start before the offset `end`, into `batch`. False if going further takes more text. */
  next(end: number): boolean {
    const text = this.#text;
    const from = text.at;
    const window = this.#kernel.read(from, end - text.shift, text.wholeEnd);
    const after = Math.min(window.end, text.end);
    text.at = after;
    this.batch.length = 0;
    if (window.flagged) {
      this.#sift(window.rows);
    } else {
      this.batch.length = window.rows;
      this.counts.rowsRead += window.rows;
    }
    if (window.exhausted && text.at === after && !text.final) return false;
    if (after === from) text.at = this.#readGenerally(from);
    return text.at > from;
  }

  /** Closes the gaps that skipped rows leave, so that the others stay in order. */
  #sift(rows: number): void {
    const { batch, counts } = this;
    const kernel = this.#kernel;
    for (let row = 0; row < rows; row++) {
      const flags = kernel.flagsOf(row);
      if (flags === 0) {
        counts.rowsRead++;
        kernel.move(row, batch.length++);
      } else if (flags & DOUBTFUL) {
        const end = this.#readGenerally(kernel.startOf(row));
        if (end === kernel.endOf(row)) continue;
        // Its quotes were meant another way, so the rows after it are not where the kernel took them to be.
        this.#text.at = end;
        return;
      } else {
        counts.rowsRead++;
        this.#skip(flags & NO_LOCATION ? "missingLocation" : flags & NO_TIME ? "missingTime" : "missingWeight");
      }
    }
  }

  /** Returns where the next line starts, or `start` if it takes more text to tell. */
  #readGenerally(start: number): number {
    const { batch, counts } = this;
    const row = readRow(this.#text, start, this.#dialect);
    if (!row) return start;
    const outcome = interpretRow(row, this.#table);
    if (this.#takeHeader(row, outcome) || !outcome) return row.end;
    counts.rowsRead++;
    counts.generalReaderRows++;
    if (row.multiline) this.#noteQuotedRows(row);
    if ("skip" in outcome) {
      this.#skip(outcome.skip);
      if (outcome.problem && counts.badRows.length < BAD_ROWS_SHOWN) {
        counts.badRows.push({ row: counts.rowsRead, byte: start + this.#text.shift, problem: outcome.problem });
      }
    } else {
      this.#kernel.put(batch.length++, start, outcome);
    }
    return row.end;
  }

  /** Whether a row is a header. One that differs from the table's is noted. */
  #takeHeader({ start, fields }: TextRow, outcome: Values | Skip | undefined): boolean {
    const isUsable = outcome !== undefined && !("skip" in outcome);
    if (outcome && ("skip" in outcome ? outcome.skip !== "malformed" : !Number.isNaN(outcome.zone))) return false;
    const byte = start + this.#text.shift;
    const header = this.#headers.judge(fields, { isFirst: byte === this.#table.layout.dataStart, isUsable });
    if (header === "changed") {
      const names = fields.slice(0, SHOWN.names).map((name) => name.slice(0, SHOWN.characters));
      this.counts.changedHeader ??= { row: this.counts.rowsRead + 1, byte, names };
    }
    return header !== undefined;
  }

  #noteQuotedRows(row: TextRow): void {
    const { counts } = this;
    const lines = countQuotedRows(this.#text, row, this.#table);
    if (lines === 0) return;
    counts.quotedRows ??= { fields: 0, lines: 0, shown: [] };
    counts.quotedRows.lines += lines;
    if (counts.quotedRows.fields++ >= BAD_ROWS_SHOWN) return;
    const field = row.fields.find((each) => /[\r\n]/.test(each)) ?? row.fields.join(this.#dialect.separator);
    const text = field.slice(0, SHOWN.characters);
    counts.quotedRows.shown.push({ row: counts.rowsRead, byte: row.start + this.#text.shift, text });
  }

  #skip(reason: ReadSkip): void {
    this.counts.skipped[reason] = (this.counts.skipped[reason] ?? 0) + 1;
  }

  /** The row is still in the buffer, so it is read again only when asked for. */
  #fieldsOf(row: number): string[] {
    return readRow(this.#text, this.#kernel.startOf(row), this.#dialect)?.fields ?? [];
  }
}
