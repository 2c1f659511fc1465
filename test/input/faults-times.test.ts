import { describe, expect, test } from "vitest";
import { advisedFlags, faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";
import { type Asked, asFlagged, lines, read, refusal, repeated, taken } from "./detect/read.ts";
import { writerIn } from "./parquet/support.ts";

const { folder, write } = scratchFolder();

const BY_DAY = { needs: { wholeDays: true } };
const two = (number: number) => String(number).padStart(2, "0");

/** A table of these columns and rows, with a place added. */
function table(header: string, rows: string[]) {
  const placed = rows.map((row, at) => `${row},${-73.5 - at / 16},40.75`);
  return write("times.csv", lines(`${header},lon,lat`, placed));
}

async function timesIn(file: string, asked?: Asked) {
  const { events, warnings } = await read(file, asked);
  return { times: events.map((event) => String(event[2]).replace(/(T00:00)?:00$/, "")), warnings };
}

/** The distinct times of a fixture's events, as `hotspots` counts them. */
async function hotspots(name: string, settings: object = {}) {
  const { rows, columns, summary } = await analyse(faultFile(name), { analysis: "hotspots", top: 5000, ...settings });
  const [time, value] = ["time", "value"].map((column) => columns.indexOf(column));
  const times = [...new Set(rows.filter((row) => row[value]).map((row) => String(row[time]).slice(0, 16)))].sort();
  return { times, summary };
}

describe("a clock in a column of its own", () => {
  test("belongs to the table's only date, whatever the two are called", async () => {
    const { times } = await hotspots("clock-named-apart.csv", { step: "1h" });
    expect(times).toEqual(["2024-01-01T03:00", "2024-01-01T14:00", "2024-01-02T09:00"]);
  });

  test.each([
    ["kello", "00:45", "18:30"],
    ["time", "45", "1830"],
    ["time", "45.0", "1830.0"],
    ["time", "45", '"1,830"'],
    ["time", "004500", "183000"],
    ["time", "0.45", "18.30"],
    ["time", "1245A", "0630P"],
    ["time", "0 days 00:45:00", "0 days 18:30:00"],
    ["Uhrzeit", "0:45 Uhr", "18:30 Uhr"],
    ["heure", "0h45", "18h30"],
  ])("may be %s with %s and %s", async (name, early, late) => {
    const file = table(`date,note,${name}`, [`2021-03-01,a,${early}`, `2021-03-02,b,${late}`]);
    expect(await timesIn(file)).toEqual({ times: ["2021-03-01T00:45", "2021-03-02T18:30"], warnings: [] });
  });

  test("keeps its seconds where a number has lost its zeros", async () => {
    const file = table("date,time", ["2021-03-01,4500", "2021-03-01,83000", "2021-03-01,183000"]);
    expect((await timesIn(file)).times).toEqual(["2021-03-01T00:45", "2021-03-01T08:30", "2021-03-01T18:30"]);
  });

  test("may hold whole hours", async () => {
    const file = table("occ_date,updated,occ_hour", ["2021-03-01,2024-01-01,7", "2021-03-02,2024-01-01,23"]);
    expect(await timesIn(file)).toEqual({ times: ["2021-03-01T07:00", "2021-03-02T23:00"], warnings: [] });
  });

  test.each([
    ["date,seen,left", "06:00,18:00", "2021-03-01T06:00"],
    ["date,time", "6", "2021-03-01T06:00"],
  ])("is named in a warning if it is in doubt, as in %s", async (header, clocks, time) => {
    const file = table(header, [`2021-03-01,${clocks}`]);
    const { times, warnings } = await timesIn(file);
    expect(times).toEqual(["2021-03-01"]);
    expect(await timesIn(file, asFlagged(advisedFlags(warnings[0], "pass")))).toEqual({ times: [time], warnings: [] });
    expect((await timesIn(file, BY_DAY)).warnings).toEqual([]);
  });

  test.each([
    ["decimal hours", "7.25", "18.75"],
    ["short amounts", "1.15", "2.30"],
  ])("is not made of %s", async (_, first, second) => {
    expect(await timesIn(table("date,time", [`2021-03-01,${first}`, `2021-03-02,${second}`]))).toEqual({
      times: ["2021-03-01", "2021-03-02"],
      warnings: [expect.stringMatching(/hours in time are not read/)],
    });
  });

  test("takes AM and PM from yet another, unless that names a shift", async () => {
    const file = table("date,time,half", ["2021-03-01,6:30,AM", "2021-03-02,6:30,PM"]);
    expect((await timesIn(file)).times).toEqual(["2021-03-01T06:30", "2021-03-02T18:30"]);
    const shifts = table("date,time,shift", ["2021-03-01,6:30,AM", "2021-03-02,18:30,PM"]);
    expect((await timesIn(shifts)).times).toEqual(["2021-03-01T06:30", "2021-03-02T18:30"]);
  });

  test("may be blank where the steps are whole days, and not otherwise", async () => {
    expect((await hotspots("blank-clock.csv")).summary).toMatchObject({ rowsUsed: 3 });
    for (const settings of [{ step: "1h" }, { start: "2022-01-05T06:00" }]) {
      const { summary } = await hotspots("blank-clock.csv", settings);
      expect(summary).toMatchObject({ rowsUsed: 2, skipped: { missingTime: 1 } });
    }
  });

  test.each(["", "NA", "Unknown", "9999"])("may be %j where days will do", async (unknown) => {
    const file = table("date,time", ["2021-03-01,0630", `2021-03-02,${unknown}`, "2021-03-03,1830"]);
    expect((await timesIn(file, BY_DAY)).times).toEqual(["2021-03-01T06:30", "2021-03-02", "2021-03-03T18:30"]);
  });
});

describe("a range of times counts at its start", () => {
  test("in the fixture", async () => {
    const { times, summary } = await hotspots("clock-ranges.csv", { step: "1h" });
    expect(times).toEqual(["2020-03-01T08:00", "2020-03-01T15:00"]);
    expect(summary.warnings).toContainEqual(expect.stringMatching(/holds ranges such as "15:00-18:00"/));
  });

  test.each([
    ["15:00 - 17:59", "15"],
    ["1500-1559", "15"],
    ["15-18", "15"],
    ["15-18 Uhr", "15"],
    ["3-6 PM", "15"],
    ["08:00-09:00", "08"],
    ["22:00-06:00", "22"],
  ])("written %s", async (range, hour) => {
    expect(await timesIn(table("date,time", [`2021-03-01,${range}`]))).toEqual({
      times: [`2021-03-01T${hour}:00`],
      warnings: [expect.stringMatching(/Each counts at its start/)],
    });
  });

  test.each([
    ["2021-03-01 00:00-05:00", "2021-03-01T05:00"],
    ["2021-03-01 17:03-05:00", "2021-03-01T22:03"],
    ["2021-03-01T08:00-09:00", "2021-03-01T17:00"],
    ["2021-03-01 08:00:00-09:00", "2021-03-01T17:00"],
  ])("but %s has an offset", async (text, time) => {
    expect(await timesIn(table("time", [text]))).toEqual({ times: [time], warnings: [] });
  });

  test("as does an interval of dates", async () => {
    const rows = ["2007-03-01/2007-03-05", "2007-04-02/05", "2007-05-03"].map((date) => `${date},2024-01-01 10:00`);
    expect(await timesIn(table("eventDate,modified", rows))).toEqual({
      times: ["2007-03-01", "2007-04-02", "2007-05-03"],
      warnings: [expect.stringMatching(/holds intervals/)],
    });
  });
});

describe("a housekeeping time", () => {
  test("gives way to bare years", async () => {
    expect((await hotspots("years-and-housekeeping.csv")).times).toEqual(["2007-01-01T00:00", "2009-01-01T00:00"]);
  });

  test.each(["lastInterpreted", "modified", "data_as_of", "created_at", "date_added", "geändert"])(
    "named %s gives way to any other, and alone gets a warning",
    async (name) => {
      const beside = await timesIn(table(`${name},sampled`, ["2024-01-01 10:00,2021-03-01"]), BY_DAY);
      expect(beside.times).toEqual(["2021-03-01"]);
      expect(await timesIn(table(name, ["2024-01-01 10:00"]))).toEqual({
        times: ["2024-01-01T10:00"],
        warnings: [expect.stringMatching(/^Took .* for the event's time/)],
      });
    },
  );

  test("is not the creation of a request that is later closed", async () => {
    const file = table("Closed Date,Created Date", ["03/15/2021 09:00:00 AM,03/13/2021 06:30:00 PM"]);
    expect(await timesIn(file)).toEqual({ times: ["2021-03-13T18:30"], warnings: [] });
  });

  test("of creation goes before a time that always follows it, and the warning names that", async () => {
    const file = table("acknowledged_at,created_at", ["2021-03-04 09:00,2021-03-01 08:00"]);
    const { times, warnings } = await timesIn(file);
    expect(times).toEqual(["2021-03-01T08:00"]);
    expect((await timesIn(file, asFlagged(advisedFlags(warnings[0], "pass")))).times).toEqual(["2021-03-04T09:00"]);
  });

  test("is not put aside for the year in which a thing was made", async () => {
    const { tables } = await read(table("year_built,created_at", ["1950,2021-03-01 08:00"]));
    expect(taken(tables[0]).at(-1)).toBe("created_at");
  });

  test("does not hide that years are mixed with dates", async () => {
    expect(await timesIn(table("eventDate,modified", ["2007,2024-01-01", "2008-05-03,2024-01-01"]))).toEqual({
      times: ["2007-01-01", "2008-05-03"],
      warnings: [expect.stringMatching(/give only the year, such as "2007"/)],
    });
  });
});

test("a year with a piece that makes no date is refused, and each remedy works", async () => {
  const file = table("WEEK,YEAR,modified", ["6,2013,2024-01-01", "3,2014,2024-01-01"]);
  const message = await refusal(file);
  expect(message).toMatch(/separate columns \(YEAR and WEEK\).*--step all needs no time/);
  const yearly = await timesIn(file, asFlagged(advisedFlags(message, "For whole years, pass")));
  expect(yearly.times).toEqual(["2013-01-01", "2014-01-01"]);
  expect((await analyse(file, { analysis: "hotspots", step: "all" })).summary.rowsUsed).toBe(2);
});

describe("a zone in a time", () => {
  test("means what it means in --timezone", async () => {
    const { times, summary } = await hotspots("china-cst.csv", { timezone: "Asia/Shanghai", step: "1h" });
    expect(times[0]).toBe("2021-04-15T20:00");
    expect(summary.warnings.join()).not.toMatch(/CST/);
  });

  test.each([
    ["IST", "Asia/Kolkata"],
    ["IST", "Asia/Jerusalem"],
    ["PST", "Asia/Manila"],
    ["BST", "Asia/Dhaka"],
    ["CST", "asia/taipei"],
    ["EST", "Australia/Sydney"],
    ["ET", "America/New_York"],
  ])("so %s in %s is the time as written", async (abbreviation, timezone) => {
    const file = table("time", [`2021-01-15 20:30:00 ${abbreviation}`]);
    expect(await timesIn(file, { timezone })).toEqual({ times: ["2021-01-15T20:30"], warnings: [] });
  });

  test("gets a warning if it has several meanings, with a flag for each", async () => {
    const file = table("time", ["2021-01-15 20:30:00 CST"]);
    const { times, warnings } = await timesIn(file);
    expect(times).toEqual(["2021-01-16T02:30"]);
    for (const region of ["China", "Cuba", "North America"]) {
      const flags = asFlagged(advisedFlags(warnings[0], `For ${region}, pass`));
      expect(await timesIn(file, flags)).toEqual({ times: ["2021-01-15T20:30"], warnings: [] });
    }
  });

  test("may be an IANA name", async () => {
    const name = "zone-name-in-time.csv";
    expect((await timesIn(faultFile(name))).times[0]).toBe("2019-05-02T01:00:16");
    const { times } = await hotspots(name, { timezone: "America/Los_Angeles" });
    expect(times).toEqual(repeated(4, (day) => `2019-05-0${day + 1}T00:00`));
  });

  test.each(["Mars/Olympus", "XYZ", "Romance Standard Time"])("is refused by name if it is %s", async (zone) => {
    expect(await refusal(table("time", [`2021-01-15 20:30:00 ${zone}`]))).toContain(`In place of "${zone}", write`);
  });
});

describe("a year of two digits", () => {
  const march = (form: (day: string) => string) => repeated(28, (day) => form(two(day + 1)));
  const MARCH = march((day) => `2021-03-${day}`);

  test("comes first where the whole column shows it", async () => {
    const { times, summary } = await hotspots("year-first-short.csv");
    expect([times[0], times.at(-1)]).toEqual(["2021-03-01T00:00", "2021-03-28T00:00"]);
    expect(summary.warnings).toContainEqual(expect.stringMatching(/as year first/));
  });

  test.each(["21/03/D", "21-03-D", "21.03.D", "D/03/21", "03/D/21", "D.03.21", "D-03-21", "D-Mar-21", "2103D"])(
    "is found in a month of dates written %s",
    async (form) => {
      const dates = march((day) => form.replace("D", day));
      expect((await timesIn(table("date", dates))).times).toEqual(MARCH);
    },
  );

  test("is asked about where the dates are too few, and either answer is followed", async () => {
    const file = table("date", ["21-03-14", "21-03-15"]);
    const message = await refusal(file);
    const answer = async (lead: string) => (await timesIn(file, asFlagged(advisedFlags(message, lead)))).times;
    expect(await answer("If the year is first, pass")).toEqual(["2021-03-14", "2021-03-15"]);
    expect(await answer("If it is last, pass")).toEqual(["2014-03-21", "2015-03-21"]);
  });

  test("is last, with a warning, where nothing tells", async () => {
    const file = table("date", ["21/03/14"]);
    const { times, warnings } = await timesIn(file);
    expect(times).toEqual(["2014-03-21"]);
    const flags = asFlagged(advisedFlags(warnings[0], "pass"));
    expect(await timesIn(file, flags)).toEqual({ times: ["2021-03-14"], warnings: [] });
  });

  test("is settled by all the files of a month together", async () => {
    const files = march((day) => write(`month/${day}.csv`, `date,lon,lat\n21/03/${day},-73.98,40.75\n`));
    expect((await read(files)).events.map((event) => String(event[2]).slice(0, 10))).toEqual(MARCH);
  });

  test("is not first by a flag that the dates rule out", async () => {
    expect(await refusal(table("date", ["03/25/21"]), { dateOrder: "ymd" })).toMatch(/cannot be year first.*order mdy/);
  });
});

test.each([
  "clock-named-apart",
  "years-and-housekeeping",
  "blank-clock",
  "china-cst",
  "year-first-short",
  "compact-short-year",
  "clock-ranges",
  "zone-name-in-time",
])("%s gives the same times as Parquet", async (name) => {
  const text = faultFile(`${name}.csv`);
  const query = `FROM read_csv('${text}', auto_type_candidates = ['BIGINT', 'TIME', 'VARCHAR'])`;
  const source = name === "clock-ranges" ? `FROM read_csv('${text}', all_varchar = true)` : query;
  const parquet = await writerIn(folder)(`${name}.parquet`, source);
  for (const wholeDays of [true, false]) {
    const asked = { timezone: "Asia/Shanghai", needs: { wholeDays } };
    expect((await timesIn(parquet, asked)).times).toEqual((await timesIn(text, asked)).times);
  }
});

describe("a run of digits", () => {
  test("is a date and a clock before it is a count since 1970", async () => {
    const { times } = await hotspots("compact-short-year.csv");
    expect(new Set(times.map((time) => time.slice(0, 7)))).toEqual(new Set(["2019-01"]));
  });

  test.each([
    ["1901D0830", "T08:30"],
    ["1901D083000", "T08:30"],
    ["1901D083000000", "T08:30"],
    ["201901D08", "T08:00"],
    ["201901D083000000", "T08:30"],
    ["D012019", ""],
  ])("may be laid out as %s", async (form, clock) => {
    const rows = repeated(20, (day) => form.replace("D", two(day + 1)));
    const { times } = await timesIn(table("timestamp", rows));
    expect(times).toEqual(repeated(20, (day) => `2019-01-${two(day + 1)}${clock}`));
  });

  test("that fits both is a count, with a warning whose flag makes it a date", async () => {
    const file = table("timestamp", ["1501150830"]);
    const { times, warnings } = await timesIn(file);
    expect(times).toEqual(["2017-07-27T10:20:30"]);
    expect((await timesIn(file, asFlagged(advisedFlags(warnings[0], "pass")))).times).toEqual(["2015-01-15T08:30"]);
  });

  test.each([
    ["637499999990000000", /gives the year 1990/],
    ["2.01901E+13", /lost digits in a spreadsheet/],
  ])("such as %s gets a warning", async (value, warning) => {
    expect((await timesIn(table("timestamp", [value]))).warnings).toEqual([expect.stringMatching(warning)]);
  });
});
