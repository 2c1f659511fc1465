/** Fills a batch from the columns that an analysis needs, and leaves out the rows that it cannot use. */

import { quoted } from "../../../util/words.ts";
import { BAD_ROWS_SHOWN, type Batch, type ReadSkip, type ScanReport } from "../../batch.ts";
import type { Column, Table } from "../../table.ts";
import { isInCalendar } from "../../values/calendar.ts";
import { atClock } from "../../values/time.ts";
import { MALFORMED, SEE_TEXT, toClock, toCoordinate, toDate, toNumber, toTime, toZone } from "./convert.ts";
import { BATCH_ROWS } from "./leaf-reader.ts";
import type { FieldReader } from "./readers.ts";
import type { Leaf } from "./schema.ts";
import type { Convert } from "./values.ts";

/** One number that each row must give. */
interface Source {
  column: Column;
  field: FieldReader;
  out: Float64Array;
  fill(): void;
  /** Why a row without it is skipped, and what a malformed value is not. */
  skip: ReadSkip;
  kind: string;
}

export class BatchFiller {
  readonly batch: Batch;
  readonly #table: Table;
  readonly #fields: FieldReader[];
  readonly #report: ScanReport;
  readonly #clock = new Float64Array(BATCH_ROWS);
  /** For each row of the batch, which of the rows taken it is. Only if `#thinned`. */
  readonly #origins = new Int32Array(BATCH_ROWS);
  #thinned = false;
  /** In the order in which a fault counts, as for text. */
  readonly #sources: Source[] = [];

  /** `fields` is by column, and has at least those needed. Rows read and skipped are added to `report`. */
  constructor(table: Table, fields: FieldReader[], report: ScanReport) {
    this.#table = table;
    this.#fields = fields;
    this.#report = report;
    const column = () => new Float64Array(BATCH_ROWS);
    const origin = (row: number) => (this.#thinned ? this.#origins[row] : row);
    this.batch = {
      length: 0,
      lon: column(),
      lat: column(),
      time: column(),
      weight: column(),
      zone: column(),
      zoneText: (row) => fields[(table.columns.zone as Column).index].text(origin(row)).trim(),
      record: (row) => fields.map(({ text }) => text(origin(row))),
    };
    this.#addSources();
  }

  #addSources(): void {
    const { batch } = this;
    const { columns, values: format } = this.#table;
    const number = (leaf: Leaf) => toNumber(leaf, format);
    this.#add(columns.lon, batch.lon, "missingLocation", "a number", number);
    this.#add(columns.lat, batch.lat, "missingLocation", "a number", number);
    const isPair = columns.point && this.#fields[columns.point.index].leaves.length === 2;
    [batch.lon, batch.lat].forEach((out, axis) => {
      if (isPair) this.#add(columns.point, out, "missingLocation", "a point", number, axis);
      else this.#add(columns.point, out, "missingLocation", "a point", (leaf) => toCoordinate(leaf, format, axis));
    });
    this.#add(columns.zone, batch.zone, "missingLocation", "a zone id", (leaf) => toZone(leaf, format));
    if (columns.clock) this.#add(columns.time, batch.time, "missingTime", "a date", (leaf) => toDate(leaf, format));
    else this.#add(columns.time, batch.time, "missingTime", "a time", (leaf) => toTime(leaf, format));
    this.#add(columns.clock, this.#clock, "missingTime", "a time of day", (leaf) => toClock(leaf, format));
    this.#add(columns.weight, batch.weight, "missingWeight", "a number", number);
  }

  #add(
    column: Column | undefined,
    out: Float64Array,
    skip: ReadSkip,
    kind: string,
    conversion: (leaf: Leaf) => Convert,
    part?: number,
  ): void {
    if (!column) return;
    const field = this.#fields[column.index];
    const reader = part === undefined && field.leaves.length !== 1 ? undefined : field.leaves[part ?? 0];
    const convert = reader && conversion(reader.leaf);
    // A list or a point is no number, whatever it holds.
    const fill = reader && convert ? () => reader.numbers(convert, out) : () => out.fill(MALFORMED);
    this.#sources.push({ column, field, out, fill, skip, kind });
  }

  /** Makes the batch of the `count` rows that the fields last took. */
  fill(count: number): void {
    for (const { fill } of this.#sources) fill();
    if (this.#table.columns.clock) this.#addClocks(count, this.#fields[this.#table.columns.clock.index]);
    this.#thinned = !this.#sources.every(({ out }) => allFinite(out, count));
    this.batch.length = this.#thinned ? this.#thin(count) : count;
    this.#report.rowsRead += count;
  }

  #addClocks(count: number, { text }: FieldReader): void {
    const { time } = this.batch;
    const clock = this.#clock;
    const format = this.#table.values;
    for (let row = 0; row < count; row++) {
      if (!Number.isFinite(time[row])) {
        if (clock[row] === SEE_TEXT) clock[row] = 0;
      } else if (clock[row] === SEE_TEXT || Number.isFinite(clock[row])) {
        const whole = clock[row] === SEE_TEXT ? atClock(time[row], text(row), format) : time[row] + clock[row];
        const isTime = whole !== undefined && isInCalendar(whole);
        clock[row] = isTime ? 0 : MALFORMED;
        if (isTime) time[row] = whole;
      }
      if (format.optionalClock) clock[row] = 0;
    }
  }

  /** Moves the usable rows to the front, and returns how many they are. */
  #thin(count: number): number {
    const origins = this.#origins;
    const doubtful = new Uint8Array(count);
    for (const { out } of this.#sources) markNotFinite(out, doubtful);
    let kept = 0;
    for (let row = 0; row < count; row++) {
      const fault = doubtful[row] ? this.#faultOf(row) : undefined;
      if (fault) this.#skip(row, fault);
      else origins[kept++] = row;
    }
    for (const { out } of this.#sources) keep(out, origins, kept);
    return kept;
  }

  /** The first source whose value is malformed, or else the first whose value is missing. */
  #faultOf(row: number): Source | undefined {
    let missing: Source | undefined;
    for (const source of this.#sources) {
      const value = source.out[row];
      if (Number.isFinite(value)) continue;
      if (Number.isNaN(value)) missing ??= source;
      else if (source.out !== this.batch.zone) return source;
    }
    return missing;
  }

  #skip(row: number, { column, field, out, skip, kind }: Source): void {
    const { skipped, badRows, rowsRead } = this.#report;
    const reason = Number.isNaN(out[row]) ? skip : "malformed";
    skipped[reason] = (skipped[reason] ?? 0) + 1;
    if (reason !== "malformed" || badRows.length >= BAD_ROWS_SHOWN) return;
    const problem = `${column.name} is ${quoted(field.text(row))}, which is not ${kind}`;
    badRows.push({ row: rowsRead + row + 1, problem });
  }
}

function allFinite(values: Float64Array, count: number): boolean {
  for (let i = 0; i < count; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function markNotFinite(values: Float64Array, marks: Uint8Array): void {
  for (let i = 0; i < marks.length; i++) if (!Number.isFinite(values[i])) marks[i] = 1;
}

/** Only a zone id can still be infinite here, and a batch has NaN for one that is text. */
function keep(values: Float64Array, origins: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) values[i] = Number.isFinite(values[origins[i]]) ? values[origins[i]] : Number.NaN;
}
