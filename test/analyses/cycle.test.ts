import { describe, expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { countKeys, csvOf, keyed, type Located, textbookZ } from "../support/events.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const HOUR = 3_600_000;
/** A Wednesday. */
const FIRST = Date.UTC(2021, 2, 3);

/** In six by six cells of one degree, from `FIRST` on. */
function noise(seed: number, count: number, hours: number): Located[] {
  const random = new Random(seed);
  const drawn = indexes(count).map(
    (): Located => [1.5 + random.below(6), 1.5 + random.below(6), FIRST + random.below(hours) * HOUR],
  );
  return [[1.5, 1.5, FIRST], [6.5, 6.5, FIRST + (hours - 1) * HOUR], ...drawn];
}

describe.each([
  {
    cycle: "week",
    step: "6h",
    steps: 28,
    hours: 17 * 24,
    until: "2021-03-17",
    t: (date: Date) => 4 * ((date.getUTCDay() + 6) % 7) + Math.floor(date.getUTCHours() / 6),
    last: "Sun 18:00",
  },
  {
    cycle: "day",
    step: "1h",
    steps: 24,
    hours: 100,
    until: "2021-03-07",
    t: (date: Date) => date.getUTCHours(),
    last: "23:00",
  },
  {
    cycle: "year",
    step: "3mo",
    steps: 4,
    hours: 800 * 24,
    until: "2023-01-01",
    t: (date: Date) => Math.floor(date.getUTCMonth() / 3),
    last: "Oct",
  },
])("--cycle $cycle", ({ cycle, step, steps, hours, until, t, last }) => {
  const events = noise(1, 150, hours);
  const file = write(`${cycle}.csv`, csvOf(events));
  const used = events.filter(([, , time = 0]) => time < Date.parse(until));
  const cells = indexes(36 * steps).map(
    (at) => `${1 + (at % 6)} ${1 + (Math.floor(at / 6) % 6)} ${Math.floor(at / 36)}`,
  );
  const values = countKeys(
    used.map(([lon, lat, time = 0]) => `${lon - 0.5} ${lat - 0.5} ${t(new Date(time))}`),
    cells,
  );

  test.each([
    [{}, [-1, 0, 1]],
    [{ timeRadius: 2, timeWindow: "trailing", reducers: 3, splitSize: 900 }, [-2, -1, 0]],
    [{ timeRadius: 20 }, indexes(41).map((at) => at - 20)],
  ])("folds whole cycles, and its last step neighbours its first, with %j", async (more, window) => {
    const z = textbookZ(values, (key) => {
      const [x, y, step] = key.split(" ").map(Number);
      return indexes(9).flatMap((at) =>
        window.map((by) => `${x + (at % 3) - 1} ${y + Math.floor(at / 3) - 1} ${(step + by + 20 * steps) % steps}`),
      );
    });
    const { rows, summary } = await keyed(file, { cell: 1, cycle, step, top: "all", ...more });
    expect(summary.skipped).toEqual({ outsidePeriod: events.length - used.length });
    expect(rows).toHaveLength(cells.length);
    expect(rows.filter((row) => !(Math.abs(row.z - z(`${row.x} ${row.y} ${row.t}`)) < 1e-9))).toEqual([]);
    expect(rows.find((row) => row.t === steps - 1)?.time).toBe(last);
    expect((await keyed(file, { cell: 1, cycle, step, top: 40, ...more })).rows).toEqual(rows.slice(0, 40));
  });
});

test("it finds a place that is busy each night, and at most once in ten anything in noise", async () => {
  const hot = async (events: Located[]) =>
    (await keyed(write("nights.csv", csvOf(events)), { cell: 1, cycle: "day", top: "all" })).rows.filter(
      ({ confidence }) => confidence >= 95,
    );
  const planted = indexes(90).map((at): Located => [3.5, 4.5, FIRST + (24 * (at % 9) + 23 + (at % 2)) * HOUR]);
  const found = await hot([...noise(2, 2000, 240), ...planted]);
  expect(new Set(found.map(({ time }) => time))).toEqual(new Set(["22:00", "23:00", "00:00", "01:00"]));
  expect(found.every(({ x, y }) => Math.abs(x - 3) <= 1 && Math.abs(y - 4) <= 1)).toBe(true);
  let falseAlarms = 0;
  for (let seed = 3; seed < 43; seed++) falseAlarms += Math.sign((await hot(noise(seed, 2000, 240))).length);
  expect(falseAlarms).toBeLessThanOrEqual(4);
});

const file = write("days.csv", csvOf(noise(7, 500, 5 * 24)));

test("steps count from midnight whatever --start says, and a part of a step is left out", async () => {
  const { summary, rows } = await keyed(file, {
    cell: 1,
    cycle: "day",
    step: "6h",
    start: "2021-03-03T07:30",
    top: "all",
  });
  expect(summary).toMatchObject({ cycles: 4, period: { first: "2021-03-03T12:00:00", last: "2021-03-07T06:00:00" } });
  expect(new Set(rows.map(({ t, time }) => `${t} ${time}`))).toEqual(
    new Set(["0 00:00", "1 06:00", "2 12:00", "3 18:00"]),
  );
});

test("a stray time is not folded in", async () => {
  const { summary } = await keyed(write("stray.csv", csvOf([...noise(7, 500, 5 * 24), [2.5, 2.5, 0]])), {
    cell: 1,
    cycle: "day",
  });
  expect(summary).toMatchObject({ cycles: 5, skipped: { stray: 1 } });
  expect(summary.warnings.join()).toContain("--start 1970-01-01");
});

test("steps that --hours or --days leave empty draw a warning", async () => {
  const warnings = async (settings: object) => (await keyed(file, { cell: 1, ...settings })).summary.warnings.join();
  expect(await warnings({ hours: "22-4", step: "1h" })).toMatch(/--hours leaves some steps of 1h empty.*--step 1d/);
  expect(await warnings({ days: "wed,sat" })).toMatch(/--days leaves some steps of 1d empty.*--step 1w/);
  expect(await warnings({ hours: "22-4" })).not.toContain("leaves some steps");
  expect(await warnings({ days: "wed,sun", cycle: "day" })).not.toContain("leaves some steps");
});

test.each([
  [{ cycle: "week" }, /needs a whole week.*from 2021-03-03 until 2021-03-08.*--cycle day/],
  [{ cycle: "year", start: "2021", end: "2021-06" }, /needs a whole year/],
  [{ cycle: "day", step: "5h" }, /A day is not a whole number of steps of 5h.*1h, 2h, 3h or 6h/],
  [{ cycle: "year", step: "1w" }, /A year is not a whole number of steps of 1w.*1mo/],
  [{ cycle: "day", step: "1d" }, /leaves a day in one piece/],
  [{ cycle: "week", step: "all" }, /leaves a week in one piece/],
  [{ cycle: "day", analysis: "trends" }, /gistar hotspots --cycle day/],
])("%j is refused", (settings, message) => expect(keyed(file, { cell: 1, ...settings })).rejects.toThrow(message));

describe("a step that the events cover only in part", () => {
  const daily = (name: string, from: string, until: string) => {
    const [first, end] = [from, until].map(Date.parse);
    const times = indexes((end - first) / (6 * HOUR)).map((at) => first + at * 6 * HOUR);
    return write(name, csvOf(times.map((time, at) => [1.5 + (at % 5), 1.5 + (at % 7), time])));
  };
  const warningsOf = async (file: string, settings = {}) =>
    (await keyed(file, { cell: 1, cycle: "year", ...settings })).summary.warnings.filter((each) => /cold/.test(each));

  test.each([
    ["2020-03-15", "2021-08-01", /begin at 2020-03-15, so Mar has less .* --start 2020-04-01\.$/],
    ["2020-01-01", "2021-12-10", /end at 2021-12-09T18:00, so Dec has less .* --end 2021-11-30/],
  ])("is named, for %s to %s, and the advice mends it", async (from, until, expected) => {
    const file = daily(`${from}.csv`, from, until);
    const warnings = await warningsOf(file);
    expect(warnings).toEqual([expect.stringMatching(expected)]);
    const [, flag, value] = /--(start|end) (\S+)\.$/.exec(warnings[0]) as string[];
    expect(await warningsOf(file, { [flag]: value })).toEqual([]);
  });

  test("goes unmentioned among many cycles", async () =>
    expect(await warningsOf(daily("decade.csv", "2010-03-15", "2020-03-01"))).toEqual([]));
});
