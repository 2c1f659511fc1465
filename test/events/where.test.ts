import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { likeMatcher } from "../../lib/events/filter/like.ts";
import { scanPiece } from "../../lib/events/scan.ts";
import { selectionOf, withSelection } from "../../lib/events/selection.ts";
import { parseWhere } from "../../lib/options/where/parse.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { detect, lines, repeated } from "../input/detect/read.ts";
import { watchedStore, writerIn } from "../input/parquet/support.ts";
import { analyse } from "../support/in-process.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const everywhere = { analysis: "range", rect: "-180,-90,180,90" };

const crimes = write(
  "crimes.csv",
  lines(
    "id,lon,lat,time,Crime Type,age,reported,note",
    "1,1.5,2.5,2021-01-04 23:30,THEFT,30,1/15/2021,NA",
    "2,1.5,2.5,2021-01-05 03:59,THEFT,NA,2/1/2021,x",
    '3,1.5,2.5,2021-01-09 04:00," ARSON ",7,12/2/2021,',
    "4,,,2021-01-10 22:00,THEFT,41,3/1/2021,x",
    "5,1.5,2.5,2022-06-30 21:59,FRAUD,,,x",
  ),
);

async function ids(settings: object, file = crimes) {
  return (await analyse(file, { ...everywhere, ...settings })).rows.map(([id]) => Number(id));
}

describe("choosing events", () => {
  test.each([
    [{ where: "\"crime type\" = 'ARSON'" }, [3]],
    [{ where: "age is null" }, [2, 5]],
    [{ where: "not age > 10" }, [3]],
    [{ where: "note is null" }, [3]],
    [{ where: "note = 'NA'" }, [1]],
    [{ where: "reported > '2021-01-31'" }, [2, 3]],
    [{ where: "time < 2021-01-05" }, [1]],
    [{ hours: "22-4" }, [1, 2]],
    [{ hours: "4-5,21:30-22" }, [3, 5]],
    [{ hours: 3 }, [2]],
    [{ days: "sat,sun" }, [3]],
    [{ days: "Thursday-Mon" }, [1, 3, 5]],
    [{ days: ["tue"], hours: "22-4" }, [2]],
    [{ start: 2022 }, [5]],
    [{ end: "2021-01" }, [1, 2, 3]],
    [{ start: "2021-01-05", end: "2022-06", where: "id != 3" }, [2, 5]],
  ])("%j", async (settings, expected) => expect(await ids(settings)).toEqual(expected));

  test("what a filter rules out is counted as that, whatever else it lacks", async () => {
    const skipped = async (where: string) => (await analyse(crimes, { ...everywhere, where })).summary.skipped;
    expect(await skipped("id < 3")).toEqual({ filtered: 3 });
    expect(await skipped("id > 2")).toEqual({ filtered: 2, missingLocation: 1 });
  });

  const zones = write("zones.csv", "1,2,2,3\n");
  test.each([
    { analysis: "zones", zones },
    { analysis: "range-join", zones },
    { analysis: "distance", point: "1,2", within: 5 },
    { analysis: "nearest", point: "1,2" },
  ])("$analysis takes it", async (settings) => {
    expect((await analyse(crimes, { ...settings, where: "age >= 7", days: "sat" })).summary.count).toBe(1);
  });

  test("a join filters its inputs, and not the other side", async () => {
    const { summary } = await analyse(crimes, { analysis: "distance-join", with: crimes, within: 1, where: "id = 1" });
    expect(summary.count).toBe(4);
  });

  test("a field that a short row leaves out is null", async () => {
    const file = write(
      "short.csv",
      lines(
        "id,lon,lat,a,b",
        repeated(9, (id) => `${id},1.5,2.5,x,y`),
        "9,1.5,2.5,x",
      ),
    );
    expect(await ids({ where: "b is null" }, file)).toEqual([9]);
  });

  test("each file is filtered by its own columns, and a later header that moves one is refused", async () => {
    const [first, second] = [
      lines("id,lon,lat,a,b", "1,1.5,2.5,x,y"),
      lines("id,lon,lat,b,A", "2,1.5,2.5,x,y", "3,1.5,2.5,y,x"),
    ];
    const { rows } = await analyse([write("a.csv", first), write("b.csv", second)], {
      ...everywhere,
      where: "a = 'x'",
    });
    expect(rows.map(([id]) => id)).toEqual(["1", "3"]);
    await expect(ids({ where: "a = 'x'", count: true }, write("both.csv", first + second))).rejects.toThrow(
      /header changes/,
    );
  });

  test("more distinct texts than the dictionary holds, in more columns than an instance has room for", async () => {
    const names = indexes(20).map((column) => `c${column}`);
    const rows = repeated(12_000, (id) => `${id},1.5,2.5,${names.map((name) => `${name}-${id}`)}`);
    const where = names.map((name, at) => `${name} = '${name}-${600 * at + 7}'`).join(" or ");
    expect(await ids({ where }, write("wide.csv", lines(`id,lon,lat,${names}`, rows)))).toEqual(
      indexes(20).map((at) => 600 * at + 7),
    );
  });

  test("a word among numbers is malformed, where the answer hangs on it", async () => {
    const file = write(
      "word.csv",
      lines(
        "id,lon,lat,age",
        repeated(30, (id) => `${id},1.5,2.5,${id === 4 ? "old" : id}`),
      ),
    );
    const { summary } = await analyse(file, { ...everywhere, where: "age > 27" });
    expect(summary.skipped).toEqual({ malformed: 1, filtered: 27 });
    expect(summary.badRows).toMatchObject([{ row: 5, problem: 'age is "old", which is not a number' }]);
    expect((await analyse(file, { ...everywhere, where: "age > 27 and id != 4" })).summary.skipped).toEqual({
      filtered: 28,
    });
  });

  test.each([
    ["note is not null", /only an empty field of "note" is null/],
    ["id = 1 or age = null", /never true/],
    ["'Crime Type' != 'THEFT'", /If it is a column/],
  ])("%s draws a warning", async (where, warning) => {
    expect((await analyse(crimes, { ...everywhere, where })).summary.warnings.join()).toMatch(warning);
  });
});

test("row groups that cannot match are not read, and their rows are counted", async () => {
  const select = `SELECT i AS id, random() AS lon, random() AS lat, 'part ' || (i // 2048) AS part,
    timestamp '2020-01-01' + to_hours(i) AS time, if(i < 2048, 1, NULL) AS early FROM range(20480) t(i)`;
  const file = await writerIn(folder)("sorted.parquet", select, "ROW_GROUP_SIZE 2048");
  for (const [where, events] of [
    ["id between 5000 and 5009", 10],
    ["part in ('part 9')", 2048],
    ["time < '2020-01-02'", 24],
    ["not (early is null or id > 99)", 100],
  ] as const) {
    const needs = withSelection({ place: "coordinates", degrees: true, time: false, records: false }, { where });
    const [table] = await detect(file, { needs });
    const { store, bytesRead } = watchedStore();
    const piece = { start: 0, end: table.object.size, exact: true };
    const selection = await selectionOf({ where }, needs);
    const report = await scanPiece({
      store,
      table,
      piece,
      selection,
      records: false,
      consumer: { add() {}, progress() {} },
    });
    expect(report).toMatchObject({ rowsRead: 20_480, skipped: { filtered: 20_480 - events } });
    expect(bytesRead(), where).toBeLessThan(table.object.size / 8);
  }
});

describe("bad input", () => {
  test("a filter that does not parse exits with 2, and marks the place", async () => {
    const { code, stderr } = await gistar(["hotspots", crimes, "--where", "age > 3 and and id = 1"]);
    expect(code).toBe(2);
    expect(stderr).toContain("\n  age > 3 and and id = 1\n              ^\n");
  });

  test.each([
    [{ where: "Crime Type = 'THEFT'" }, /character 7.*double quotes/s],
    [{ where: "note = 'open" }, /character 8: this quote is never closed/],
    [{ where: "lower(note) = 'x'" }, /no functions/],
    [{ where: "id = 1 && age = 2" }, /and, or and not as words/],
    [{ where: "id in ()" }, /expected a column or a value/],
    [{ where: '"Crime Typ" = 1' }, /no column "Crime Typ".*nearest is "Crime Type"/],
    [{ where: "note = THEFT" }, /no column "THEFT".*'single quotes'/],
    [
      { where: "\"Crime Type\" = 'Theft'" },
      /keeps none of the 5 rows.*'THEFT' \(3\), 'ARSON' \(1\).*nearest to what was asked: 'THEFT'/s,
    ],
    [{ where: '"Crime Type" > 3' }, /takes "Crime Type" for a number.*"THEFT"/],
    [{ where: "time > 2020" }, /Compare it with a date/],
    [{ where: "reported > '1/2/2021'" }, /is no date.*'2021-01-31'/],
    [{ where: "time > '2021-02-30'" }, /is no date/],
    [{ where: "note = date '2021-01-01'" }, /takes "note" for a date/],
    [{ where: `note = '${"x".repeat(65_536)}'` }, /64 KB/],
    [{ where: `${"(".repeat(101)}id = 1${")".repeat(101)}` }, /more than 100 deep/],
    [{ where: "(".repeat(60_000) }, /more than 100 deep/],
    [{ hours: "25-3" }, /--hours cannot be/],
    [{ hours: "3-3" }, /--hours cannot be/],
    [{ days: "mon-fry" }, /--days cannot be/],
    [{ hours: "12-13" }, /No event is left by --hours 12-13.*2021-01-04T23:30:00 to 2022-06-30/],
    [{ hours: "0-6", time: "reported" }, /needs times of day.*"reported"/],
  ])("case %# is refused with its remedy", (settings, message) => expect(ids(settings)).rejects.toThrow(message));

  test("dates that could be read both ways need their order", async () => {
    const file = write("either.csv", lines("id,lon,lat,seen", "1,1.5,2.5,1/2/2021", "2,1.5,2.5,3/1/2021"));
    const where = "seen >= '2021-02-01'";
    await expect(ids({ where }, file)).rejects.toThrow(/--date-order/);
    expect([await ids({ where, dateOrder: "mdy" }, file), await ids({ where, dateOrder: "dmy" }, file)]).toEqual([
      [2],
      [1],
    ]);
  });

  test("the largest filters that are allowed work", async () => {
    expect(await ids({ where: `${"(".repeat(100)}id = 1${")".repeat(100)}` })).toEqual([1]);
    expect(await ids({ where: `${"not ".repeat(16_000)}id = 1` })).toEqual([1]);
    expect(await ids({ where: `${"id=9 or ".repeat(8000)}id=2` })).toEqual([2]);
    expect(await ids({ where: `id in (${indexes(10_000).slice(3)})` })).toEqual([3, 5]);
  });

  test("nothing in a filter is run", async () => {
    const proof = `${folder}/ran`;
    const code = `require("fs").writeFileSync("${proof}", "")`;
    for (const where of [
      code,
      `note = '\${${code}}'`,
      `note like ''); ${code}; //'`,
      "constructor = 1",
      "__proto__ is null",
    ]) {
      await expect(ids({ where })).rejects.toThrow(InputError);
    }
    expect(fs.existsSync(proof)).toBe(false);
  });

  test("any text is either a filter or refused as one", () => {
    const word = fc.constantFrom(
      ..."a \"b\" 'c' 1 -2.5 ( ) , = <> <= and or not in is null between like escape date true ' \" 2021-01-01 ; é".split(
        " ",
      ),
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.array(word, { maxLength: 8 }), (words) => {
        try {
          outcomes.add(typeof parseWhere(words.join(" ")));
        } catch (error) {
          expect(String(error)).toMatch(/^InputError: --where cannot be read at character \d+/);
          outcomes.add("refused");
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
    expect(outcomes.size).toBe(2);
  });
});

describe("like", () => {
  test("agrees with a regular expression", () => {
    const text = (letters: string, maxLength: number) =>
      fc.string({ unit: fc.constantFrom(...letters), maxLength, size: "max" });
    fc.assert(
      fc.property(text("aab😀_%", 8), text("aab😀", 12), (pattern, written) => {
        const expected = new RegExp(`^${pattern.replaceAll("_", ".").replaceAll("%", ".*")}$`, "u").test(written);
        expect(likeMatcher(pattern, { ignoreCase: false })(written)).toBe(expected);
      }),
      { seed: 2, numRuns: 5000 },
    );
  });

  // Backtracking would not finish these.
  test.each([
    [`${"%a".repeat(5000)}%b%`],
    [`%${"a".repeat(60_000)}b%`],
    [`${"%a_".repeat(2000)}%b%`],
    [`%${"a_".repeat(100)}b%`],
  ])("gets through a long text with hard pattern %#", (pattern) => {
    const matches = likeMatcher(pattern, { ignoreCase: true });
    expect([matches("A".repeat(500_000)), matches(`${"a".repeat(500_000)}B`)]).toEqual([false, true]);
  });
});
