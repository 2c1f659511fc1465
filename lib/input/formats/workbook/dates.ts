/** A workbook's times are numbers of days, and only a cell's format says that one is a time. */
import { DAYS_TO_1970 } from "../../kernel/layout.ts";
import { DAY, HOUR, isInCalendar, MINUTE, SECOND } from "../../values/calendar.ts";

/** What a format shows. */
export type DateStyle = "date" | "dateAndClock" | "clock";

/** The formats that are built in, by their ids (ECMA-376, part 1, 18.8.30). Those from 27 on are East Asian or Thai. */
const BUILT_IN: [first: number, last: number, DateStyle][] = [
  [14, 17, "date"],
  [18, 21, "clock"],
  [22, 22, "dateAndClock"],
  [27, 31, "date"],
  [32, 35, "clock"],
  [36, 36, "date"],
  [45, 47, "clock"],
  [50, 58, "date"],
  [71, 74, "date"],
  [75, 76, "clock"],
  [77, 77, "dateAndClock"],
  [78, 80, "clock"],
  [81, 81, "date"],
];

/** Quoted or escaped text, padding, colours, conditions and locales. `[h]` is elapsed hours, and stays. */
const LITERALS = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/gi;

export function dateStyleOf(id: number, code: string | undefined): DateStyle | undefined {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2];
  const [fields] = code.slice(0, 300).replace(LITERALS, "").split(";");
  // Beside hours or seconds, m is minutes.
  if (/[hs]/i.test(fields)) return /[yd]|mmm/i.test(fields) ? "dateAndClock" : "clock";
  return /[ymd]/i.test(fields) ? "date" : undefined;
}

/** The day numbers of 1970-01-01. */
const EPOCH_DAYS = { from1900: DAYS_TO_1970, from1904: 24_107 };
/** Excel counts a 29 February 1900, which there never was. */
const FALSE_LEAP_DAY = 60;

/** As ISO 8601 has it, with whatever the format hides. A number that is no time stays a number. */
export function timeText(days: number, style: DateStyle, from1904: boolean): string | number {
  const epoch = from1904 ? EPOCH_DAYS.from1904 : EPOCH_DAYS.from1900 - (days < FALSE_LEAP_DAY ? 1 : 0);
  const exact = Math.round((days - epoch) * DAY);
  // Programs write so few digits that 8:00 comes out a few milliseconds to either side.
  const nearest = Math.round(exact / SECOND) * SECOND;
  const time = Math.abs(exact - nearest) <= 5 ? nearest : exact;
  if (days < 0 || !isInCalendar(time)) return days;
  const day = Math.floor(time / DAY);
  const [date, clock] = [dateText(day), clockText(time - day * DAY)];
  if (days < 1) return days === 0 && style === "date" ? "" : clock;
  if (style === "clock" && days === 1) return "24:00:00";
  return style === "date" && time % DAY === 0 ? date : `${date} ${clock}`;
}

/** Remembered, since `toISOString` would take a fifth of a sheet's time. */
const DATES = { known: new Map<number, string>(), most: 2 ** 16 };

function dateText(day: number): string {
  let text = DATES.known.get(day);
  if (text === undefined) {
    [text] = new Date(day * DAY).toISOString().split("T");
    if (DATES.known.size < DATES.most) DATES.known.set(day, text);
  }
  return text;
}

function clockText(time: number): string {
  const part = (unit: number, digits = 2, count = 60): string =>
    String(Math.floor(time / unit) % count).padStart(digits, "0");
  return `${part(HOUR)}:${part(MINUTE)}:${part(SECOND)}${time % SECOND === 0 ? "" : `.${part(1, 3, SECOND)}`}`;
}
