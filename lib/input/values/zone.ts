import { DAY, HOUR, MINUTE, SECOND } from "./calendar.ts";

/** From milliseconds since the epoch to what clocks in some zone show, counted from 1970-01-01 00:00. */
export type WallClock = (utc: number) => number;

/** A zone's offset through one day of UTC: `before` until the instant `change`, and `after` from then on. */
interface DayOffsets {
  before: number;
  change: number;
  after: number;
}

/** Over 170 years of days, after which a zone's cache starts afresh. */
const CACHED_DAYS = 2 ** 16;

const clocks = new Map<string, WallClock>([["UTC", (utc) => utc]]);

/** The clock of an IANA zone. It asks `Intl`, which is slow to load and to call, about each day once. */
export function toWallClock(timezone: string): WallClock {
  let clock = clocks.get(timezone);
  if (!clock) {
    clock = cachedByDay(offsetsOf(timezone));
    clocks.set(timezone, clock);
  }
  return clock;
}

/** The instant at which a zone's clocks show a time: the first, if they show it twice. Undefined for no known zone. */
export function instantIn(zone: string, time: number): number | undefined {
  let clock: WallClock;
  try {
    clock = toWallClock(zone.toLowerCase());
  } catch {
    return undefined;
  }
  const [before, after] = [time - DAY, time + DAY].map((near) => time - (clock(near) - near));
  return clock(before) !== time && clock(after) === time ? after : before;
}

function offsetsOf(timeZone: string): (utc: number) => number {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  return (utc) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(format.format(utc)) ?? [];
    const offset = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
    return sign === "+" ? offset : -offset;
  };
}

function cachedByDay(offsetAt: (utc: number) => number): WallClock {
  const days = new Map<number, DayOffsets>();
  return (utc) => {
    const day = Math.floor(utc / DAY);
    let offsets = days.get(day);
    if (!offsets) {
      if (days.size >= CACHED_DAYS) days.clear();
      offsets = offsetsOfDay(day * DAY, offsetAt);
      days.set(day, offsets);
    }
    return utc + (utc < offsets.change ? offsets.before : offsets.after);
  };
}

/** No zone changes its clocks twice in a day, so bisection finds the instant. */
function offsetsOfDay(start: number, offsetAt: (utc: number) => number): DayOffsets {
  let [low, high] = [start, start + DAY];
  const [before, after] = [offsetAt(low), offsetAt(high)];
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offsetAt(middle) === before) low = middle;
    else high = middle;
  }
  return { before, change: high, after };
}
