import { DAY, HOUR, MINUTE, SECOND } from "./calendar.ts";

/** A time of day as it was written. */
export interface Clock {
  /** Whole milliseconds since midnight. */
  elapsed: number;
  /** How many milliseconds it is ahead of UTC, if it says. */
  offset?: number;
}

/** The names of RFC 2822, and Central Europe's, as hours ahead of UTC. */
const ZONE_NAMES = new Map(
  Object.entries({ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, CET: 1, CEST: 2 }),
);

const FRACTION = String.raw`(?:[.,](?<fraction>\d+))?`;
const HALF = String.raw`(?:\s*(?<half>[ap])\.?m\.?)`;
const OFFSET = String.raw`(?<sign>[-+\u2212])(?<hoursAhead>\d\d?)(?::?(?<minutesAhead>[0-5]\d))?`;
const REMARK = String.raw`(?<remark>\s*[([][^()[\]]+[)\]])`;
const ZONE = String.raw`(?:\s*(?<utc>z|utc?|gmt))?(?:\s*${OFFSET})?(?:\s*(?<name>[a-z]{3,4})|${REMARK})?`;

const FORMS = [
  String.raw`(?<hour>\d\d?):(?<minute>\d\d?)(?::(?<second>\d\d?)${FRACTION})?${HALF}?`,
  String.raw`(?<hour>\d\d?)\.(?<minute>\d\d)\.(?<second>\d\d)${FRACTION}${HALF}?`,
  String.raw`(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?`,
  String.raw`(?<hour>\d\d?)${HALF}`,
].map((form) => new RegExp(`^${form}${ZONE}$`, "i"));

type Parts = Partial<Record<string, string>>;

/** Reads `8:30`, `08:30:00.25`, `8:30 PM`, `8 pm`, `08.30.00` or `083000`, and any zone after it. */
export function readClock(text: string): Clock | undefined {
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (!parts) continue;
    const elapsed = elapsedOf(parts);
    const offset = offsetOf(parts);
    return Number.isNaN(elapsed) || Number.isNaN(offset) ? undefined : { elapsed, offset };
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

/** NaN for a zone that is not known. Beside an offset, a zone's name is only a remark. */
function offsetOf({ utc, sign, hoursAhead, minutesAhead, name, remark }: Parts): number | undefined {
  if (sign) {
    const offset = Number(hoursAhead) * HOUR + Number(minutesAhead ?? 0) * MINUTE;
    if (offset > 18 * HOUR) return Number.NaN;
    return sign === "+" ? offset : -offset;
  }
  if (name) return (ZONE_NAMES.get(name.toUpperCase()) ?? Number.NaN) * HOUR;
  if (utc) return 0;
  return remark ? Number.NaN : undefined;
}
