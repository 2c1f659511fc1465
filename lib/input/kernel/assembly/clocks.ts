/** Reads the usual ways of writing a time of day, as milliseconds since midnight. */
import { COLON, DOT, LOWER_CASE, MINUS, PLUS, SPACE } from "./ascii";
import { advance, at, isDone, peek, take, takeDigit, takeOneOrTwoDigits, takeTwoDigits } from "./cursor";

export const NO_CLOCK = -1;
export const NO_ZONE = i32.MIN_VALUE;

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;

const LETTER_A = 0x61;
const LETTER_M = 0x6d;
const LETTER_P = 0x70;
const CAPITAL_Z = 0x5a;
/** "UTC", read as a little-endian word. */
const UTC = 0x43_5455;

/** How many milliseconds the last clock said it was ahead of UTC, or `NO_ZONE`. */
export let offset = NO_ZONE;

/** The rest of a field: `8:30`, `08:30:00.25` or `8:30:00 PM`, and then any `Z`, `UTC` or `-05:00`. */
export function takeClock(ranges: bool): i32 {
  offset = NO_ZONE;
  let hour = takeOneOrTwoDigits();
  const minute = take(COLON) ? takeTwoDigits() : -1;
  const milliseconds = take(COLON) ? takeSeconds() : 0;
  if (u32(hour) > 23 || u32(minute) > 59 || u32(milliseconds) >= u32(MINUTE)) return NO_CLOCK;

  take(SPACE);
  const letter = peek() | LOWER_CASE;
  const afternoon = i32(letter === LETTER_P);
  if (afternoon | i32(letter === LETTER_A)) {
    advance(1);
    if (hour > 12 || (peek() | LOWER_CASE) !== LETTER_M) return NO_CLOCK;
    advance(1);
    take(SPACE);
    hour += 12 * (afternoon - i32(hour === 12));
  }
  if (!isDone()) {
    if (ranges && peek() === MINUS) return NO_CLOCK;
    offset = takeZone();
    if (offset === NO_ZONE || !isDone()) return NO_CLOCK;
  }
  return hour * HOUR + minute * MINUTE + milliseconds;
}

/** A whole field of up to four digits: `830` or `0830` for 8:30, or `8` for 8:00 in a column of `hours`. */
export function takeBareClock(hours: bool): i32 {
  offset = NO_ZONE;
  let number = 0;
  for (let digit = takeDigit(); digit >= 0; digit = takeDigit()) number = 10 * number + digit;
  const hour = hours ? number : number / 100;
  const minute = hours ? 0 : number % 100;
  return isDone() && hour <= 23 && minute <= 59 ? hour * HOUR + minute * MINUTE : NO_CLOCK;
}

/** In whole milliseconds. */
function takeSeconds(): i32 {
  const second = takeTwoDigits();
  if (second < 0 || !take(DOT)) return second * SECOND;
  const start = at;
  const milliseconds = second * SECOND + takeThousandths();
  return at > start && at - start <= 12 ? milliseconds : -1;
}

/** Passes over any number of decimals, and gives the first three. */
export function takeThousandths(): i32 {
  let thousandths = 0;
  for (let place = 0; place < 3; place++) thousandths = 10 * thousandths + max(takeDigit(), 0);
  while (takeDigit() >= 0);
  return thousandths;
}

function takeZone(): i32 {
  if (take(CAPITAL_Z)) return 0;
  if ((load<u32>(at) & 0xff_ffff) === UTC) {
    advance(3);
    return 0;
  }
  const ahead = take(PLUS);
  if (!ahead && !take(MINUS)) return NO_ZONE;
  const hours = takeTwoDigits();
  const minutes = take(COLON) || !isDone() ? takeTwoDigits() : 0;
  if (u32(hours) > 14 || u32(minutes) > 59 || 60 * hours + minutes > (ahead ? 14 : 12) * 60) return NO_ZONE;
  return (ahead ? 1 : -1) * (hours * HOUR + minutes * MINUTE);
}
