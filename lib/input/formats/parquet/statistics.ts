/** What a footer says of a column's values in one row group. */
import type { TypedColumn, ValueRange } from "../../columns.ts";
import { DAY } from "../../values/calendar.ts";
import { asStored } from "./convert.ts";
import type { Footer, RowGroup } from "./footer.ts";
import type { Leaf } from "./schema.ts";
import { binaryAt } from "./thrift.ts";
import { decodeValues } from "./values.ts";

/** Field ids in parquet.thrift. The older `max` and `min` are left alone: writers disagreed on their order. */
const IDS = { nulls: 3, most: 5, least: 6 };

const UNKNOWN: ValueRange = { mayHaveNulls: true, mayHaveValues: true };

export function rangeOf({ fields, bytes }: Footer, { chunks, rows }: RowGroup, column: TypedColumn): ValueRange {
  const { shape, leaves } = fields[column.index];
  const statistics = shape === "single" ? (chunks[leaves[0].index].statistics as number[] | undefined) : undefined;
  if (!statistics) return UNKNOWN;
  const [leaf] = leaves;
  const nulls = statistics[IDS.nulls];
  if (nulls === rows) return { mayHaveNulls: true, mayHaveValues: false };
  const ends = [IDS.least, IDS.most].flatMap((id) =>
    statistics[id] === undefined ? [] : [binaryAt(bytes, statistics[id])],
  );
  const known = { mayHaveNulls: nulls !== 0, mayHaveValues: true };
  if (column.type === "text") {
    return leaf.meaning.is === "text" && ends.length === 2 ? { ...known, textBounds: [ends[0], ends[1]] } : known;
  }
  const [least, most] = ends.map((end) => boundOf(end, leaf, column));
  if (!Number.isFinite(least + most)) return UNKNOWN;
  // Clocks go back, so the earliest instant need not be the earliest on them.
  const slack = column.type === "time" && column.format.timezone !== "UTC" ? DAY : 0;
  // A NaN is neither counted nor bounded, and is read as missing.
  return { ...known, bounds: [least - slack, most + slack], ...(leaf.meaning.is === "float" && UNKNOWN) };
}

/** NaN where the order of the stored values need not be that of the values read. */
function boundOf(stored: Uint8Array, leaf: Leaf, { type, format }: TypedColumn): number {
  const { type: physical = "BYTE_ARRAY", type_length: fixed } = leaf.element;
  const widths: Record<string, number | undefined> = {
    INT32: 4,
    FLOAT: 4,
    INT64: 8,
    DOUBLE: 8,
    FIXED_LEN_BYTE_ARRAY: fixed,
  };
  const convert = (type === "number" || type === "time") && asStored(leaf, type, format);
  if (!convert || stored.length !== widths[physical]) return Number.NaN;
  const out = new Float64Array(1);
  convert(decodeValues(stored, "PLAIN", 1, leaf), 0, 1, out);
  return out[0];
}
