/** How a column of any type gives the number that is wanted of it: the one its text would give in a CSV. */
import { MALFORMED, MISSING } from "../../columns.ts";
import type { ValueFormat } from "../../table.ts";
import { DAY, HOUR, isInCalendar, MINUTE, SECOND } from "../../values/calendar.ts";
import { fromDayFraction, fromDayNumber } from "../../values/day-numbers.ts";
import { isoTime } from "../../values/iso-time.ts";
import { dayOf, EPOCH_PLACES } from "../../values/time.ts";
import { parseValue, type ValueType } from "../../values/typed.ts";
import { toWallClock } from "../../values/zone.ts";
import { type KernelConvert, kernelConversionOf } from "./kernel-convert.ts";
import { decimals, floats, milliseconds } from "./numbers.ts";
import { printValue } from "./print.ts";
import type { Leaf } from "./schema.ts";
import { type Convert, endOf, type PageValues, startOf } from "./values.ts";
import { pointCoordinate } from "./wkb.ts";

export interface Conversion {
  general: Convert;
  inKernel?: KernelConvert;
  /** Whether the stored values are the doubles that are wanted. */
  isCopy: boolean;
}

/** For every type but text. */
export function conversionOf(leaf: Leaf, type: ValueType, format: ValueFormat): Conversion {
  const parse: ConvertOne = (values, index) => parseValue(printValue(values, index, leaf), type, format);
  const general = asStored(leaf, type, format) ?? oneByOne(quickly(leaf, type, parse));
  return {
    general,
    inKernel: kernelConversionOf(leaf, type, format),
    isCopy: general === floats && leaf.element.type === "DOUBLE",
  };
}

/** For a value whose type says what it is. */
export function asStored(leaf: Leaf, type: ValueType, format: ValueFormat): Convert | undefined {
  const { meaning } = leaf;
  if (type === "number" || type === "id") return storedNumbers(leaf);
  if (type === "clock" && meaning.is === "clock") {
    return adjusted(milliseconds(meaning.ticks), (time) => (time >= 0 && time <= DAY ? time : MALFORMED));
  }
  const isWhole = meaning.is === "decimal" && meaning.scale === 0;
  // `8.30` is 8:30, and as a number it has lost its zero.
  const numbers =
    type === "clock" &&
    (isWhole || format.clockForm === "hours" || format.clockForm === "fraction") &&
    storedNumbers(leaf);
  if (numbers)
    return adjusted(numbers, (value) => usualClock(value, format) ?? parseValue(String(value), type, format));
  const stored = (type === "time" || type === "date") && storedTimes(leaf, format);
  if (!stored) return undefined;
  const timezone = stored.utc ? format.timezone : "UTC";
  if (type === "time") return onWallClock(stored.convert, timezone);
  return adjusted(stored.convert, (time) => dayOf(time, timezone) ?? MALFORMED);
}

/** The time of day that a number most often is. */
function usualClock(value: number, { clockForm }: ValueFormat): number | undefined {
  if (clockForm === "fraction") return fromDayFraction(value);
  if (!Number.isInteger(value) || value < 0 || clockForm === "hhmmss") return undefined;
  if (clockForm === "hours") return value < 24 ? value * HOUR : undefined;
  return value < 2400 && value % 100 < 60 ? Math.floor(value / 100) * HOUR + (value % 100) * MINUTE : undefined;
}

/** Reads the usual forms of points and of written times from their bytes, and leaves the rest to `parse`. */
function quickly({ meaning }: Leaf, type: ValueType, parse: ConvertOne): ConvertOne {
  if (type === "time" && meaning.is === "text") {
    return (values, i) => {
      const time = isoTime(values.bytes, startOf(values, i), endOf(values, i));
      return Number.isNaN(time) ? parse(values, i) : time;
    };
  }
  const axis = ["pointX", "pointY"].indexOf(type);
  if (axis < 0 || (meaning.is !== "wkb" && meaning.is !== "bytes")) return parse;
  return (values, i) => pointCoordinate(values.view, startOf(values, i), endOf(values, i), axis) ?? parse(values, i);
}

function storedNumbers(leaf: Leaf): Convert | undefined {
  const { meaning } = leaf;
  if (meaning.is === "float") return floats;
  return meaning.is === "decimal" ? decimals(leaf, meaning.scale, meaning.signed) : undefined;
}

/** Milliseconds from 1970, for the types that need not go through text. */
function storedTimes(leaf: Leaf, { epoch, dayNumbers }: ValueFormat): { convert: Convert; utc: boolean } | undefined {
  const { meaning, element } = leaf;
  if (meaning.is === "timestamp") return { convert: milliseconds(meaning.ticks), utc: meaning.utc };
  if (meaning.is === "date") return { convert: adjusted(decimals(leaf, 0, true), (days) => days * DAY), utc: false };
  const numbers = storedNumbers(leaf);
  if (dayNumbers && numbers)
    return { convert: adjusted(numbers, (days) => fromDayNumber(days) ?? MALFORMED), utc: false };
  if (!epoch || !numbers) return undefined;
  if (epoch === "seconds") return { convert: adjusted(numbers, fromSeconds), utc: true };
  if (epoch === "milliseconds") return { convert: adjusted(numbers, Math.floor), utc: true };
  const isInt64 = element.type === "INT64" && meaning.is === "decimal" && meaning.scale === 0;
  return isInt64 ? { convert: milliseconds(10 ** -EPOCH_PLACES[epoch]), utc: true } : undefined;
}

/** Rounds down as the digits would: 1.001 times 1000 is just under 1001 in doubles. */
function fromSeconds(seconds: number): number {
  const nearest = Math.round(seconds * SECOND);
  return nearest / SECOND <= seconds ? nearest : nearest - 1;
}

function onWallClock(convert: Convert, timezone: string): Convert {
  const clock = timezone === "UTC" ? undefined : toWallClock(timezone);
  return (values, first, count, out) => {
    convert(values, first, count, out);
    if (!clock && allInCalendar(out, count)) return;
    for (let i = 0; i < count; i++) {
      const time = out[i];
      if (!isInCalendar(time)) out[i] = Number.isNaN(time) ? MISSING : MALFORMED;
      else if (clock) out[i] = clock(time);
    }
  };
}

/** NaN does not count. */
function allInCalendar(times: Float64Array, count: number): boolean {
  let earliest = 0;
  let latest = 0;
  for (let i = 0; i < count; i++) {
    if (times[i] < earliest) earliest = times[i];
    if (times[i] > latest) latest = times[i];
  }
  return isInCalendar(earliest) && isInCalendar(latest);
}

function adjusted(convert: Convert, adjust: (value: number) => number): Convert {
  return (values, first, count, out) => {
    convert(values, first, count, out);
    for (let i = 0; i < count; i++) if (!Number.isNaN(out[i])) out[i] = adjust(out[i]);
  };
}

type ConvertOne = (values: PageValues, index: number) => number;

function oneByOne(convert: ConvertOne): Convert {
  return (values, first, count, out) => {
    for (let i = 0; i < count; i++) out[i] = convert(values, first + i);
  };
}
