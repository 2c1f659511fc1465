import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE, SECOND } from "../../../lib/input/values/calendar.ts";
import { readRange } from "../../../lib/input/values/clock.ts";
import { isEmptyPoint, parsePoint } from "../../../lib/input/values/point.ts";
import { parseDateAndClock, parseTime } from "../../../lib/input/values/time.ts";
import { toWallClock } from "../../../lib/input/values/zone.ts";
import { FUZZ } from "../../support/text-scan.ts";

const RUNS = { seed: 1, numRuns: 300 * FUZZ };
const FORMAT = { decimalComma: false, timezone: "UTC" } as const;

/** Whole seconds in the years that two digits can mean. */
const times = fc
  .integer({ min: Date.UTC(1930, 0) / SECOND, max: Date.UTC(2030, 0) / SECOND - 1 })
  .map((seconds) => seconds * SECOND);

/** A time in a pattern such as `YY/MM/DD hh:mm`. */
function written(time: number, pattern: string) {
  const [YYYY, MM, DD, hh, mm, ss, fff] = new Date(time).toISOString().split(/\D/);
  const parts: Record<string, string> = { YYYY, YY: YYYY.slice(2), MM, DD, hh, mm, ss, fff };
  return pattern.replace(/YYYY|YY|MM|DD|hh|mm|ss|fff/g, (part) => parts[part]);
}

test.each([
  ["YY/MM/DD hh:mm:ss", { dateOrder: "ymd" }],
  ["YY-MM-DD hh:mm:ss", { dateOrder: "ymd" }],
  ["YY.MM.DD hh:mm:ss", { dateOrder: "ymd" }],
  ["DD-MM-YY hh:mm:ss", { dateOrder: "dmy" }],
  ["MM-DD-YY hh:mm:ss", { dateOrder: "mdy" }],
  ["YYYY-MM-DDThh:mm:ssZ/2031-01-01", { intervals: true }],
  ["YYMMDDhhmmss", { digits: "YYMMDDhhmmss" }],
  ["DDMMYYYYhhmmss", { digits: "DDMMYYYYhhmmss" }],
  ["YYYYMMDDhhmmssfff", { digits: "YYYYMMDDhhmmssfff" }],
] as const)("a time written %s is read back", (pattern, format) => {
  const readsBack = (time: number) => {
    expect(parseTime(written(time, pattern), { ...FORMAT, ...format })).toBe(time);
  };
  fc.assert(fc.property(times, readsBack), RUNS);
});

test("a clock saved as a number is read back", () => {
  const property = fc.property(times, fc.constantFrom("", ".0"), (time, decimal) => {
    const at = (pattern: string, clockForm?: "hhmmss") =>
      parseDateAndClock(written(time, "YYYY-MM-DD"), Number(written(time, pattern)) + decimal, {
        ...FORMAT,
        clockForm,
      });
    expect([at("hhmmss", "hhmmss"), at("hhmm")]).toEqual([time, Math.floor(time / MINUTE) * MINUTE]);
  });
  fc.assert(property, RUNS);
});

test("a range gives both its ends", () => {
  const clocks = fc.nat(DAY / MINUTE - 1).map((minutes) => minutes * MINUTE);
  const forms = fc.constantFrom("hh:mm", "hhmm", "hh:mm:ss");
  const property = fc.property(
    clocks,
    clocks,
    forms,
    fc.constantFrom("-", " - ", " to "),
    (start, end, form, until) => {
      expect(readRange(written(start, form) + until + written(end, form))).toEqual([start, end]);
    },
  );
  fc.assert(property, RUNS);
});

test("a time with its zone's name is the same time in that zone", () => {
  const zones = fc.constantFrom("America/Los_Angeles", "Europe/London", "Australia/Lord_Howe", "Asia/Kathmandu");
  const property = fc.property(times, zones, (utc, timezone) => {
    const local = toWallClock(timezone)(utc);
    expect(parseTime(`${written(local, "YYYY-MM-DD hh:mm:ss")} ${timezone}`, { ...FORMAT, timezone })).toBe(local);
  });
  fc.assert(property, RUNS);
});

test("any text is a whole number of milliseconds or no time, and never both a point and empty", () => {
  const pieces = ["2021", "03", "1", "-", "/", ":", ".", " ", ",", "T", "h", "PM", "CST", "POINT", "(", ")", "nan"];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((some) => some.join(""));
  const format = { ...FORMAT, dateOrder: "ymd", bareYears: true, intervals: true, clockForm: "ranges" } as const;
  const property = fc.property(texts, (text) => {
    for (const time of [parseTime(text, format), parseDateAndClock("2021-03-01", text, format)])
      expect(Number.isInteger(time ?? 0)).toBe(true);
    expect(isEmptyPoint(text) && parsePoint(text, { ...FORMAT, pointOrder: "lonlat" })).toBeFalsy();
  });
  fc.assert(property, { ...RUNS, numRuns: 10 * RUNS.numRuns });
});
