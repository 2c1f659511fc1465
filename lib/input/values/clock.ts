import type { ValueFormat } from "../table.ts";
import { meaningOf } from "./abbreviations.ts";
import { DAY, HOUR, MINUTE, SECOND } from "./calendar.ts";

export type ClockFormat = Pick<ValueFormat, "timezone" | "clockForm">;

/** A time of day as it was written. */
export interface Clock {
  /** Whole milliseconds since midnight. */
  elapsed: number;
  /** If it says: how many milliseconds it is ahead of UTC, or the name of its zone, which may not be a known one. */
  zone?: number | string;
}

/** No clocks are further from UTC. */
const OFFSETS = { behind: 12 * HOUR, ahead: 14 * HOUR };

const FRACTION = String.raw`(?:[.,](?<fraction>\d+))?`;
const HALF = String.raw`(?:\s*(?<half>[ap])\.?m\.?)`;
const OFFSET = String.raw`(?<sign>[-+\u2212])(?<hoursAhead>\d\d?)(?::?(?<minutesAhead>[0-5]\d))?`;
const REMARK = String.raw`\s*[([](?<remark>[^()[\]]+)[)\]]`;
const IANA = String.raw`[a-z]+(?:/[a-z][\w+-]*){1,2}`;
const NAME = String.raw`\s*(?<name>[a-z]{3,4}|[ecmp]t)|\s+(?<iana>${IANA})`;
const ZONE = String.raw`(?:\s*(?<utc>z|utc?|gmt))?(?:\s*${OFFSET})?(?:${NAME}|${REMARK})?`;

const FORMS = [
  String.raw`(?<hour>\d\d?):(?<minute>\d\d?)(?::(?<second>\d\d?)${FRACTION})?${HALF}?`,
  String.raw`(?<hour>\d\d?)\.(?<minute>\d\d)\.(?<second>\d\d)${FRACTION}${HALF}?`,
  String.raw`(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?`,
  String.raw`(?<hour>\d\d?):?(?<minute>\d\d)\s*(?<half>[ap])m?`,
  String.raw`(?<hour>\d\d?)${HALF}`,
  String.raw`(?<hour>\d\d?) ?h ?(?<minute>\d\d)`,
].map((form) => new RegExp(`^${form}${ZONE}$`, "i"));

const UNTIL = String.raw`\s*(?:[-\u2013\u2014~\u301c\uff5e/]|to|bis|tot|[aà]s?)\s*`;
const TWELVE = String.raw`\s*[ap]\.?m\.?`;

/** Both ends are written alike, so `15:00:00-05:00` is none. */
const RANGES = [
  String.raw`\d\d?[:h]\d\d`,
  String.raw`\d\d?:\d\d:\d\d`,
  String.raw`\d{4}`,
  String.raw`\d\d?(?::\d\d)?(?=.*m)`,
].map((end) => new RegExp(`^(${end})(${TWELVE})?${UNTIL}(${end})(${TWELVE})?$`, "i"));

/** The usual form. Knowing it spares a small run the time to compile the other patterns. */
const PLAIN = /^(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d))?$/;

type Parts = Partial<Record<string, string>>;

/** Reads `8:30`, `08:30:00.25`, `8:30 PM`, `8 pm`, `08.30.00`, `8h30` or `083000`, and any zone after it. */
export function readClock(text: string, { timezone, clockForm }: ClockFormat): Clock | undefined {
  const range = clockForm === "ranges" ? readRange(text) : undefined;
  if (range) return { elapsed: range[0] };
  const parts = PLAIN.exec(text)?.groups ?? partsOf(text);
  if (!parts) return undefined;
  const elapsed = elapsedOf(parts);
  const zone = zoneOf(parts, timezone);
  return Number.isNaN(elapsed) || Number.isNaN(zone) ? undefined : { elapsed, zone };
}

const HOUR_RANGE = new RegExp(String.raw`^(\d\d?)h?${UNTIL}(\d\d?)h?$`, "i");

/** The two ends of `15:00-18:00`, `1500-1559`, `15-18` or `3 to 6 PM`, in milliseconds since midnight. */
export function readRange(written: string): [start: number, end: number] | undefined {
  if (PLAIN.test(written)) return undefined;
  const text = withoutUnit(written).replace(HOUR_RANGE, "$1:00-$2:00");
  const match = RANGES.find((form) => form.test(text))?.exec(text);
  if (!match) return undefined;
  const [, from, fromHalf, to, toHalf = ""] = match;
  const [start, end] = [from + (fromHalf ?? toHalf), to + toHalf].map((each) => elapsedOf(partsOf(each) ?? {}));
  if (Number.isNaN(start + end)) return undefined;
  // `11-1 PM` begins in the morning, and `11-1 AM` in the evening.
  return [!fromHalf && toHalf && start > end ? (start + DAY / 2) % DAY : start, end];
}

/** Without the word in `18:30 hrs` or `18:30 Uhr`. */
export function withoutUnit(text: string): string {
  return text.replace(/(?<=\d[:.]?\d\d|[-\u2013]\d\d?)\s*(?:h|hs|hrs?\.?|hours|horas|uhr|uur)$/i, "");
}

function partsOf(text: string): Parts | undefined {
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (parts) return parts;
  }
  return undefined;
}

/** NaN for a time that no clock shows. 24:00 is the day's end. */
function elapsedOf(parts: Parts): number {
  const [minute, second] = [Number(parts.minute ?? 0), Number(parts.second ?? 0)];
  let hour = Number(parts.hour);
  if (parts.half) {
    if (hour > 12) return Number.NaN;
    hour = (hour % 12) + (parts.half.toLowerCase() === "p" ? 12 : 0);
  }
  if (minute > 59 || second > (minute === 59 ? 60 : 59)) return Number.NaN;
  const milliseconds = Number((parts.fraction ?? "").slice(0, 3).padEnd(3, "0"));
  // A leap second stays in its minute.
  const elapsed = hour * HOUR + minute * MINUTE + Math.min(second * SECOND + milliseconds, MINUTE - 1);
  return elapsed <= DAY ? elapsed : Number.NaN;
}

/** NaN for what is no zone. Beside an offset, a zone's name is only a remark. */
function zoneOf({ utc, sign, hoursAhead, minutesAhead, name, iana, remark }: Parts, timezone: string): Clock["zone"] {
  if (sign) {
    const offset = Number(hoursAhead) * HOUR + Number(minutesAhead ?? 0) * MINUTE;
    if (offset > (sign === "+" ? OFFSETS.ahead : OFFSETS.behind)) return Number.NaN;
    return sign === "+" ? offset : -offset;
  }
  if (utc && !name) return 0;
  const named = name ?? iana ?? remark;
  if (named === undefined || named.includes("/")) return named;
  const meaning = /^(?:utc|gmt)$/i.test(named) ? 0 : meaningOf(named.toUpperCase(), timezone);
  return typeof meaning === "string" ? meaning : (meaning ?? Number.NaN) * HOUR;
}
