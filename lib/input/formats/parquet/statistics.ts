/** What a file says of a column's values in one row group, or in one page. */
import type { OneStep, TypedColumn, ValueRange } from "../../columns.ts";
import { DAY } from "../../values/calendar.ts";
import { asStored } from "./convert.ts";
import type { Chunk, Footer, RowGroup } from "./footer.ts";
import { kernelConversionOf } from "./kernel-convert.ts";
import type { StandIn } from "./kernel-reader.ts";
import type { Leaf } from "./schema.ts";
import { binaryAt, type Struct } from "./thrift.ts";
import { plainValues, widthOf } from "./values.ts";

/** Field ids in parquet.thrift. The older `max` and `min` are left alone: writers disagreed on their order. */
const IDS = { nulls: 3, most: 5, least: 6 };

/** In bytes, of a decimal with 76 digits. */
const WIDEST_BOUND = 32;

const UNKNOWN: ValueRange = { mayHaveNulls: true, mayHaveValues: true };

export function rangeOf({ fields, bytes }: Footer, { chunk, rows }: RowGroup, column: TypedColumn): ValueRange {
  const { shape, leaves } = fields[column.index];
  const statistics = shape === "single" ? (chunk(leaves[0].index).statistics as number[] | undefined) : undefined;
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
  const [least, most] = ends.map(boundReader(leaf, column));
  if (!Number.isFinite(least + most)) return UNKNOWN;
  // Clocks go back, so the earliest instant need not be the earliest on them.
  const slack = column.type === "time" && column.format.timezone !== "UTC" ? DAY : 0;
  // A NaN is neither counted nor bounded, and is read as missing.
  return { ...known, bounds: [least - slack, most + slack], ...(leaf.meaning.is === "float" && UNKNOWN) };
}

/** Gives the earliest time of a page that has no nulls, if its times or its whole chunk's lie in one step. */
export function standInTimes(footer: Footer, leaf: Leaf, column: TypedColumn, isOneStep: OneStep): StandIn | undefined {
  // On the clocks of a zone, times need not lie between the earliest instant's and the latest's.
  if (!kernelConversionOf(leaf, "time", column.format)) return undefined;
  const boundOf = boundReader(leaf, column);
  function earliest(statistics: Struct | undefined, bytes: Uint8Array): number | undefined {
    if (!statistics || (leaf.fullLevel > 0 && statistics[IDS.nulls] !== 0)) return undefined;
    const { [IDS.least]: first, [IDS.most]: last } = statistics as number[];
    const least = boundOf(binaryAt(bytes, first ?? 0));
    const most = boundOf(binaryAt(bytes, last ?? 0));
    return least <= most && Number.isFinite(most) && isOneStep(least, most) ? least : undefined;
  }
  let whole: { chunk?: Chunk; time?: number } = {};
  return ({ chunk, header, headerBytes }) => {
    if (chunk !== whole.chunk || whole.time === undefined)
      whole = { chunk, time: earliest(chunk.statistics, footer.bytes) };
    return whole.time ?? earliest(header.statistics, headerBytes());
  };
}

/** It gives NaN where the order of the stored values need not be that of the values read. */
function boundReader(leaf: Leaf, { type, format }: TypedColumn): (stored: Uint8Array) => number {
  const width = widthOf(leaf);
  const isOrdered = leaf.element.type !== "INT96" && width > 0 && width <= WIDEST_BOUND;
  const convert = isOrdered && (type === "number" || type === "time") && asStored(leaf, type, format);
  if (!convert) return () => Number.NaN;
  const [values, out] = [plainValues(new Uint8Array(width), 1, leaf), new Float64Array(1)];
  return (stored) => {
    if (stored.length !== width) return Number.NaN;
    values.bytes.set(stored);
    convert(values, 0, 1, out);
    return out[0];
  };
}
