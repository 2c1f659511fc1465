/** Reads the usual ways of writing a date, as days from 1970-01-01. */
import { DAY_FIRST, MONTH_FIRST, YEAR_FIRST } from "../layout";
import { byteAt, COMMA, DOT, isLetter, LOWER_CASE, MINUS, SLASH, SPACE } from "./ascii";
import { advance, at, isDone, peek, take, takeFourDigits, takeOneOrTwoDigits, takeTwoDigits } from "./cursor";

export const NO_DATE = i32.MIN_VALUE;

const MONTH_LENGTHS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const NAME_WIDTH = 10;
const MONTH_NAMES =
  "january   february  march     april     may       june      july      august    september october   november  december  ";

/** From 1 March of the year 0 to 1970-01-01. */
const DAYS_BEFORE_1970 = 719_468;

/** 0 if the calendar has no such month. */
export function monthLength(year: i32, month: i32): i32 {
  if (year < 1 || u32(month) > 12) return 0;
  const isLeapFebruary = month === 2 && (year & 3) === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapFebruary ? 29 : load<u8>(MONTH_LENGTHS + month);
}

export function dayNumber(year: i32, month: i32, day: i32): i32 {
  if (day < 1 || day > monthLength(year, month)) return NO_DATE;
  // In years that begin with March, the leap day comes last and the months' lengths follow one rule.
  const early = i32(month <= 2);
  const years = u32(year - early);
  const months = u32(month - 3 + 12 * early);
  return i32(365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5) + day - 1 - DAYS_BEFORE_1970;
}

export function takeDate(order: i32, bareYears: bool): i32 {
  if (isLetter(peek())) return takeDateFromName();
  const year = takeFourDigits();
  if (year < 0) return order === YEAR_FIRST ? takeDateFromShortYear() : takeDateBeforeYear(order);
  if (bareYears && isDone()) return year >= 1000 && year < 2100 ? dayNumber(year, 1, 1) : NO_DATE;
  return takeDateAfterYear(year);
}

/** `21/03/01`, `21-3-1` or `21.03.01`. */
function takeDateFromShortYear(): i32 {
  const year = fullYear(takeTwoDigits());
  const mark = takeMark();
  if (mark < 0 || mark === SPACE) return NO_DATE;
  const month = takeOneOrTwoDigits();
  return take(mark) ? dayNumber(year, month, takeOneOrTwoDigits()) : NO_DATE;
}

/** `Jan 15, 2015`. */
function takeDateFromName(): i32 {
  const month = takeMonthName();
  if (!take(SPACE)) return NO_DATE;
  const day = takeOneOrTwoDigits();
  take(COMMA);
  return take(SPACE) ? dayNumber(takeFourDigits(), month, day) : NO_DATE;
}

/** `2015-01-15`, `2015/1/15`, `2015 Jan 15`, `2015-01` or `20150115`. */
function takeDateAfterYear(year: i32): i32 {
  const mark = takeMark();
  if (mark < 0) return year >= 1000 && year < 3000 ? dayNumber(year, takeTwoDigits(), takeTwoDigits()) : NO_DATE;
  const monthStart = at;
  const month = takeMonth(mark);
  if (isDone() && at - monthStart === 2 && mark !== DOT) return dayNumber(year, month, 1);
  return take(mark) ? dayNumber(year, month, takeOneOrTwoDigits()) : NO_DATE;
}

/** `1/15/2015`, `15/1/15`, `15.01.2015` or `15-Jan-2015`. */
function takeDateBeforeYear(order: i32): i32 {
  const first = takeOneOrTwoDigits();
  const mark = takeMark();
  const named = isLetter(peek());
  const second = takeMonth(mark);
  if (!take(mark)) return NO_DATE;
  let year = takeFourDigits();
  if (year < 0) year = fullYear(takeTwoDigits());
  if (order === DAY_FIRST || named || mark === DOT) return dayNumber(year, second, first);
  return order === MONTH_FIRST ? dayNumber(year, first, second) : NO_DATE;
}

/** Two digits mean 1930 to 2029. */
function fullYear(year: i32): i32 {
  return year < 0 ? year : year + (year < 30 ? 2000 : 1900);
}

/** What stands between the parts of a date, or -1. */
function takeMark(): i32 {
  const mark = peek();
  if (mark !== MINUS && mark !== SLASH && mark !== DOT && mark !== SPACE) return -1;
  advance(1);
  return mark;
}

/** Only a name may follow a space. */
function takeMonth(mark: i32): i32 {
  if (mark < 0) return -1;
  return isLetter(peek()) || mark === SPACE ? takeMonthName() : takeOneOrTwoDigits();
}

/** A whole name or its first three letters. */
function takeMonthName(): i32 {
  const start = at;
  while (isLetter(peek())) advance(1);
  const length = at - start;
  for (let month = 1; month <= 12; month++) {
    let same = 0;
    while (same < length && (byteAt(start + same) | LOWER_CASE) === letterOf(month, same)) same++;
    if (same === length && (length === 3 || letterOf(month, length) === SPACE)) return month;
  }
  return -1;
}

function letterOf(month: i32, index: i32): i32 {
  return MONTH_NAMES.charCodeAt((month - 1) * NAME_WIDTH + index);
}
