import { describe, expect, test } from "vitest";
import { dateOrderOf, parseClock, parseDateAndClock, parseTime } from "../../../lib/input/values/time.ts";

const FORMAT = { decimalComma: false, dateOrder: "mdy", timezone: "UTC" } as const;

const shown = (time?: number) => (time === undefined ? time : new Date(time).toISOString().replace(/(\.000)?Z/, ""));
const read = (text: string, format = {}) => shown(parseTime(text, { ...FORMAT, ...format }));

describe("a time", () => {
  test.each([
    "2015-01-15 20:30:00",
    "2015-01-15T20:30",
    "2015-01-15t20:30:00z",
    "  2015-1-15  20:30:00.000000000 ",
    "2015-01-15 20:30:00 UTC",
    "2015-01-15 21:30:00+01",
    "2015-01-15T21:30:00+0100",
    "2015-01-16T02:00:00+05:30",
    "2015-01-15 15:30:00 -05:00",
    "2015-01-15 15:30:00 -0500 EST",
    "2015-01-15T21:30:00+01:00[Europe/Paris]",
    "2015/01/15 20:30:00+00",
    "2015.01.15 20:30",
    "2015-01-15_20:30:00",
    "20150115T203000Z",
    "20150115T2030",
    "20150115203000",
    "20150115 20:30:00",
    "1/15/2015 20:30",
    "01/15/2015 08:30:00 PM",
    "01/15/2015 08:30:00 PM +0000",
    "1/15/2015, 8:30:00\u202fp.m.",
    "1/15/15 8:30pm",
    "01-15-2015 20:30",
    "15.1.2015 20:30",
    "15.01.15 20:30:00,0",
    "15. 1. 2015 20.30.00",
    "15 Jan 2015 20:30",
    "15-JAN-15 08.30.00.000000 PM",
    "15JAN2015:20:30:00",
    "15/Jan/2015:21:30:00 +0100",
    "Jan 15, 2015 8:30 PM",
    "Jan. 15 2015 8:30PM",
    "Thursday, January 15th, 2015 at 8:30 PM",
    "2015 Jan 15 08:30:00 PM",
    "Thu, 15 Jan 2015 20:30:00 GMT",
    "Thu, 15 Jan 2015 15:30:00 EST",
    "Thu Jan 15 20:30:00 2015",
    "Thu Jan 15 21:30:00 +0100 2015",
    "Thu Jan 15 2015 21:30:00 GMT+0100 (Central European Standard Time)",
  ])("may be written %j", (text) => {
    expect(read(text)).toBe("2015-01-15T20:30:00");
  });

  test.each([
    ["2015-01-15", "2015-01-15T00:00:00"],
    ["20150115", "2015-01-15T00:00:00"],
    ["2015-02", "2015-02-01T00:00:00"],
    ["September 2015", "2015-09-01T00:00:00"],
    ["1/15/2015 12:05 AM", "2015-01-15T00:05:00"],
    ["1/15/2015 12:05 PM", "2015-01-15T12:05:00"],
    ["1/15/2015 8 PM", "2015-01-15T20:00:00"],
    ["2016-02-29", "2016-02-29T00:00:00"],
    ["2000-02-29", "2000-02-29T00:00:00"],
    ["0001-01-01", "0001-01-01T00:00:00"],
    ["1/2/29", "2029-01-02T00:00:00"],
    ["1/2/30", "1930-01-02T00:00:00"],
    ["1.2.2015", "2015-02-01T00:00:00"],
    ["2015-01-31 23:59:59.9999", "2015-01-31T23:59:59.999"],
    ["2015-06-30 23:59:60", "2015-06-30T23:59:59.999"],
    ["2015-01-31 24:00:00", "2015-02-01T00:00:00"],
  ])("written %j is %s", (text, expected) => {
    expect(read(text)).toBe(expected);
  });

  test.each([
    "",
    "2015",
    "2015.01",
    "1421353800",
    "2015-02-29",
    "1900-02-29",
    "2015-04-31",
    "2015-13-01",
    "0000-00-00 00:00:00",
    "15/1/2015",
    "Jan-15",
    "Janx 15 2015",
    "2015-01-15 24:00:01",
    "2015-01-15 20:60",
    "2015-01-15 20:30:60",
    "2015-01-15 13:30 PM",
    "2015-01-15 20:30 XYZ",
    "2015-01-15 20:30 (Paris)",
    "2015-01-15 20:30+25",
    "2015-01-15 20:",
    "20:30",
  ])("is not %j", (text) => {
    expect(read(text)).toBeUndefined();
  });

  test("follows the date order only where the text leaves it open", () => {
    const texts = ["1/2/2015", "01-02-2015", "2015/01/02", "Jan 2 2015"];
    const months = texts.map((text) => read(text, { dateOrder: "dmy" })?.slice(5, 7));
    expect(months).toEqual(["02", "02", "01", "01"]);
  });

  test.each([
    ["2015-03-08 02:30:00", "2015-03-08T02:30:00"],
    ["2015-03-08T06:59:59Z", "2015-03-08T01:59:59"],
    ["2015-03-08T07:00:00Z", "2015-03-08T03:00:00"],
    ["2015-11-01T05:59:59Z", "2015-11-01T01:59:59"],
    ["2015-11-01T07:00:00+01", "2015-11-01T01:00:00"],
    ["1421353800", "2015-01-15T15:30:00"],
  ])("written %j is %s in New York", (text, expected) => {
    expect(read(text, { timezone: "America/New_York", epoch: "seconds" })).toBe(expected);
  });

  test.each([
    ["1421353800", "seconds", "2015-01-15T20:30:00"],
    ["1421353800.0019", "seconds", "2015-01-15T20:30:00.001"],
    ["1.4213538e+09", "seconds", "2015-01-15T20:30:00"],
    ["1421353800123.0", "milliseconds", "2015-01-15T20:30:00.123"],
    ["1421353799999999", "microseconds", "2015-01-15T20:29:59.999"],
    ["1421353799999999999", "nanoseconds", "2015-01-15T20:29:59.999"],
    ["-1", "nanoseconds", "1969-12-31T23:59:59.999"],
    ["-86400", "seconds", "1969-12-31T00:00:00"],
    ["1421353800000", "seconds", undefined],
    ["1e999999999", "seconds", undefined],
  ])("of %s %s since the epoch is %s", (text, epoch, expected) => {
    expect(read(text, { epoch })).toBe(expected);
  });
});

test.each([
  ["8:30", 510],
  ["20:30:00", 1230],
  ["12:05 AM", 5],
  ["0830", 510],
  ["830", 510],
  ["1899-12-30T08:30:00", 510],
  ["8", undefined],
  ["0875", undefined],
  ["25:00", undefined],
  ["2015-01-15 08:30", undefined],
])("the clock %j is minute %s of the day", (text, minutes) => {
  expect(parseClock(text)).toBe(minutes && minutes * 60_000);
});

test.each([
  ["1/15/2015", "20:30", "2015-01-15T20:30:00"],
  ["01/15/2015 12:00:00 AM", "2030", "2015-01-15T20:30:00"],
  ["2015-01-15T00:00:00.000Z", "8:30 PM", "2015-01-15T20:30:00"],
  ["1421280000", "20:30", "2015-01-15T20:30:00"],
  ["1421298000", "20:30", "2015-01-15T20:30:00"],
  ["2015-01-15", "45", "2015-01-15T00:45:00"],
  ["2015-01-15", "02:30:00Z", "2015-01-14T21:30:00"],
  ["2015-01-15", "noon", undefined],
  ["soon", "20:30", undefined],
])("the date %j at %j is %s in New York", (date, clock, expected) => {
  const format = { ...FORMAT, epoch: "seconds", timezone: "America/New_York" } as const;
  expect(shown(parseDateAndClock(date, clock, format))).toBe(expected);
});

test.each([
  ["1/13/2015 8:00", "mdy"],
  ["13/1/15", "dmy"],
  ["1/2/2015", "either"],
  ["2/2/2015", undefined],
  ["1.2.2015", undefined],
  ["2015-01-02", undefined],
  ["13/13/2015", undefined],
])("the date %j proves the order %s", (text, order) => {
  expect(dateOrderOf(text)).toBe(order);
});
