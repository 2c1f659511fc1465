import { describe, expect, test } from "vitest";
import { advisedFlags, faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";
import { asFlagged, lines, read, refusal, repeated, taken } from "./detect/read.ts";
import { writerIn } from "./parquet/support.ts";

const { folder, write } = scratchFolder();

const HOTSPOTS = { analysis: "hotspots" };
const RANGE = { analysis: "range", rect: "10,50,11,51" };
const NO_TIME = { needs: { time: false } };

describe("the files of a run mean the same", () => {
  const [START, END] = ["2021-03-01 08:00", "2021-03-02 09:00"];
  const pair = (first: string[], second: string[]) => [write("a.csv", lines(first)), write("b.csv", lines(second))];

  test("so drop-off times do not stand in for missing pick-ups, unless a flag asks", async () => {
    const { summary } = await analyse(faultFile("null-pickup"), HOTSPOTS);
    expect(summary).toMatchObject({ rowsUsed: 10, skipped: { missingTime: 4 } });
    const flags = asFlagged(advisedFlags(summary.warnings[0], "instead, pass"));
    const { tables, events } = await read(faultFile("null-pickup"), flags);
    expect([events.length, ...tables.map((table) => taken(table)[2])]).toEqual([14, flags.time, flags.time]);
  });

  test.each([
    ["occurred", "reported"],
    ["date", "updated"],
    ["started_at", "ended_at"],
  ])("so an empty %s is not replaced by %s", async (own, other) => {
    const header = `${own},${other},lon,lat`;
    const files = pair([header, `,${END},10.5,50.5`], [header, `${START},${END},10.5,50.5`]);
    expect(await read(files)).toMatchObject({
      events: [[10.5, 50.5, "2021-03-01T08:00:00"]],
      skipped: { missingTime: 1 },
    });
  });

  test.each(["dropoff", "home"])("so an empty place is not replaced by the %s", async (other) => {
    const header = `pickup_lon,pickup_lat,${other}_lon,${other}_lat`;
    const files = pair([header, "10.5,50.5,10.7,50.7"], [header, ",,10.8,50.8"]);
    expect(await read(files, NO_TIME)).toMatchObject({ events: [[10.5, 50.5]], skipped: { missingLocation: 1 } });
  });

  test("however they spell it", async () => {
    const files = pair(["pickup_datetime,lon,lat", `${START},10.5,50.5`], ["Date,X,Y", `${END},10.5,50.5`]);
    expect(await read(files)).toMatchObject({ events: { length: 2 }, warnings: [] });
  });

  test("or the run stops, with the flag that takes one time in all", async () => {
    const files = pair(
      ["pickup_time,dropoff_time,lon,lat", `${START},${END},10.5,50.5`],
      ["dropoff_time,lon,lat", `${END},10.5,50.5`],
    );
    const message = await refusal(files);
    expect(message).toMatch(/another end of the trip/);
    const { events } = await read(files, asFlagged(advisedFlags(message, "or pass")));
    expect(events.map((event) => event[2])).toEqual(["2021-03-02T09:00:00", "2021-03-02T09:00:00"]);
  });

  test("or a warning says that they may not", async () => {
    const files = pair(["occurred,lon,lat", `${START},10.5,50.5`], ["reported,lon,lat", `${END},10.5,50.5`]);
    expect((await read(files)).warnings).toEqual([expect.stringMatching(/occurred in .* but reported in /)]);
  });
});

describe("a point with no place is missing", () => {
  test("in the fixture", async () => {
    const { summary } = await analyse(faultFile("point-empty.csv"), { ...RANGE, count: true });
    expect(summary).toMatchObject({ count: 2, skipped: { missingLocation: 1 } });
  });

  test.each([
    "POINT Z EMPTY",
    "SRID=4326;POINT EMPTY",
    "GEOMETRYCOLLECTION EMPTY",
    "POINT (nan nan)",
    "POINT (inf inf)",
  ])("as %s, in text and in Parquet, even on most rows", async (empty) => {
    const text = write(
      "points.csv",
      lines(
        "n,geometry",
        repeated(200, () => `1,${empty}`),
        "2,POINT (10.5 50.5)",
      ),
    );
    for (const file of [text, await writerIn(folder)("points.parquet", `FROM '${text}'`)]) {
      expect(await read(file, NO_TIME)).toMatchObject({ events: [[10.5, 50.5]], skipped: { missingLocation: 200 } });
    }
  });
});

test.each(["999.9999,99.9999", "777.7777,77.7777", "-9999,-9999", "181,91", "0,0"])(
  "coordinates are found though most rows hold %s",
  async (placeholder) => {
    const rows = [...repeated(500, () => placeholder), "-86.3837,33.7919", "-85.8883,33.9846"];
    const { summary } = await analyse(write("unknown.csv", lines("LONGITUD,LATITUDE", rows)), {
      ...HOTSPOTS,
      step: "all",
    });
    expect(summary).toMatchObject({ rowsUsed: 2, skipped: { missingLocation: 500 } });
  },
);
