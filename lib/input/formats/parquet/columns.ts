/** Fills a batch with the typed columns of the rows that the fields' readers last took. */
import { type ColumnBatch, type ColumnConsumer, type Dictionary, MALFORMED, type TypedColumn } from "../../columns.ts";
import { conversionOf } from "./convert.ts";
import { BATCH_ROWS } from "./kernel-layout.ts";
import { KernelReader } from "./kernel-reader.ts";
import { LeafReader } from "./leaf-reader.ts";
import type { FieldReader } from "./readers.ts";

/** Fills the first `count` values. A column of text returns their dictionary, and any other whether they are known to be finite. */
type Fill = (out: Float64Array, count: number) => Dictionary | boolean;

export class BatchFiller {
  readonly batch: ColumnBatch;
  readonly #columns: TypedColumn[];
  #fields: FieldReader[] = [];
  #fills: Fill[] = [];
  #filled: ReturnType<Fill>[] = [];

  readonly #steps: ColumnConsumer["steps"];
  readonly #repeats = new Uint32Array(BATCH_ROWS);
  /** Fills the batch with distinct rows if it can, and returns how many they are, or 0. */
  #tally: (() => number) | undefined;

  constructor(columns: TypedColumn[], steps: ColumnConsumer["steps"]) {
    this.#steps = steps;
    this.#columns = columns;
    this.batch = {
      length: 0,
      capacity: BATCH_ROWS,
      values: columns.map(() => new Float64Array(BATCH_ROWS)),
      irregular: false,
      repeats: undefined,
      misfits: new Map(),
      dictionary: (column) => this.#filled[column] as Dictionary,
      text: (index, row) => this.#fields[index].text(row),
      record: (row) => this.#fields.map(({ text }) => text(row)),
    };
  }

  /** `fields` is by the table's columns, and has at least those asked for. */
  readFrom(fields: FieldReader[]): void {
    this.#fields = fields;
    this.#fills = this.#columns.map((column) => fillOf(fields[column.index], column));
    this.#tally = this.#tallyOf(fields);
  }

  /** For a run of rows that lie in one step, and have only an id besides. */
  #tallyOf(fields: FieldReader[]): (() => number) | undefined {
    const [id, time, more] = this.#columns;
    const steps = this.#steps;
    if (id?.type !== "id" || !time || time !== steps?.column || more) return undefined;
    const [ids, times] = [id, time].map(({ index }) => fields[index].leaves);
    const [idReader, timeReader] = [ids[0], times[0]];
    if (ids.length !== 1 || !(idReader instanceof KernelReader && timeReader instanceof KernelReader)) return undefined;
    const conversion = conversionOf(idReader.leaf, "id", id.format);
    const { values } = this.batch;
    return () => {
      const length =
        timeReader.standIn !== undefined && steps.takesRepeats()
          ? idReader.tally(conversion, values[0], this.#repeats)
          : 0;
      if (length > 0) values[1].fill(timeReader.standIn as number, 0, length);
      return length;
    };
  }

  fill(count: number): void {
    const { batch } = this;
    batch.length = this.#tally?.() ?? 0;
    batch.repeats = batch.length > 0 ? { each: this.#repeats, rows: count } : undefined;
    batch.irregular = false;
    if (batch.repeats) return;
    this.#filled = this.#fills.map((fill, column) => fill(batch.values[column], count));
    batch.length = count;
    batch.irregular = !batch.values.every(
      (values, column) => this.#filled[column] === true || allFinite(values, count),
    );
    for (const [column, { type }] of this.#columns.entries()) {
      if (batch.irregular && type === "number") markInfinities(batch.values[column], count);
    }
  }
}

function fillOf({ leaves, text }: FieldReader, { type, format }: TypedColumn): Fill {
  const [only] = leaves;
  if (type === "text")
    return leaves.length === 1 && only instanceof LeafReader ? (out) => only.codes(out) : printed(text);
  const axis = ["pointX", "pointY"].indexOf(type);
  const isPair = axis >= 0 && leaves.length === 2;
  // A list or a point is no number, whatever it holds.
  if (!isPair && leaves.length !== 1) return allMalformed;
  const reader = leaves[isPair ? axis : 0];
  const conversion = conversionOf(reader.leaf, isPair ? "number" : type, format);
  return (out) => reader.numbers(conversion, out);
}

function allMalformed(out: Float64Array): boolean {
  out.fill(MALFORMED);
  return false;
}

function printed(text: FieldReader["text"]): Fill {
  return (out, count) => {
    const texts: Dictionary = [null];
    for (let row = 0; row < count; row++) out[row] = texts.push(text(row) || null) - 1;
    return texts;
  };
}

function allFinite(values: Float64Array, count: number): boolean {
  for (let i = 0; i < count; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function markInfinities(values: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) if (values[i] === Number.NEGATIVE_INFINITY) values[i] = MALFORMED;
}
