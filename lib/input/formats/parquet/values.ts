/** A page's values in one layout, whatever their encoding was. */

import { readDataPage } from "hyparquet/src/datapage.js";
import type { ColumnDecoder, DataPageHeader, DecodedArray, Encoding } from "hyparquet/src/types.js";
import { bytesOf, viewOf } from "../../../util/bytes.ts";
import { decodeAsStored } from "./deltas.ts";
import type { Leaf } from "./schema.ts";

/** Values without nulls, laid out as Parquet's PLAIN encoding has them, but with a byte for each boolean. */
export interface PageValues {
  length: number;
  bytes: Buffer;
  view: DataView;
  /** Bytes in each value, unless there are `ends`. */
  width: number;
  /** Where each value of a byte array ends. */
  ends?: Uint32Array;
}

const WIDTHS = { BOOLEAN: 1, INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12, BYTE_ARRAY: 0 };
/** What precedes each value of a byte array. */
const LENGTH_BYTES = 4;

export function startOf({ ends, width }: PageValues, index: number): number {
  if (!ends) return index * width;
  return index === 0 ? LENGTH_BYTES : ends[index - 1] + LENGTH_BYTES;
}

export function endOf({ ends, width }: PageValues, index: number): number {
  return ends ? ends[index] : (index + 1) * width;
}

/** 0 for a byte array. */
export function widthOf({ element: { type = "BYTE_ARRAY", type_length: fixed = 0 } }: Leaf): number {
  return type === "FIXED_LEN_BYTE_ARRAY" ? fixed : WIDTHS[type];
}

/** Plain values are used where they lie. hyparquet decodes the rarer encodings: deltas, split bytes, booleans. */
export function decodeValues(encoded: Uint8Array, encoding: Encoding, length: number, leaf: Leaf): PageValues {
  const { type = "BYTE_ARRAY" } = leaf.element;
  const isPlain = length === 0 || (encoding === "PLAIN" && type !== "BOOLEAN");
  const plain = isPlain ? encoded : layOut(decodeRare(encoded, encoding, length, leaf), type === "BYTE_ARRAY");
  return plainValues(plain, length, leaf);
}

export function plainValues(plain: Uint8Array, length: number, leaf: Leaf): PageValues {
  const { type = "BYTE_ARRAY" } = leaf.element;
  const width = widthOf(leaf);
  if (length * (width || LENGTH_BYTES) > plain.length) throw new Error("a page has fewer values than it should");
  const view = viewOf(plain);
  const bytes = Buffer.from(plain.buffer, plain.byteOffset, plain.length);
  return { length, bytes, view, width, ends: type === "BYTE_ARRAY" ? findEnds(view, length) : undefined };
}

function findEnds(view: DataView, length: number): Uint32Array {
  const ends = new Uint32Array(length);
  let end = 0;
  for (let i = 0; i < length; i++) {
    end += LENGTH_BYTES + view.getUint32(end, true);
    ends[i] = end;
  }
  if (end > view.byteLength) throw new Error("a value runs past the end of its page");
  return ends;
}

function decodeRare(encoded: Uint8Array, encoding: Encoding, length: number, leaf: Leaf): DecodedArray {
  const header = { num_values: length, encoding } as DataPageHeader;
  // With only the root for a path, it expects no levels before the values.
  const decoder = { element: leaf.element, schemaPath: leaf.path.slice(0, 1) };
  return decodeAsStored(leaf, encoding, (type) => readDataPage(encoded, header, { ...decoder, type } as ColumnDecoder))
    .dataPage;
}

function layOut(decoded: DecodedArray, withLengths: boolean): Uint8Array {
  if (!Array.isArray(decoded)) return bytesOf(decoded);
  if (typeof decoded[0] === "boolean") return Uint8Array.from(decoded);
  const gap = withLengths ? LENGTH_BYTES : 0;
  const plain = Buffer.allocUnsafe(decoded.reduce((total, value) => total + gap + value.length, 0));
  let at = 0;
  for (const value of decoded as Uint8Array[]) {
    if (withLengths) plain.writeUInt32LE(value.length, at);
    plain.set(value, at + gap);
    at += gap + value.length;
  }
  return plain;
}

/** Writes `count` values, from the one at `first` on, to the start of `out`. */
export type Convert = (values: PageValues, first: number, count: number, out: Float64Array) => void;
