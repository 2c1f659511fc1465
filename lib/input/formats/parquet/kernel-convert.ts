/** The conversions that the page kernel has: those of plain numbers and times, which are nearly all that is read. */
import type { ValueFormat } from "../../table.ts";
import { YEAR_1, YEAR_10000 } from "../../values/calendar.ts";
import type { ValueType } from "../../values/typed.ts";
import { FINITE, type PageKernel } from "./kernel.ts";
import { EXACT_SCALE } from "./numbers.ts";
import type { Leaf } from "./schema.ts";

/**
 * Writes doubles for `count` plain values, by their addresses. It returns false unless all are finite and what
 * `conversionOf` would give, which must then be asked.
 */
export type KernelConvert = (kernel: PageKernel, from: number, count: number, to: number) => boolean;

export function kernelConversionOf(leaf: Leaf, type: ValueType, { timezone }: ValueFormat): KernelConvert | undefined {
  const { meaning } = leaf;
  if (type === "number" || type === "id") return numbersOf(leaf);
  if (type !== "time" || meaning.is !== "timestamp" || (meaning.utc && timezone !== "UTC")) return undefined;
  const isInt96 = leaf.element.type === "INT96";
  if (!isInt96 && leaf.element.type !== "INT64") return undefined;
  return ({ passes }, from, count, to) => {
    if (isInt96) passes.fromInt96s(from, count, to);
    else passes.fromInt64s(from, count, to, meaning.ticks, true);
    return passes.areWithin(to, count, YEAR_1, YEAR_10000);
  };
}

function numbersOf({ meaning, element: { type } }: Leaf): KernelConvert | undefined {
  if (meaning.is === "float" && (type === "DOUBLE" || type === "FLOAT")) {
    return ({ passes, bytes }, from, count, to) => {
      if (type === "FLOAT") passes.fromFloats(from, count, to);
      else bytes.copyWithin(to, from, from + 8 * count);
      return passes.areWithin(to, count, ...FINITE);
    };
  }
  if (meaning.is !== "decimal" || meaning.scale > EXACT_SCALE || (type !== "INT32" && type !== "INT64"))
    return undefined;
  const divisor = Number(`1e${meaning.scale}`);
  return ({ passes }, from, count, to) => {
    if (type === "INT32") passes.fromInt32s(from, count, to, divisor);
    else if (!passes.fromInt64s(from, count, to, divisor, false)) return false;
    return meaning.signed || passes.areWithin(to, count, 0, Number.POSITIVE_INFINITY);
  };
}
