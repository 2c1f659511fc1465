import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, test } from "vitest";
import { gistar, scratchFolder } from "../../support/run.ts";
import { detect, lines, read, refusal, repeated } from "./read.ts";

const { write } = scratchFolder();

const HEADER = "time,lon,lat,note";
const rows = (count: number, date: string, note = "") => repeated(count, () => `${date} 8:30,-73.985,40.758,${note}`);
const orders = async (files: string | string[]) => (await detect(files)).map(({ values }) => values.dateOrder);

async function asParquet(text: string) {
  const [csv, parquet] = [write("source.csv", text), write("dates.parquet", "")];
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (FROM read_csv('${csv}', all_varchar = true)) TO '${parquet}' (ROW_GROUP_SIZE 10000)`);
  return parquet;
}

describe.each([
  ["plain", async (text: string) => write("dates.csv", text)],
  ["gzipped", async (text: string) => write("dates.csv.gz", gzipSync(text))],
  ["Parquet", asParquet],
])("day or month first, in a %s file", (_, save) => {
  test.each([
    ["1/13/2015", "mdy"],
    ["13/1/2015", "dmy"],
    ["13-01-2015", "dmy"],
  ])("is settled by one %s among 100,000 rows that fit both", async (date, order) => {
    const text = lines(HEADER, rows(35_123, "1/1/2015"), rows(1, date), rows(64_876, "1/2/2015"));
    expect(await orders(await save(text))).toEqual([order]);
  });

  test("stops if one date has two readings and none has one", async () => {
    const file = await save(lines(HEADER, rows(35_123, "1/1/2015"), rows(1, "1/2/2015"), rows(64_876, "2/2/2015")));
    expect(await refusal(file)).toMatch(/"1\/2\/2015 8:30", could be month first or day first.*--date-order/);
  });
});

describe("day or month first", () => {
  test("need not be known where it changes nothing", async () => {
    const { events } = await read(write("new-year.csv", lines(HEADER, rows(3, "01/01/2015"))));
    expect(events[0][2]).toBe("2015-01-01T08:30:00");
  });

  test("is not settled by a date in free text, even on a line that looks like a row", async () => {
    const note = '"see 25/12/2014\n25/12/2014 8:30,1.5,2.5,that day"';
    const file = write("notes.csv", lines(HEADER, rows(200, "1/2/2015", note)));
    expect(await refusal(file)).toMatch(/--date-order/);
  });

  test("is settled by another column of dates", async () => {
    const file = write("closed.csv", lines("time,lon,lat,closed", rows(3, "1/2/2015", "14/2/2015")));
    expect(await orders(file)).toEqual(["dmy"]);
  });

  test("is shared by files of one layout, but not across layouts or where they disagree", async () => {
    const [unsure, dayFirst, monthFirst] = ["1/2/2015", "13/2/2015", "2/13/2015"].map((date, index) =>
      write(`day${index}.csv`, lines(HEADER, rows(3, date))),
    );
    expect(await orders([unsure, dayFirst])).toEqual(["dmy", "dmy"]);
    expect(await orders([monthFirst, dayFirst])).toEqual(["mdy", "dmy"]);
    expect(await refusal([unsure, dayFirst, monthFirst])).toMatch(/day0\.csv.*--date-order/);
    expect(await refusal([unsure, write("other.csv", lines("when,lon,lat,note", rows(3, "13/2/2015")))])).toMatch(
      /day0/,
    );
  });

  test("follows --date-order, unless the dates rule that out", async () => {
    const unsure = write("unsure.csv", lines(HEADER, rows(3, "1/2/2015")));
    expect((await read(unsure, { dateOrder: "dmy" })).events[0][2]).toBe("2015-02-01T08:30:00");
    expect((await read(unsure, { dateOrder: "mdy" })).events[0][2]).toBe("2015-01-02T08:30:00");
    const dayFirst = write("sure.csv", lines(HEADER, rows(3, "13/2/2015")));
    expect(await refusal(dayFirst, { dateOrder: "mdy" })).toMatch(/cannot be month first.*--date-order dmy/);
  });

  test("stops where a file has both orders, and skips a lone slip", async () => {
    const mixed = write("mixed.csv", lines(HEADER, rows(5, "13/2/2015"), rows(5, "2/13/2015")));
    expect(await refusal(mixed)).toMatch(/both month first .* and day first/);
    const slip = write("slip.csv", lines(HEADER, rows(1, "2/13/2015"), rows(30, "13/2/2015")));
    expect((await read(slip)).skipped).toEqual({ malformed: 1 });
  });

  test("is never guessed for a date far below rows written another way", async () => {
    const iso = rows(20_000, "2015-02-01");
    const { skipped } = await read(write("late.csv", lines(HEADER, iso, rows(1, "1/2/2015"), iso, iso)));
    expect(skipped).toEqual({ malformed: 1 });
  });
});

describe("time zones", () => {
  const times = [
    "2015-03-08 02:30:00", // New York's clocks skipped this, and it is taken as written.
    "2015-03-08T06:59:59Z",
    "2015-03-08T07:00:00Z",
    "2015-11-01T05:30:00Z",
    "2015-11-01T06:30:00Z",
    "1 March 2015 12:10 AM",
  ];
  const file = write(
    "clocks.csv",
    lines(
      "time,lon,lat",
      times.map((time, index) => `${time},-73.9${index}5,40.758`),
    ),
  );

  test("a time with a zone follows the clocks of --timezone when they change", async () => {
    const { events } = await read(file, { timezone: "America/New_York" });
    expect(events.map((event) => String(event[2]).slice(5))).toEqual([
      "03-08T02:30:00",
      "03-08T01:59:59",
      "03-08T03:00:00",
      "11-01T01:30:00",
      "11-01T01:30:00",
      "03-01T00:10:00",
    ]);
  });

  test("the machine's zone and locale change nothing", async () => {
    const machines = [
      { TZ: "UTC", LC_ALL: "C" },
      { TZ: "America/New_York", LC_ALL: "tr_TR.UTF-8" },
      { TZ: "Australia/Lord_Howe", LC_ALL: "ar_EG.UTF-8" },
    ];
    for (const timezone of ["UTC", "Europe/Berlin"]) {
      const args = ["hotspots", file, "--step", "1h", "--timezone", timezone];
      const [first, ...others] = await Promise.all(machines.map((env) => gistar(args, { env })));
      expect(first.stdout).toContain("2015-03-08T02:00:00");
      for (const { stdout } of others) expect(stdout).toBe(first.stdout);
    }
  });
});
