import { describe, expect, test } from "vitest";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { expectClose } from "../support/close.ts";
import { keyed } from "../support/events.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { type Case, casesCsv, latOf, lonOf, repeated, town } from "../support/town.ts";

const { write } = scratchFolder();
/** Day 21 is the first that is after. */
const SPLIT = "2021-03-22";
const compare = (cases: Case[], settings: object = {}) =>
  keyed(write("cases.csv", casesCsv(cases)), { analysis: "compare", cell: 0.01, split: SPLIT, ...settings });
const changed = [
  ...town(1, { count: 3000 }),
  ...repeated(70, { x: 8, y: 8, t: 30 }),
  ...repeated(90, { x: 2, y: 8, t: 3 }),
];

function binomialByHand(count: number, trials: number, q: number) {
  const logFactorial = (n: number) => sum(indexes(n).map((index) => Math.log(index + 1)));
  const side = indexes(trials + 1).filter((k) => (count > trials * q ? k >= count : k <= count));
  const logs = side.map(
    (k) =>
      logFactorial(trials) -
      logFactorial(k) -
      logFactorial(trials - k) +
      k * Math.log(q) +
      (trials - k) * Math.log(1 - q),
  );
  return Math.min(1, 2 * sum(logs.map(Math.exp)));
}

test.for([0, 1, 2])("every figure is that of the definition, with --radius %i", async (radius) => {
  const cases = changed.filter((_, index) => index % 3 === 0);
  const { rows, summary } = await compare(cases, { radius, top: "all", reducers: 1 + 2 * radius });
  const q = cases.filter(({ t }) => t >= 21).length / cases.length;
  expect(rows).toHaveLength(new Set(cases.map(({ x, y }) => `${x},${y}`)).size);
  const ps = rows.map(({ p }) => p).sort((a, b) => a - b);
  for (const row of rows) {
    const near = cases.filter(({ x, y }) => Math.max(Math.abs(x + 860 - row.x), Math.abs(y + 5010 - row.y)) <= radius);
    const [m, after] = [near.length, near.filter(({ t }) => t >= 21).length];
    expect(row).toMatchObject({ before: m - after, after });
    expectClose(row.z, (after - m * q) / Math.sqrt(m * q * (1 - q)), "z");
    expectClose(row.p, binomialByHand(after, m, q), "p");
    if (m > after) expectClose(row.ratio, after / (m - after) / (q / (1 - q)), "ratio");
    else expect(row.ratio).toBeNull();
    const level = [99, 95, 90].find((each) =>
      ps.some((p, at) => p >= row.p && p <= ((1 - each / 100) * (at + 1)) / ps.length),
    );
    expect(row.confidence).toBe(level ? level * Math.sign(row.z) : 0);
  }
  expect(rows.map(({ z }) => Math.abs(z))).toEqual(rows.map(({ z }) => Math.abs(z)).sort((a, b) => b - a));
  expect(sum([summary.sides?.before ?? 0, summary.sides?.after ?? 0])).toBe(cases.length);
});

describe("both ways", () => {
  test.for([400, 8000])("%i events that grow everywhere alike show nothing in at least 9 runs in 10", async (count) => {
    let quiet = 0;
    for (const seed of indexes(30)) {
      const { rows, summary } = await compare(town(seed, { count }));
      if (rows.every(({ confidence }) => confidence === 0) && summary.finding?.startsWith("Nothing stands out"))
        quiet++;
    }
    expect(quiet).toBeGreaterThanOrEqual(27);
  });

  test("a planted rise and a planted fall lead", async () => {
    const { rows, summary } = await compare(changed, { radius: 0 });
    expect(rows.slice(0, 3).map(({ confidence }) => confidence)).toEqual([-99, 99, 0]);
    for (const [row, x] of [2, 8].entries())
      expect([rows[row].lon, rows[row].lat]).toEqual([expect.closeTo(lonOf(x)), expect.closeTo(latOf(8))]);
    expect(summary.finding).toMatch(
      /^Of 100 places, 1 rose and 1 fell .* had \d+ events from 22 Mar 2021 on, against .* expected from its \d+ before: \d+ % fewer \(p < 0\.0001, 99 % confidence\)\.$/,
    );
  });
});

describe("--against", () => {
  const labelled = changed.map((each, index) => ({ ...each, label: index % 2 ? "odd" : "even" }));
  const sides = [
    labelled.filter(({ t }) => t < 7),
    labelled.filter(({ t }) => t >= 7 && t < 21),
    labelled.filter(({ t }) => t >= 21),
  ];
  const [early, middle, late] = sides.map((cases, index) => write(`side${index}.csv`, casesCsv(cases)));
  const whole = write(
    "whole.csv",
    sides.map((cases, index) => casesCsv(cases).replace(/.*\n/, index > 0 ? "" : "$&")).join(""),
  );
  const printed = async (...args: string[]) => {
    const { code, stdout, stderr } = await gistar(["compare", ...args]);
    expect(code, stderr).toBe(0);
    return stdout;
  };

  test.for([
    [["--cell", "0.01"]],
    [["--where", "street = 'odd'", "--hours", "6-20", "--start", "2021-03-03", "--cell", "h3:7"]],
    [["--names", "street", "--cell", "1km", "--workers", "3", "--split-size", "20kB"]],
  ])("gives what --split does, with %j on both sides", async ([flags]) => {
    const split = await printed(whole, "--split", SPLIT, ...flags);
    expect(await printed(late, "--against", early, middle, ...flags)).toBe(split);
    expect(await printed(late, "--against", early, "--against", middle, ...flags)).toBe(split);
  });

  test("needs no time, and the sides may differ in layout", async () => {
    const bare = write(
      "bare.csv",
      `Latitude;Longitude\n${sides[2].map(({ x, y }) => `${latOf(y)};${lonOf(x)}\n`).join("")}`,
    );
    expect(await printed(bare, "--against", early, "--cell", "0.01")).toBe(
      await printed(late, "--against", early, "--cell", "0.01"),
    );
  });

  test("a side with no event is refused", async () => {
    const { code, stderr } = await gistar(["compare", late, "--against", early, "--start", "2021-03-10"]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/No event of --against is left.*apply to both sides/)]);
  });
});

test("a time splits a day, and its own moment is after", async () => {
  const rows = ["11:59:59", "12:00:00"].flatMap((clock) => [`8,50,2021-03-01 ${clock}`, `9,50,2021-03-01 ${clock}`]);
  const file = write("noon.csv", `lon,lat,time\n${rows.join("\n")}\n9,50,2021-03-01 12:00:00\n`);
  const { summary } = await keyed(file, { analysis: "compare", cell: 0.1, split: "2021-03-01T12:00" });
  expect(summary.sides).toEqual({ before: 2, after: 3, first: "2021-03-01T11:59:59", last: "2021-03-01T12:00:00" });
});

test("a column of counts stands for as many rows", async () => {
  const cases = town(6, { count: 300 }).map((each, index) => ({ ...each, count: 1 + (index % 4) }));
  expect((await compare(cases, { weight: "cases" })).rows).toEqual(
    (await compare(cases.flatMap((each) => repeated(each.count, each)))).rows,
  );
});

test.for([
  [{ split: undefined }, /needs to know what is before.*--split.*--against/],
  [{ against: "other.csv" }, /--split and --against both say/],
  [{ split: "March" }, /--split cannot be "March".*2021-01-01/],
  [{ split: "2022" }, /--split 2022 lies outside the period: the events run from 2021-03-01.* to 2021-04-11/],
  [{ split: "2021-03-01" }, /lies outside the period/],
  [{ start: "2021-04" }, /leaves nothing before it, with --start 2021-04/],
  [{ cell: 5 }, /All events lie in one place/],
  [{ radius: 20 }, /neighbourhood holds all the events.*--radius 0/],
  [{ weight: "lat" }, /--weight must give each row's number of events/],
] as const)("%j is refused with its remedy", async ([settings, message]) => {
  await expect(compare(town(1), settings)).rejects.toThrow(message);
});
