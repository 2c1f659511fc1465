/** Stored numbers and times as doubles, without a BigInt or a Date for each. */

import { parseFloat16 } from "hyparquet/src/convert.js";
import { upperHalf } from "../../../stats/exact-sum.ts";
import { DAY } from "../../values/calendar.ts";

import type { Leaf } from "./schema.ts";
import { type Convert, endOf, type PageValues, startOf } from "./values.ts";

const WORD = 2 ** 32;
/** The Julian day number of 1970-01-01. */
const JULIAN_1970 = 2_440_588;
/** A double holds the powers of ten up to this one exactly. */
export const EXACT_SCALE = 22;

/** A narrower float is widened as it is, as SQL engines do. */
export function floats({ bytes, view, width }: PageValues, first: number, count: number, out: Float64Array): void {
  if (width === 8) new Uint8Array(out.buffer, out.byteOffset).set(bytes.subarray(8 * first, 8 * (first + count)));
  else if (width === 4) for (let i = 0; i < count; i++) out[i] = view.getFloat32(4 * (first + i), true);
  else for (let i = 0; i < count; i++) out[i] = parseFloat16(bytes.subarray(2 * (first + i))) as number;
}

/** Whole milliseconds, rounded down, from integers of which `ticks` make one. */
export function milliseconds(ticks: number): Convert {
  return ({ view, width }, first, count, out) => {
    if (width === 4) for (let i = 0; i < count; i++) out[i] = Math.floor(view.getInt32(4 * (first + i), true) / ticks);
    else if (width === 8) for (let i = 0; i < count; i++) out[i] = divideInt64(view, 8 * (first + i), ticks);
    else for (let i = 0; i < count; i++) out[i] = fromInt96(view, 12 * (first + i));
  };
}

/** Long division by words where a double cannot hold the number, as with nanoseconds. Exact for a divisor up to a million. */
function divideInt64(view: DataView, at: number, divisor: number): number {
  const high = view.getInt32(at + 4, true);
  const low = view.getUint32(at, true);
  if (Math.abs(high) < 2 ** 20) return Math.floor((high * WORD + low) / divisor);
  const quotient = Math.floor(high / divisor);
  return quotient * WORD + Math.floor(((high - quotient * divisor) * WORD + low) / divisor);
}

/** Nanoseconds into the day, and then the Julian day. */
function fromInt96(view: DataView, at: number): number {
  return (view.getInt32(at + 8, true) - JULIAN_1970) * DAY + divideInt64(view, at, 1e6);
}

/** Integers with `scale` decimal places, each as the double nearest to it: the one that its text would give. */
export function decimals(leaf: Leaf, scale: number, signed: boolean): Convert {
  const divisor = Number(`1e${scale}`);
  const quickly = scale > EXACT_SCALE ? () => Number.NaN : quickDecimal(leaf, divisor, signed);
  return (values, first, count, out) => {
    for (let i = 0; i < count; i++) {
      const value = quickly(values, first + i);
      out[i] = Number.isNaN(value) ? Number(`${integerAt(values, first + i, leaf, signed)}e-${scale}`) : value;
    }
  };
}

/** NaN where doubles cannot settle the last bit. */
function quickDecimal(
  { element }: Leaf,
  divisor: number,
  signed: boolean,
): (values: PageValues, index: number) => number {
  const topWord = (view: DataView, at: number) => (signed ? view.getInt32(at, true) : view.getUint32(at, true));
  if (element.type === "INT32") return ({ view }, index) => topWord(view, 4 * index) / divisor;
  if (element.type === "INT64") {
    return ({ view }, index) =>
      divideSum(topWord(view, 8 * index + 4) * WORD, view.getUint32(8 * index, true), divisor);
  }
  return (values, index) => divideBytes(values.view, startOf(values, index), endOf(values, index), divisor);
}

/** A big-endian integer, taken as its last six bytes and those before them, each of which a double may hold. */
function divideBytes(view: DataView, start: number, end: number, divisor: number): number {
  if (start === end) return 0;
  const split = Math.max(start + 1, end - 6);
  let high = view.getInt8(start);
  let low = 0;
  let unit = 1;
  for (let at = start + 1; at < split; at++) high = high * 256 + view.getUint8(at);
  for (let at = split; at < end; at++, unit *= 256) low = low * 256 + view.getUint8(at);
  return Math.abs(high) < 2 ** 52 ? divideSum(high * unit, low, divisor) : Number.NaN;
}

/** (high + low) / divisor, correctly rounded, or NaN if it is too near a tie to say. `low` lies below `high`'s bits. */
function divideSum(high: number, low: number, divisor: number): number {
  const total = high + low;
  const lost = low - (total - high);
  const quotient = total / divisor;
  if (lost === 0) return quotient;
  const product = quotient * divisor;
  const correction = (total - product - productError(quotient, divisor, product) + lost) / divisor;
  const least = quotient + correction * (1 - 2 ** -40);
  return least === quotient + correction * (1 + 2 ** -40) ? least : Number.NaN;
}

/** What rounding took from a × b (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** A stored integer of any width, exactly. */
export function integerAt(values: PageValues, index: number, { element }: Leaf, signed: boolean): bigint | number {
  const { view, bytes } = values;
  const start = startOf(values, index);
  if (element.type === "INT32") return signed ? view.getInt32(start, true) : view.getUint32(start, true);
  if (element.type === "INT64") return signed ? view.getBigInt64(start, true) : view.getBigUint64(start, true);
  const end = endOf(values, index);
  return BigInt.asIntN(8 * (end - start), BigInt(`0x0${bytes.toString("hex", start, end)}`));
}
