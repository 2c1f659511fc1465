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
import { byteAt, COMMA, DOT, digitAt, MINUS, SPACE } from "./ascii";
import { NO_CLOCK, NO_ZONE, offset, takeBareClock, takeClock, takeThousandths } from "./clocks";
import { at, isDone, open, take, takeDigit, takeFourDigits, takeTwoDigits } from "./cursor";
import { dayNumber, monthLength, NO_DATE, takeDate } from "./dates";
import { fromDayFraction, fromDayNumber } from "./day-numbers";
import { NOT_READ, nonDigits } from "./decimals";
import { flagUnread, isDoubtful } from "./flags";
import { wallClock } from "./host";
import { anyNumber } from "./numbers";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";

const DAY: f64 = 86_400_000;
const YEAR_1: f64 = -719_162 * DAY;
const YEAR_10000: f64 = 2_932_897 * DAY;

const CAPITAL_T = 0x54;
const ISO_LENGTH = 19;

/** "00:00:00" as a little-endian word. */
const MIDNIGHT: u64 = (u64(0x3030_3a30) << 32) | 0x303a_3030;
/** Added to a clock's digits, this sets the top bit of any that is greater than its like in "29:59:59". */
const CLOCK_LIMITS: u64 = (u64(0x767a_7f76) << 32) | 0x7a7f_767d;
const TOP_BITS: u64 = (u64(0x8080_8080) << 32) | 0x8080_8080;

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

/** Reads the times like `2015-01-15 19:05:39`, and writes NaN for the others. Tells whether there were any. */
export function readIsoTimes(spans: i32, values: i32): bool {
  // Rows near each other mostly share their month, so the calendar is asked only when its text changes.
  let monthText: u64 = 0;
  let firstDay = 0;
  let days: u32 = 0;
  let read = 0;
  for (let slot = 0, last = slotsEnd; slot < last; slot += SLOT) {
    store<i64>(values + slot, NOT_READ);
    const start = startOf(spans + slot);
    if (endOf(spans + slot) - start !== ISO_LENGTH) continue;
    if (byteAt(start + 10) !== SPACE && byteAt(start + 10) !== CAPITAL_T) continue;
    const clock = load<u64>(start, 11) ^ MIDNIGHT;
    const dayDigits: u32 = load<u16>(start, 8) ^ 0x3030;
    if ((((clock + CLOCK_LIMITS) | clock) & TOP_BITS) | nonDigits(dayDigits)) continue;
    if (load<u64>(start) !== monthText) {
      monthText = load<u64>(start);
      open(start, start + 8);
      const year = takeFourDigits();
      const month = take(MINUS) ? takeTwoDigits() : 0;
      days = take(MINUS) ? monthLength(year, month) : 0;
      firstDay = dayNumber(year, month, 1);
    }
    const day: u32 = 10 * (dayDigits & 0xff) + (dayDigits >> 8) - 1;
    if (day >= days) continue;
    const pairs = clock * 10 + (clock >> 8);
    const hour = i32(pairs) & 0xff;
    if (hour > 23) continue;
    const second = hour * 3600 + (i32(pairs >> 24) & 0xff) * 60 + (i32(pairs >> 48) & 0xff);
    store<f64>(values + slot, f64((i64(firstDay + i32(day)) * 86_400 + second) * 1000));
    read += SLOT;
  }
  return read < slotsEnd;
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
