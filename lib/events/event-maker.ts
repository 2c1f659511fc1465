/** The one place where columns become events, whatever format they came from. */
import { type ColumnBatch, type ColumnConsumer, FAULTS_SHOWN, MALFORMED, type TypedColumn } from "../input/columns.ts";
import { type Table, timeColumns } from "../input/table.ts";
import { quoted } from "../util/words.ts";
import type { Batch, ReadSkip, ScanReport, SelectionReport } from "./batch.ts";
import { type RowFilter, TRUE, truthsFor, UNKNOWN } from "./filter/truth.ts";
import { expectedOf, type Part, type RoleColumn, typedRoles } from "./roles.ts";
import type { Selection } from "./selection.ts";
import { TimeJoiner } from "./time-parts.ts";

export class EventMaker {
  /** What to read: the roles, then the filter's, and last any label. */
  readonly columns: TypedColumn[];
  readonly skipping: ColumnConsumer["skipping"];
  /** The column that is the events' times as it stands, with no part to add and no test to pass. */
  readonly plainTimes: TypedColumn | undefined;
  readonly report: Pick<ScanReport, "skipped" | "badRows" | "selection"> = { skipped: {}, badRows: [] };
  readonly #table: Table;
  readonly #roles: RoleColumn[];
  readonly #selection: Selection | undefined;
  readonly #selected: SelectionReport = { matched: 0, kept: 0, hasClock: false };
  readonly #filter: RowFilter | undefined;
  readonly #joiner: TimeJoiner | undefined;
  #events: Batch | undefined;
  #rowsBefore = 0;
  /** For each event, its row among the columns. Only if `#thinned`. */
  #origins = new Int32Array();
  #thinned = false;
  /** For each row: what the filter says, and whether it needs a closer look. */
  #truths = new Uint8Array();
  #suspects = new Uint8Array();

  constructor(table: Table, selection?: Selection) {
    this.#table = table;
    this.#roles = typedRoles(table);
    if (timeColumns(table.columns).length > 1) this.#joiner = new TimeJoiner(this.#roles, table.values);
    else if (!selection?.keepTimes) this.plainTimes = this.#roles.find(({ type }) => type === "time");
    this.#selection = selection;
    this.#filter = selection?.filterFor?.(table, this.#roles.length);
    this.columns = [...this.#roles, ...(this.#filter?.columns ?? []), ...labelColumn(table)];
    if (selection) this.report.selection = this.#selected;
    this.skipping = this.#filter && {
      isWanted: this.#filter.mayBeTrue,
      passOver: (rows) => {
        this.#count("filtered", rows);
        this.#rowsBefore += rows;
      },
    };
  }

  /** The events lie in the columns' own arrays. */
  make(rows: ColumnBatch): Batch {
    this.#events ??= this.#eventsIn(rows);
    const events = this.#events;
    if (this.#joiner?.join(rows)) rows.irregular = true;
    this.#thinned = rows.irregular || this.#selection !== undefined;
    events.length = this.#thinned ? this.#thin(rows, events) : rows.length;
    events.repeats = rows.repeats;
    this.#rowsBefore += rows.repeats?.rows ?? rows.length;
    return events;
  }

  #eventsIn(rows: ColumnBatch): Batch {
    const length = rows.capacity;
    const valuesOf = (wanted: Part): Float64Array =>
      rows.values[this.#roles.findIndex(({ part }) => part === wanted)] ?? new Float64Array(length);
    const origin = (event: number): number => (this.#thinned ? this.#origins[event] : event);
    const last = this.columns.length - 1;
    this.#origins = new Int32Array(length);
    this.#truths = truthsFor(length).fill(TRUE);
    this.#suspects = new Uint8Array(length);
    return {
      length: 0,
      lon: valuesOf("lon"),
      lat: valuesOf("lat"),
      time: valuesOf("time"),
      weight: valuesOf("weight"),
      zone: valuesOf("zone"),
      repeats: undefined,
      zoneText: (event) => rows.text(this.#table.columns.zone?.index ?? 0, origin(event)).trim(),
      label: (event) => rows.dictionary(last)[rows.values[last][origin(event)]] ?? null,
      record: (event) => rows.record(origin(event)),
    };
  }

  /** Moves the events to the front, and returns how many they are. */
  #thin(rows: ColumnBatch, events: Batch): number {
    const origins = this.#origins;
    this.#filter?.judge(rows, this.#truths);
    let kept = rows.irregular ? this.#listCarefully(rows) : listTrue(this.#truths, rows.length, origins);
    if (!rows.irregular) {
      this.#selected.matched += kept;
      this.#count("filtered", rows.length - kept);
    }
    if (this.#selection?.keepTimes) {
      const whole = kept;
      kept = this.#selection.keepTimes({ times: events.time, rows: origins, count: whole }, this.#selected);
      this.#count("filtered", whole - kept);
    }
    this.#selected.kept += kept;
    for (const [column, { type }] of this.#roles.entries()) {
      if (kept < rows.length) gather(rows.values[column], origins, kept);
      if (type === "id") wordsAsNaN(rows.values[column], kept);
    }
    return kept;
  }

  #listCarefully(rows: ColumnBatch): number {
    const [origins, truths, suspects] = [this.#origins, this.#truths, this.#suspects];
    const { length } = rows;
    suspects.fill(0, 0, length);
    for (const [column, values] of rows.values.entries()) {
      (column < this.#roles.length ? markNotFinite : markMalformed)(values, suspects, length);
    }
    for (const row of rows.misfits.keys()) suspects[row] = 1;
    let kept = 0;
    let faulty = 0;
    for (let row = 0; row < length; row++) {
      if (suspects[row] !== 0 && this.#skipsFaulty(rows, row)) faulty++;
      else {
        origins[kept] = row;
        kept += truths[row] >> 1;
      }
    }
    this.#selected.matched += kept;
    this.#count("filtered", length - kept - faulty);
    return kept;
  }

  /** A row that the filter rules out has no other fault. Otherwise a malformed value goes before a missing one. */
  #skipsFaulty(rows: ColumnBatch, row: number): boolean {
    const { values } = rows;
    const misfit = rows.misfits.get(row);
    const truth = this.#truths[row];
    const isAtFault = (column: number): boolean => (column < this.#roles.length ? truth === TRUE : truth === UNKNOWN);
    const malformed = this.columns.find(
      ({ type }, column) => values[column][row] === MALFORMED && type !== "id" && isAtFault(column),
    );
    if (misfit || malformed) {
      this.#count("malformed", 1);
      if (this.report.badRows.length < FAULTS_SHOWN) this.#noteBadRow(rows, row, misfit ?? (malformed as TypedColumn));
    } else {
      const missing = truth === TRUE && this.#roles.find((_, column) => Number.isNaN(values[column][row]));
      if (!missing) return false;
      this.#count(missing.skip, 1);
    }
    if (truth === TRUE && !misfit) this.#selected.matched++;
    return true;
  }

  #noteBadRow(rows: ColumnBatch, row: number, fault: string | TypedColumn): void {
    const { byte, cutShort } = rows.locate?.(row) ?? {};
    const problem =
      typeof fault === "string"
        ? fault
        : `${fault.name} is ${quoted(rows.text(fault.index, row))}, which is not ${expectedOf(fault)}`;
    const remark = cutShort ? "; the file ends in this row, as a download that was cut short would" : "";
    this.report.badRows.push({
      row: this.#rowsBefore + row + 1,
      ...(byte !== undefined && { byte }),
      problem: problem + remark,
    });
  }

  #count(reason: ReadSkip, rows: number): void {
    if (rows > 0) this.report.skipped[reason] = (this.report.skipped[reason] ?? 0) + rows;
  }
}

function labelColumn({ label: index, names, values }: Table): TypedColumn[] {
  return index === undefined ? [] : [{ index, name: names[index], type: "text", format: values, optional: true }];
}

/** Lists the rows of which the filter is true, with no branch to mispredict. */
function listTrue(truths: Uint8Array, length: number, rows: Int32Array): number {
  let count = 0;
  for (let row = 0; row < length; row++) {
    rows[count] = row;
    count += truths[row] >> 1;
  }
  return count;
}

function markNotFinite(values: Float64Array, marks: Uint8Array, length: number): void {
  for (let row = 0; row < length; row++) if (!Number.isFinite(values[row])) marks[row] = 1;
}

function markMalformed(values: Float64Array, marks: Uint8Array, length: number): void {
  for (let row = 0; row < length; row++) if (values[row] === MALFORMED) marks[row] = 1;
}

function gather(values: Float64Array, rows: Int32Array, count: number): void {
  for (let event = 0; event < count; event++) values[event] = values[rows[event]];
}

function wordsAsNaN(ids: Float64Array, count: number): void {
  for (let event = 0; event < count; event++) if (!Number.isFinite(ids[event])) ids[event] = Number.NaN;
}
