/** How a column of any type gives the number that an analysis wants of it: the one its text would give in a CSV. */
import type { ValueFormat } from "../../table.ts";
import { DAY, isInCalendar, SECOND } from "../../values/calendar.ts";
import { isMissing } from "../../values/missing.ts";
import { parseNumber } from "../../values/number.ts";
import { isEmptyPoint, parsePoint } from "../../values/point.ts";
import { atClock, dayOf, EPOCH_PLACES, parseDateAndClock, parseTime } from "../../values/time.ts";
import { toWallClock } from "../../values/zone.ts";
import { isoTime } from "./iso-time.ts";

import { decimals, floats, milliseconds } from "./numbers.ts";
import { printValue } from "./print.ts";
import type { Leaf } from "./schema.ts";
import { type Convert, endOf, type PageValues, startOf } from "./values.ts";
import { pointCoordinate } from "./wkb.ts";

/** What a conversion gives in place of a number. A stored NaN or infinity means the same. */
export const MISSING = Number.NaN;
export const MALFORMED = Number.POSITIVE_INFINITY;
/** The value is sound, but only its text can tell it: a zone id that is a word, or a time of day with an offset. */
export const SEE_TEXT = Number.NEGATIVE_INFINITY;

export function toNumber(leaf: Leaf, { decimalComma }: ValueFormat): Convert {
  return storedNumbers(leaf) ?? throughText(leaf, (text) => parseNumber(text, decimalComma));
}

export function toZone(leaf: Leaf, { decimalComma }: ValueFormat): Convert {
  const parse = (text: string) => parseNumber(text, decimalComma) ?? (isMissing(text) ? MISSING : SEE_TEXT);
  return storedNumbers(leaf) ?? throughText(leaf, parse);
}

/** One coordinate of a point that is in one leaf: 0 for longitude, 1 for latitude. */
export function toCoordinate(leaf: Leaf, format: ValueFormat, axis: number): Convert {
  const parse = parserOf(
    leaf,
    (text) => parsePoint(text, format)?.[axis] ?? (isEmptyPoint(text) ? MISSING : undefined),
  );
  if (leaf.meaning.is !== "wkb" && leaf.meaning.is !== "bytes") return oneByOne(parse);
  return oneByOne(
    (values, i) => pointCoordinate(values.view, startOf(values, i), endOf(values, i), axis) ?? parse(values, i),
  );
}

export function toTime(leaf: Leaf, format: ValueFormat): Convert {
  const stored = storedTimes(leaf, format);
  if (stored) return onWallClock(stored.convert, stored.utc ? format.timezone : "UTC");
  const parse = parserOf(leaf, (text) => parseTime(text, format));
  if (leaf.meaning.is !== "text") return oneByOne(parse);
  return oneByOne((values, i) => isoTime(values.bytes, startOf(values, i), endOf(values, i)) ?? parse(values, i));
}

/** The start of the day, where another column has the time of day. */
export function toDate(leaf: Leaf, format: ValueFormat): Convert {
  const stored = storedTimes(leaf, format);
  if (!stored) return throughText(leaf, (text) => parseDateAndClock(text, "00:00", format));
  const timezone = stored.utc ? format.timezone : "UTC";
  return adjusted(stored.convert, (time) => dayOf(time, timezone) ?? MALFORMED);
}

/** Milliseconds into the day. */
export function toClock(leaf: Leaf, format: ValueFormat): Convert {
  const { meaning } = leaf;
  if (meaning.is === "clock") {
    return adjusted(milliseconds(meaning.ticks), (time) => (time >= 0 && time <= DAY ? time : MALFORMED));
  }
  const strict = { ...format, optionalClock: false };
  return throughText(leaf, (text) => {
    const elapsed = atClock(0, text, strict);
    return elapsed !== undefined && /[^\d\s:.,apm]/i.test(text) ? SEE_TEXT : elapsed;
  });
}

function storedNumbers(leaf: Leaf): Convert | undefined {
  const { meaning } = leaf;
  if (meaning.is === "float") return floats;
  return meaning.is === "decimal" ? decimals(leaf, meaning.scale, meaning.signed) : undefined;
}

/** Milliseconds from 1970, for the types that need not go through text. */
function storedTimes(leaf: Leaf, { epoch }: ValueFormat): { convert: Convert; utc: boolean } | undefined {
  const { meaning, element } = leaf;
  if (meaning.is === "timestamp") return { convert: milliseconds(meaning.ticks), utc: meaning.utc };
  if (meaning.is === "date") return { convert: adjusted(decimals(leaf, 0, true), (days) => days * DAY), utc: false };
  const numbers = storedNumbers(leaf);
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

type Parse = (text: string) => number | undefined;
type ConvertOne = (values: PageValues, index: number) => number;

function throughText(leaf: Leaf, parse: Parse): Convert {
  return oneByOne(parserOf(leaf, parse));
}

function parserOf(leaf: Leaf, parse: Parse): ConvertOne {
  return (values, index) => {
    const text = printValue(values, index, leaf);
    return parse(text) ?? (isMissing(text) ? MISSING : MALFORMED);
  };
}

function oneByOne(convert: ConvertOne): Convert {
  return (values, first, count, out) => {
    for (let i = 0; i < count; i++) out[i] = convert(values, first + i);
  };
}
