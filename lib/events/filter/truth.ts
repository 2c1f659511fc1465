/** SQL's three truth values, as bits for which `&` is `and` and `|` is `or`. */
import type { ColumnBatch, TypedColumn, ValueRange } from "../../input/columns.ts";

export const FALSE = 0;
export const UNKNOWN = 1;
export const TRUE = 3;
export type Truth = typeof FALSE | typeof UNKNOWN | typeof TRUE;

export type Ranges = (column: number) => ValueRange;

/** A filter or a part of one, for one table. */
export interface Test {
  /** Writes each row's truth, into an array from `truthsFor`. */
  judge(rows: ColumnBatch, truths: Uint8Array): void;
  /** False only if it is that for no row whose values lie in the ranges. */
  mayBe(wanted: boolean, ranges: Ranges): boolean;
}

export interface RowFilter extends Pick<Test, "judge"> {
  /** What it reads, besides the roles. */
  columns: TypedColumn[];
  mayBeTrue(ranges: Ranges): boolean;
  /** Of what the user may not expect. */
  warnings: string[];
}

export function truthsFor(rows: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(4 * Math.ceil(rows / 4));
}

export function truthOf(holds: boolean | undefined): Truth {
  return holds === undefined ? UNKNOWN : holds ? TRUE : FALSE;
}

export function constant(truth: Truth): Test {
  return {
    judge: ({ length }, truths) => void truths.fill(truth, 0, length),
    mayBe: (wanted) => truth === truthOf(wanted),
  };
}

const NEGATED = Uint8Array.of(TRUE, UNKNOWN, UNKNOWN, FALSE);

export function not(part: Test): Test {
  return {
    judge(rows, truths) {
      part.judge(rows, truths);
      for (let row = 0, { length } = rows; row < length; row++) truths[row] = NEGATED[truths[row]];
    },
    mayBe: (wanted, ranges) => part.mayBe(!wanted, ranges),
  };
}

/** Arrays that no test is using. There are only as many as brackets are deep. */
const spares: Uint8Array[] = [];

export function joined(word: "and" | "or", [first, ...others]: Test[]): Test {
  if (others.length === 0) return first;
  const merge = word === "and" ? keepBoth : keepEither;
  return {
    judge(rows, truths) {
      first.judge(rows, truths);
      const last = spares.pop();
      const spare = last && last.length >= truths.length ? last : truthsFor(truths.length);
      for (const part of others) {
        part.judge(rows, spare);
        merge(wordsOf(truths, rows.length), wordsOf(spare, rows.length));
      }
      spares.push(spare);
    },
    mayBe: (wanted, ranges) =>
      [first, ...others][wanted === (word === "and") ? "every" : "some"]((part) => part.mayBe(wanted, ranges)),
  };
}

/** Four rows at a time. */
function wordsOf({ buffer }: Uint8Array, rows: number): Int32Array {
  return new Int32Array(buffer, 0, Math.ceil(rows / 4));
}

function keepBoth(truths: Int32Array, others: Int32Array): void {
  for (let word = 0; word < truths.length; word++) truths[word] &= others[word];
}

function keepEither(truths: Int32Array, others: Int32Array): void {
  for (let word = 0; word < truths.length; word++) truths[word] |= others[word];
}
