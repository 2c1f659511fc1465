import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MALFORMED } from "../../lib/input/columns.ts";
import { DAY, SECOND, startOfDay } from "../../lib/input/values/calendar.ts";
import { fromDayFraction, fromDayNumber } from "../../lib/input/values/day-numbers.ts";
import { parseTime } from "../../lib/input/values/time.ts";
import { startOfDate } from "../../lib/input/values/time-pieces.ts";
import { advisedFlags } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { readGenerally, scanInPieces, textOf } from "../support/text-scan.ts";
import { type Asked, asFlagged, lines, PLANE, read, refusal, repeated, taken } from "./detect/read.ts";
import { writerIn } from "./parquet/support.ts";

const { folder, write } = scratchFolder();

const RUNS = { seed: 1, numRuns: 300 };
const BY_DAY = { needs: { wholeDays: true } };

function table(header: string, rows: string[], name = "times.csv") {
  return write(
    name,
    lines(
      `${header},lon,lat`,
      rows.map((row, at) => `${row},${-73.5 - at / 1024},40.75`),
    ),
  );
}

async function timesIn(file: string | string[], asked?: Asked) {
  const { events, warnings, skipped } = await read(file, asked);
  return { times: events.map((event) => String(event[2]).replace(/(T00:00)?:00$/, "")), warnings, skipped };
}

describe("pieces are found by their names", () => {
  test.for([
    "YEAR,MONTH,DAY,HOUR,MINUTE",
    "crash_year,crash_month,crash_day,crash_hour,crash_min",
    "CrashYear,CrashMonth,DayOfMonth,CrashHour,CrashMinute",
    "Year,Month,Date,Hour,Minute",
    "YYYY,MM,DD,hh,mm",
    "Jahr,Monat,Tag,Stunde,Minute",
    "Unfalljahr,Unfallmonat,Unfalltag,Unfallstunde,Unfallminute",
    "Année,Mois,Jour du mois,Heure,Minute",
    "AÑO,MES,DÍA,HORA,MINUTO",
    "ano,mês,dia,hora,minuto",
    "anno,mese,giorno,ora,minuto",
    "jaar,maand,dag,uur,minuut",
    "rok,miesiąc,dzień,godzina,minuta",
    "rok,měsíc,den,hodina,minuta",
    "år,månad,dag,timme,minut",
    "år,måned,dag,time,minutt",
    "vuosi,kuukausi,päivä,tunti,minuutti",
    "Год,Месяц,День,Час,Минута",
  ])("%s", async (header) => {
    expect(await timesIn(table(header, ["2021,3,14,8,5", "2020,2,29,23,59"]))).toEqual({
      times: ["2021-03-14T08:05", "2020-02-29T23:59"],
      warnings: [],
      skipped: {},
    });
  });

  test.for([
    ["year,month", "2021,3", "2021-03-01"],
    ["AccidentYear,AccidentMonth,AccidentWeekDay", "2021,3,aw406", "2021-03-01"],
    ["iyear,imonth,iday", "2021.0,3.0,14.0", "2021-03-14"],
    ["day,month,year,time", "14,March,2021,8:05 PM", "2021-03-14T20:05"],
    ["an,mois,jour,hrmn", "18,3,14,805", "2018-03-14T08:05"],
    ["Jahr,Monat,Tag", "2021,März,14", "2021-03-14"],
    ["year,month_name,day_of_week,day", "2021,03-Mar,Sunday,4", "2021-03-04"],
    ["year,month,day,hour,minute,second", "2021,3,14,8,5,7.5", "2021-03-14T08:05:07"],
    ["date,hour,minute", "2021-03-14,8,5", "2021-03-14T08:05"],
    ["date,hour,minute,am_pm", "2021-03-14,12,5,AM", "2021-03-14T00:05"],
    ["date,time,ampm", "2021-03-14,12:05,p.m.", "2021-03-14T12:05"],
    ["datetime,ampm", "2021-03-14 8:05,PM", "2021-03-14T20:05"],
    ["year,day_of_year", "2020,60", "2020-02-29"],
    ["year,day", "2020,366", "2020-12-31"],
    ["month,day", "2021-03,14", "2021-03-14"],
    [
      "BEGIN_YEARMONTH,BEGIN_DAY,BEGIN_TIME,END_YEARMONTH,END_DAY,END_TIME,YEAR,MONTH_NAME",
      "195004,28,1445,195004,29,10,1950,April",
      "1950-04-28T14:45",
    ],
    [
      "NOT_HOUR,NOT_MIN,DAY,MONTH,YEAR,DAY_WEEK,HOUR,MINUTE,ARR_HOUR,ARR_MIN",
      "9,9,14,3,2021,1,8,5,10,10",
      "2021-03-14T08:05",
    ],
    ["year,month,day,hour,arr_min", "2021,3,14,8,10", "2021-03-14T08:00"],
    ["birth_year,birth_month,year,month", "1970,1,2021,3", "2021-03-01"],
    ["year,month,day,updated", "2021,3,14,2024-01-01", "2021-03-14"],
  ])("%s", async ([header, row, time]) => {
    expect(await timesIn(table(header, [row]))).toEqual({ times: [time], warnings: [], skipped: {} });
  });

  test("but a column of dates goes first", async () => {
    const { tables } = await read(table("year,month,day,hour,date", ["2021,3,14,8,2021-03-14"]), BY_DAY);
    expect(taken(tables[0])).toEqual(["lon", "lat", "date"]);
  });

  test("and a fiscal year is not joined to a month", async () => {
    expect(await refusal(table("fiscal_year,month", ["2021,10"]))).toMatch(/--time YEAR,MONTH,DAY/);
  });
});

describe("a weekday is no day of the month", () => {
  const week = (row: (at: number) => string) => repeated(28, row);

  test.for(["DAY_WEEK", "UWOCHENTAG", "jour_semaine", "dia_semana", "DayOfWeek", "dzień tygodnia"])(
    "under the name %s",
    async (name) => {
      const file = table(`year,month,${name}`, ["2021,3,5"]);
      expect(await timesIn(file)).toMatchObject({ times: ["2021-03-01"], warnings: [] });
      expect(await refusal(file, { time: `year,month,${name}` })).toMatch(/is of the week/);
    },
  );

  test("where it has names", async () => {
    expect((await timesIn(table("year,month,day", ["2021,3,Friday"]))).times).toEqual(["2021-03-01"]);
  });

  test("where its numbers stop at 7, unless the flag says so", async () => {
    const file = table(
      "year,month,day",
      week((at) => `2021,${1 + (at % 3)},${7 - (at % 7)}`),
    );
    const { times, warnings } = await timesIn(file);
    expect(times[0]).toBe("2021-01-01");
    expect((await timesIn(file, asFlagged(advisedFlags(warnings[0], "of the month, pass")))).times[0]).toBe(
      "2021-01-07",
    );
  });

  test("but the first days of a sorted file are days", async () => {
    const rows = repeated(3000, (at) => `2021,3,${1 + Math.floor(at / 100)},1.5,2.5`);
    const file = write("sorted.csv.gz", gzipSync(lines("year,month,day,lon,lat", rows)));
    const { times, warnings } = await timesIn(file);
    expect([times.at(-1), warnings]).toEqual(["2021-03-30", []]);
  });

  test("and an hour is put on no invented day", async () => {
    const file = table("UJAHR,UMONAT,USTUNDE,UWOCHENTAG", ["2021,03,17,5"]);
    expect(await timesIn(file)).toMatchObject({
      times: ["2021-03-01"],
      warnings: [expect.stringMatching(/no day, so USTUNDE is not read/)],
    });
    expect(await refusal(file, { time: "UJAHR,UMONAT,USTUNDE" })).toMatch(/no day for its time of day/);
  });
});

describe("a piece that is not known", () => {
  const file = () =>
    table("year,month,day,hour,minute", [
      "2021,3,14,8,99",
      "2021,3,15,99,99",
      "2021,3,99,8,5",
      "2021,0,0,8,5",
      "9999,3,14,8,5",
      "2021,3,,8,5",
      "2021,3,16,8,5",
    ]);

  test("leaves the row with no time, unless it is the minute", async () => {
    expect(await timesIn(file())).toEqual({
      times: ["2021-03-14T08:00", "2021-03-16T08:05"],
      warnings: [expect.stringMatching(/no known minute/)],
      skipped: { missingTime: 5 },
    });
  });

  test("or the hour, where the steps are whole days", async () => {
    expect(await timesIn(file(), BY_DAY)).toMatchObject({
      times: ["2021-03-14T08:00", "2021-03-15", "2021-03-16T08:05"],
      skipped: { missingTime: 4 },
    });
  });

  test("differs from one that cannot be, which is named", async () => {
    const rows = [...repeated(30, () => "2021,3,14"), "2021,2,29"];
    const { summary } = await analyse(table("year,month,day", rows), { analysis: "hotspots" });
    expect(summary.skipped).toEqual({ malformed: 1 });
    expect(summary.warnings.join()).toMatch(/day is "29", which is not a day of its month/);
  });
});

describe("--time lists pieces", () => {
  const file = () => table("a,b,c,d,e,f,g,h", ["2021,3,14,8,5,7,PM,8:05"]);

  test.for([
    ["a,b", "2021-03-01"],
    ["a,b,c", "2021-03-14"],
    ["1,2,3,4", "2021-03-14T20:00"],
    ["a,b,c,d,e,f,g", "2021-03-14T20:05:07"],
    ["a,b,c,h,g", "2021-03-14T20:05"],
  ])("%s", async ([time, expected]) => {
    expect((await timesIn(file(), { time })).times).toEqual([expected]);
  });

  test("in any order, if their names tell them", async () => {
    expect((await timesIn(table("day,month,year", ["4,3,21"]), { time: "day,month,year" })).times).toEqual([
      "2021-03-04",
    ]);
  });

  test("and refuses what makes no time", async () => {
    expect(await refusal(table("year,month", ["2021,14"]), { time: "year,month" })).toMatch(
      /"14", which is not a month/,
    );
    expect(await refusal(file(), { time: "a,b,c,h,e" })).toMatch(/cannot make a time of/);
  });
});

test("pieces give one result in text, in Parquet and in folders, with a filter too", async () => {
  const time = "TIMESTAMP '2019-12-20' + INTERVAL (i * 97) MINUTE";
  const place = "-73.5 - i % 7 / 50 AS lon, 40.75 + i % 5 / 50 AS lat";
  const pieces = (month: string) =>
    `SELECT ${place}, year(t) AS year, ${month}(t) AS month, day(t) AS day, hour(t) AS hour, minute(t) AS minute FROM (SELECT i, ${time} AS t FROM range(900) r(i))`;
  const copy = writerIn(folder);
  const result = async (file: string, where: string) =>
    (await analyse(file, { analysis: "hotspots", step: "30min", top: 40, where })).rows;
  const expected = await result(
    await copy("whole.csv", `SELECT ${place}, ${time} AS time FROM range(900) r(i)`),
    "time >= '2020-01-01'",
  );
  expect(expected).toHaveLength(40);
  for (const file of [
    await copy("pieces.csv", pieces("monthname")),
    await copy("pieces.parquet", pieces("month")),
    await copy("names.parquet", pieces("monthname")),
    await copy("hive", pieces("month"), "FORMAT parquet, PARTITION_BY (year, month, day)"),
  ]) {
    expect(await result(file, "year >= 2020"), file).toEqual(expected);
  }
}, 60_000);

test("a file whose days are empty keeps the meaning of the others", async () => {
  const files = [
    table("year,month,day", ["2021,3,14"], "a.csv"),
    table("year,month,day", ["2021,4,"], "b.csv"),
    table("date,year", ["2021-05-02,2021"], "c.csv"),
  ];
  expect(await timesIn(files)).toEqual({
    times: ["2021-03-14", "2021-05-02"],
    warnings: [],
    skipped: { missingTime: 1 },
  });
});

test("a folder's date goes before a file's year and month", async () => {
  const file = table("year,month", ["2021,3"], "dated/date=2021-03-14/part.csv");
  expect((await timesIn(`${folder}/dated`)).times, file).toEqual(["2021-03-14"]);
});

test("the summary and inspect say how the pieces were joined", async () => {
  const file = table(
    "year,month,day,hour,minute",
    repeated(5, (at) => `2021,März,${14 + at},8,5`),
  );
  const [run, text, json] = await Promise.all([
    gistar(["hotspots", file]),
    gistar(["inspect", file]),
    gistar(["inspect", file, "--format", "json"]),
  ]);
  expect(run.stderr.replace(/\s+/g, " ")).toContain(
    "year from year, month from month, day from day, hour from hour and minute from minute",
  );
  expect(text.stdout.match(/2021 +März +1\d +8 +5 +→ +2021-03-1\dT08:05:00/g)).toHaveLength(3);
  const { columns, examples } = JSON.parse(json.stdout).inputs[0].joinedTime;
  expect(columns).toEqual(["year", "month", "day", "hour", "minute"]);
  expect(examples[2]).toEqual({ pieces: ["2021", "März", "16", "8", "5"], time: "2021-03-16T08:05:00" });
}, 60_000);

test("pieces make the calendar's dates", () => {
  const pieces = [
    fc.integer({ min: 1000, max: 2999 }),
    fc.integer({ min: 1, max: 12 }),
    fc.integer({ min: 1, max: 31 }),
  ] as const;
  fc.assert(
    fc.property(...pieces, (year, month, day) => {
      const date = startOfDay(year, month, day);
      expect(startOfDate(year, month, day)).toBe(date ?? MALFORMED);
      if (date !== undefined) expect(startOfDate(year, 0, (date - Date.UTC(year, 0)) / DAY + 1)).toBe(date);
    }),
    RUNS,
  );
});

describe("a month's name", () => {
  const format = { decimalComma: false, timezone: "UTC" };

  test.for(["de", "de-AT", "fr", "es", "pt", "it", "nl", "pl", "sv", "da", "nb", "fi", "cs", "ru"])(
    "is read as %s writes it",
    (locale) => {
      const styles = (["long", "short"] as const).map(
        (month) => new Intl.DateTimeFormat(locale, { day: "numeric", month, year: "numeric", timeZone: "UTC" }),
      );
      const days = fc.integer({ min: 0, max: 20_000 }).map((day) => day * DAY);
      fc.assert(
        fc.property(days, fc.constantFrom(...styles), (date, style) => {
          expect(parseTime(style.format(date), format), style.format(date)).toBe(date);
        }),
        { ...RUNS, numRuns: 100 },
      );
    },
  );

  test.for([
    "Mittwoch, 3. März 2021 um 18:30",
    "mié., 3 de marzo de 2021 18:30",
    "3 марта 2021 г., 18:30",
    "3 mars 2021 à 18h30",
  ])("is found in %s", async (text) => {
    expect((await timesIn(table("datum", [`"${text}"`]))).times).toEqual(["2021-03-03T18:30"]);
  });

  test("makes no date of other words", () => {
    for (const text of ["vor 3. März 2021", "3 Marke 2021", "31 avril 2021", "mars 21"])
      expect(parseTime(text, format), text).toBeUndefined();
  });
});

describe("a spreadsheet's numbers", () => {
  test.for([
    ["date", "44197.33333", "2021-01-01T08:00"],
    ["Datum", '"44197,5"', "2021-01-01T12:00"],
    ["date,time", "44197,0.3333", "2021-01-01T08:00"],
    ["date,time", "44197,18:30", "2021-01-01T18:30"],
  ])("are times under %s", async ([header, row, time]) => {
    const file = write(
      "days.csv",
      lines(`${header},lon,lat`, `${row},${row.includes('"') ? '"1,5","2,5"' : "1.5,2.5"}`),
    );
    expect(await timesIn(file)).toEqual({ times: [time], warnings: [], skipped: {} });
  });

  test("are times in Parquet too", async () => {
    const file = await writerIn(folder)("days.parquet", "SELECT 44197 AS date, 1 / 3 AS time, 1.5 AS lon, 2.5 AS lat");
    expect((await timesIn(file)).times).toEqual(["2021-01-01T08:00"]);
  });

  test("get a warning under a name that may mean seconds", async () => {
    const { times, warnings } = await timesIn(table("time", ["44197.75"]));
    expect([times, warnings]).toEqual([["2021-01-01T18:00"], [expect.stringMatching(/spreadsheet's days/)]]);
  });

  test("need the flag where they may count from 1960", async () => {
    const file = table("date", ["22281"]);
    const flags = asFlagged(advisedFlags(await refusal(file), "If it is, pass"));
    expect(await timesIn(file, flags)).toMatchObject({
      times: ["1960-12-31"],
      warnings: [expect.stringMatching(/spreadsheet's days/)],
    });
  });

  test("are not dates that have lost a zero", async () => {
    expect(await refusal(table("date", ["41521", "41621", "41721", "50121"]))).toMatch(/may be a spreadsheet's number/);
  });

  test("give back the second that was saved, and the minute from four decimals", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 2e9 }), fc.integer({ min: 5, max: 10 }), (seconds, places) => {
        const days = 25_569 + seconds / 86_400;
        const saved = Number(days.toFixed(places));
        if (saved !== Number(days.toFixed(4))) expect(fromDayNumber(saved)).toBe(seconds * SECOND);
        const minutes = seconds % 1440;
        expect(fromDayFraction(Number((minutes / 1440).toFixed(4)))).toBe(minutes * 60 * SECOND);
      }),
      RUNS,
    );
  });

  test("are read by the kernel as by the general reader", async () => {
    const number = (max: number) =>
      fc
        .tuple(fc.double({ min: 0, max, noNaN: true }), fc.nat(12), fc.constantFrom(".", ".", ","))
        .map(([value, places, mark]) => value.toFixed(places).replace(".", mark));
    const spread = (max: number) =>
      fc.oneof(
        number(max),
        fc.nat(1e6).map((at) => ((at * max) / 1e6).toFixed(at % 9)),
      );
    const rows = fc.sample(fc.tuple(spread(110_000), spread(1.1)), { seed: 1, numRuns: 2000 });
    for (const decimalComma of [false, true]) {
      for (const clock of ["clock", "note"]) {
        const values = { dayNumbers: true, clockForm: "fraction", decimalComma } as const;
        const text = textOf(lines(rows.map((row) => `${row.join(";")};x`)), {
          names: ["time", clock, "other"],
          layout: { separator: ";" },
          values,
        });
        const { found, general } = await scanInPieces(text);
        expect(found).toStrictEqual(readGenerally(text));
        expect(general).toBeLessThan(1500);
      }
    }
  });
});

describeWithRealData("public files", () => {
  test("FARS has its time in five columns", async () => {
    const { tables, events, skipped } = await read(realFile("field/fars_2013.csv.bz2"), BY_DAY);
    expect(taken(tables[0]).slice(2)).toEqual(["YEAR", "MONTH", "DAY", "HOUR", "MINUTE"]);
    expect([events[0][2], events.length, skipped]).toEqual(["2013-01-06T00:55:00", 30_202, {}]);
  }, 60_000);

  test("Leeds has a date and a clock", async () => {
    const { events } = await read(realFile("field/leeds_accidents.csv"), { needs: { ...PLANE.needs, time: true } });
    expect([events[0][2], events.length]).toEqual(["2019-08-15T18:12:00", 1907]);
  });
});
