/** The quick way to read a column of times: those like `2015-01-15 19:05:39`, as milliseconds from 1970. */
import { SLOT } from "../layout";
import { byteAt, CAPITAL_T, MINUS, SPACE } from "./ascii";
import { open, take, takeFourDigits, takeTwoDigits } from "./cursor";
import { dayNumber, monthLength } from "./dates";
import { NOT_READ } from "./decimals";
import { slotsEnd } from "./rows";
import { endOf, startOf } from "./spans";
import { held, heldWord } from "./vectors";

const LENGTH = 19;
/** Where the space or the T is. */
const BETWEEN = 10;

/** Writes NaN for any other text, and tells whether there was any. */
export function readIsoTimes(spans: i32, values: i32): bool {
  let missed = 0;
  // Rows near each other mostly share their month, so the calendar is asked only when its text changes.
  for (let slot = 0; slot < slotsEnd; ) {
    const start = startOf(spans + slot);
    const between = byteAt(start + BETWEEN);
    const from = slot;
    if (endOf(spans + slot) - start === LENGTH && (between === SPACE || between === CAPITAL_T)) {
      open(start, start + 8);
      const year = takeFourDigits();
      const month = take(MINUS) ? takeTwoDigits() : 0;
      const days = take(MINUS) ? monthLength(year, month) : 0;
      if (days > 0) slot = readMonth(spans, values, slot, dayNumber(year, month, 1), days);
    }
    if (slot > from) continue;
    store<i64>(values + slot, NOT_READ);
    slot += SLOT;
    missed++;
  }
  return missed > 0;
}

/** Reads on from `first` for as long as the times are sound and begin as that one does. Returns the slot at which it stopped. */
function readMonth(spans: i32, values: i32, first: i32, firstDay: i32, days: i32): i32 {
  const monthText = load<u64>(startOf(spans + first));
  // Of the last 16 bytes: "DD hh:mm:ss" is at the end, and the rest is passed over.
  const between = i8(byteAt(startOf(spans + first) + BETWEEN));
  const least = held(i8x16.replace_lane(i8x16(0, 0, 0, 0, 0, 48, 48, 0, 48, 48, 58, 48, 48, 58, 48, 48), 7, between));
  const ranges = held(i8x16(-1, -1, -1, -1, -1, 9, 9, 0, 9, 9, 0, 9, 9, 0, 9, 9));
  const order = held(i8x16(5, 6, 8, 9, 11, 12, 14, 15, -1, -1, -1, -1, -1, -1, -1, -1));
  const tens = held(i16x8.splat(1 + (10 << 8)));
  const firstOfEach = held(i16x8(1, 0, 0, 0, 0, 0, 0, 0));
  const lastOfEach = held(i16x8.replace_lane(i16x8(0, 23, 59, 59, 0, 0, 0, 0), 0, i16(days - 1)));
  const units = held(i16x8(24, 1, 60, 1, 0, 0, 0, 0));
  const monthStart = heldWord(i64(firstDay) * 86_400);
  let slot = first;
  for (const last = slotsEnd; slot < last; slot += SLOT) {
    const start = startOf(spans + slot);
    if (endOf(spans + slot) - start !== LENGTH || load<u64>(start) !== monthText) break;
    const digits = i8x16.sub(v128.load(start, 3), least);
    // The day from 0, the hour, the minute and the second.
    const parts = i16x8.sub(i16x8.shr_u(i16x8.mul(i8x16.swizzle(digits, order), tens), 8), firstOfEach);
    if (v128.any_true(v128.or(i8x16.sub_sat_u(digits, ranges), i16x8.sub_sat_u(parts, lastOfEach)))) break;
    const hoursAndSeconds = i64x2.extract_lane(i32x4.dot_i16x8_s(parts, units), 0);
    const second = i64(monthStart) + i64(u32(hoursAndSeconds) * 3600) + (hoursAndSeconds >>> 32);
    store<f64>(values + slot, f64(second * 1000));
  }
  return slot;
}
