/** A field's text as the value of a typed column. This defines the types: every faster way must agree with it. */
import { type ColumnType, MALFORMED, MISSING, SEE_TEXT } from "../columns.ts";
import type { ValueFormat } from "../table.ts";
import { parseFormatted } from "./formatted.ts";
import { isMissing } from "./missing.ts";
import { parseNumber } from "./number.ts";
import { isEmptyPoint, parsePoint } from "./point.ts";
import { clockValue, isUnknownClock, parseDateAndClock, parseTime } from "./time.ts";

export type ValueType = Exclude<ColumnType, "text">;

type Parse = (text: string, format: ValueFormat) => number | undefined;

function coordinate(axis: 0 | 1): Parse {
  return (text, format) => parsePoint(text, format)?.[axis] ?? (isEmptyPoint(text) ? MISSING : undefined);
}

const PARSERS: Record<ValueType, Parse> = {
  number: (text, { decimalComma, formatted }) =>
    parseNumber(text, decimalComma) ?? (formatted ? parseFormatted(text, decimalComma) : undefined),
  id: (text, { decimalComma }) => parseNumber(text, decimalComma) ?? (isMissing(text) ? MISSING : SEE_TEXT),
  pointX: coordinate(0),
  pointY: coordinate(1),
  time: parseTime,
  date: (text, format) => parseDateAndClock(text, "00:00", format),
  clock: (text, format) => clockValue(text, format) ?? (isUnknownClock(text) ? MISSING : undefined),
};

export function parseValue(text: string, type: ValueType, format: ValueFormat): number {
  return PARSERS[type](text, format) ?? (isMissing(text) ? MISSING : MALFORMED);
}
