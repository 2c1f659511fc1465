/** Reads a column of times, as milliseconds from 1970 on the wall clock. */

import {
  BARE_YEARS,
  CLOCK_FRACTION,
  CLOCK_HHMMSS,
  CLOCK_HOURS,
  CLOCK_RANGES,
  DAY_NUMBERS,
  DECIMAL_COMMA,
  IN_UTC,
  OTHER_DIGITS,
  SLOT,
} from "../layout";
import { CAPITAL_T, COMMA, DOT, digitAt, SPACE } from "./ascii";
import { NO_CLOCK, NO_ZONE, offset, takeBareClock, takeClock, takeThousandths } from "./clocks";
import { at, isDone, open, take, takeDigit } from "./cursor";
import { NO_DATE, takeDate } from "./dates";
import { fromDayFraction, fromDayNumber } from "./day-numbers";
import { flagUnread, isDoubtful } from "./flags";
import { wallClock } from "./host";
import { anyNumber } from "./numbers";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";

const DAY: f64 = 86_400_000;
const YEAR_1: f64 = -719_162 * DAY;
const YEAR_10000: f64 = 2_932_897 * DAY;

let dateOrder = 0;
let inUtc = true;
let ticksPerSecond: u64 = 0;
let forms = 0;

/** `ticks` is how many units of a time that is a bare number make a second, or 0 if there are no such times. */
export function setTimeFormat(order: i32, isUtc: bool, ticks: u32, formBits: i32): void {
  dateOrder = order;
  inUtc = isUtc;
  ticksPerSecond = ticks;
  forms = formBits;
}

function has(form: i32): bool {
  return (forms & form) !== 0;
}

/** Reads what `readIsoTimes` left, or flags its row. With `datesOnly` it reads every row, as the start of its day. */
export function readOtherTimes(spans: i32, values: i32, datesOnly: bool): void {
  for (let slot = 0; slot < slotsEnd; slot += SLOT) {
    if (!(datesOnly || Number.isNaN(load<f64>(values + slot))) || isDoubtful(slot)) continue;
    const start = startOf(spans + slot);
    const end = endOf(spans + slot);
    let time = ticksPerSecond > 0 ? epochTime(start, end, datesOnly) : f64.NaN;
    if (Number.isNaN(time) && has(DAY_NUMBERS)) {
      time = fromDayNumber(anyNumber(start, end, has(DECIMAL_COMMA)));
      if (datesOnly) time = floor(time / DAY) * DAY;
    }
    if (Number.isNaN(time)) time = writtenTime(start, end, datesOnly);
    store<f64>(values + slot, time);
    if (Number.isNaN(time)) flagUnread(spans, slot);
  }
}

/** Reads a column of times of day, as `clockValue` does. */
export function readClocks(spans: i32, values: i32): void {
  for (let slot = 0; slot < slotsEnd; slot += SLOT) {
    if (isDoubtful(slot)) continue;
    const start = startOf(spans + slot);
    const end = endOf(spans + slot);
    if (has(CLOCK_FRACTION)) {
      const clock = fromDayFraction(anyNumber(start, end, has(DECIMAL_COMMA)));
      store<f64>(values + slot, clock);
      if (Number.isNaN(clock)) flagUnread(spans, slot);
      continue;
    }
    open(start, end);
    const isBare = !has(CLOCK_HHMMSS) && u32(end - start - 1) < 4 && digitAt(start + min(1, end - start - 1)) <= 9;
    const elapsed = isBare ? takeBareClock(has(CLOCK_HOURS)) : takeClock(has(CLOCK_RANGES));
    store<f64>(
      values + slot,
      elapsed === NO_CLOCK ? f64.NaN : offset === NO_ZONE ? f64(elapsed) : f64(IN_UTC + elapsed - offset),
    );
    if (elapsed === NO_CLOCK) flagUnread(spans, slot);
  }
}

function writtenTime(start: i32, end: i32, dateOnly: bool): f64 {
  open(start, end);
  const day = has(OTHER_DIGITS) ? NO_DATE : takeDate(dateOrder, has(BARE_YEARS));
  if (day === NO_DATE) return f64.NaN;
  if (isDone()) return f64(day) * DAY;
  if (!take(CAPITAL_T)) {
    take(COMMA);
    if (!take(SPACE)) return f64.NaN;
  }
  const elapsed = takeClock(has(CLOCK_RANGES));
  if (elapsed === NO_CLOCK) return f64.NaN;
  return dateOnly ? f64(day) * DAY : onWallClock(f64(day) * DAY, elapsed);
}

function epochTime(start: i32, end: i32, dateOnly: bool): f64 {
  open(start, end);
  let ticks: u64 = 0;
  for (let digit = takeDigit(); digit >= 0; digit = takeDigit()) ticks = 10 * ticks + digit;
  if (at === start || at - start > 19 || end - start > 32) return f64.NaN;
  // Beside decimal commas, `1.234` may as well mean 1234.
  if (at - start <= 3 && !isDone()) return f64.NaN;
  const thousandths = take(DOT) ? takeThousandths() : 0;
  if (!isDone()) return f64.NaN;
  const utc = ticksPerSecond === 1 ? f64(ticks) * 1000 + thousandths : f64(ticks / (ticksPerSecond / 1000));
  if (!dateOnly) return fromUtc(utc);
  // Midnight in UTC is a bare date, and the same in every zone.
  return utc < YEAR_10000 && floor(utc / DAY) * DAY === utc ? utc : floor(fromUtc(utc) / DAY) * DAY;
}

/** For the clock that was read last. */
function onWallClock(date: f64, elapsed: i32): f64 {
  if (offset !== NO_ZONE) return fromUtc(date + elapsed - offset);
  return date < YEAR_10000 ? date + elapsed : f64.NaN;
}

function fromUtc(utc: f64): f64 {
  if (utc < YEAR_1 || utc >= YEAR_10000) return f64.NaN;
  return inUtc ? utc : wallClock(utc);
}
