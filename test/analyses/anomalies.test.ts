import { describe, expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { expectClose } from "../support/close.ts";
import { around, csvOf, keyed } from "../support/events.ts";
import { analyse } from "../support/in-process.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { bestByHand } from "../support/scan.ts";
import { type Case, casesCsv, GIVEN, latOf, lonOf, repeated, town } from "../support/town.ts";

const { write } = scratchFolder();
const scan = (cases: Case[], settings: object = {}) =>
  keyed(write("cases.csv", casesCsv(cases)), { analysis: "anomalies", ...GIVEN, replicates: 99, ...settings });
const outbreak = (t: number) => [0, 1, 2].flatMap((day) => [7, 8].flatMap((x) => repeated(8, { x, y: 6, t: t + day })));

test.for(indexes(16))("the rows are those of the definition (%i)", async (seed) => {
  const random = new Random(seed);
  const days = 15 + random.below(15);
  const cases = town(seed, { count: random.pick([300, 900, 5000]), side: 5, days });
  const [metres, longest, latest, weekly] = [random.below(2600), 1 + random.below(9), seed % 4 === 0, seed % 3 === 0];
  const { rows } = await scan(cases, {
    maxRadius: `${metres}m`,
    maxLength: `${longest}d`,
    adjust: weekly ? "weekday" : "none",
    start: "2021-03-01",
    end: `2021-03-${days}`,
    latest,
    top: 6,
    replicates: 0,
    reducers: 1 + (seed % 3),
  });
  const places = [...new Set(cases.map(({ x, y }) => 5 * x + y))];
  const table = places.map((place) =>
    indexes(days).map((t) => cases.filter((each) => 5 * each.x + each.y === place && each.t === t).length),
  );
  const centres = places.map((place) => [lonOf(Math.floor(place / 5)), latOf(place % 5)]);
  const wanted = bestByHand(table, {
    centres,
    strata: indexes(days).map((t) => (weekly ? t % 7 : 0)),
    metres,
    longest,
    latest,
    top: 6,
  });
  expect(rows).toHaveLength(wanted.length);
  for (const [index, { places, ...figures }] of wanted.entries()) {
    for (const name of ["observed", "expected", "llr"] as const) expectClose(rows[index][name], figures[name], name);
    expect(rows[index]).toMatchObject({ places: places.length, steps: figures.steps, p: null });
  }
});

describe("both ways", () => {
  test.for([
    ["sparse", 400],
    ["dense", 8000],
  ] as const)("in %s noise the best has p ≤ 0.05 in at most 1 run in 10, and p is spread evenly", async ([, count]) => {
    const ps: number[] = [];
    for (const seed of indexes(40)) {
      const { rows, summary } = await scan(town(seed, { count, side: 6 }), { seed });
      ps.push(rows[0].p);
      expect(summary.finding?.startsWith("Nothing stands out")).toBe(rows[0].p > 0.05);
    }
    expect(ps.filter((p) => p <= 0.05).length).toBeLessThanOrEqual(4);
    expect(Math.abs(ps.filter((p) => p <= 0.5).length - 20)).toBeLessThanOrEqual(8);
  });

  test.for(indexes(5))("a planted outbreak is row 1, however busy other places are (%i)", async (seed) => {
    const { rows, summary } = await scan([...town(seed), ...outbreak(20)]);
    // An event that chance puts beside it may lengthen it.
    expect(rows[0]).toMatchObject({ t: 20, start: "2021-03-21T00:00:00", recurrence: null });
    expect(rows[0].end).toMatch(/^2021-03-2[345]T23:59:59$/);
    expect(Math.hypot(rows[0].lon - lonOf(7.5), rows[0].lat - latOf(6))).toBeLessThan(0.012);
    expect(rows[0].p).toBeLessThan(0.001);
    expect(summary.finding).toMatch(
      /near .*, had \d+ events within .* from 21 to 2[345] Mar 2021, against [\d.]+ expected: .* times as many \(p [<=] 0\.000/,
    );
  });

  test("a place that is busy every Saturday is an anomaly only with --adjust none", async () => {
    const cases = [...town(1), ...indexes(6).flatMap((week) => repeated(25, { x: 8, y: 8, t: 7 * week + 5 }))];
    const [adjusted, plain] = [await scan(cases), await scan(cases, { adjust: "none" })];
    expect(adjusted.summary.scan?.adjust).toBe("weekday");
    expect(adjusted.rows[0].p).toBeGreaterThan(0.05);
    expect(plain.rows[0].p).toBeLessThan(0.001);
  });

  test("--latest passes over an outbreak that has ended, and gives the recurrence of one that has not", async () => {
    const ended = await scan([...town(2), ...outbreak(10)], { latest: true });
    expect(ended.summary.finding).toMatch(/^Nothing stands out at the end of the period/);
    const { rows, summary } = await scan([...town(2), ...outbreak(39)], { latest: true });
    expect(rows.map(({ t, steps }) => t + steps)).toEqual(rows.map(() => 42));
    expect(rows[0].p).toBeLessThan(0.001);
    expectClose(rows[0].recurrence, 1 / rows[0].p);
    expect(summary.finding).toContain("By chance a watch would see this");
  });
});

test("threads, ranges and reducers change no byte, and another seed changes only p", async () => {
  const file = write("threads.csv", casesCsv([...town(4, { count: 6000 }), ...outbreak(5)]));
  const run = async (...flags: string[]) => (await gistar(["anomalies", file, "--replicates", "299", ...flags])).stdout;
  const one = await run("--workers", "1");
  expect(one.split("\n")).toHaveLength(12);
  expect(await run("--workers", "3", "--split-size", "20kB", "--reducers", "5")).toBe(one);
  const other = await run("--seed", "2");
  expect(other).not.toBe(one);
  expect(other.replace(/[^,]*,$/gm, "")).toBe(one.replace(/[^,]*,$/gm, ""));
});

test("with no flags it says what it chose, and its command repeats the run", async () => {
  const file = write("auto.csv", csvOf(around([-1.55, 53.8], { count: 3000, metres: 3000, days: 120 })));
  const first = await gistar(["anomalies", file, "--replicates", "19", "--format", "json"]);
  const { summary, rows } = JSON.parse(first.stdout);
  expect(summary.scale).toBe("--cell 250m --step 1d --max-radius 750m --max-length 14d");
  expect(first.stderr.trimEnd().split("\n").at(-1)).toBe(summary.finding);
  const again = await gistar([...summary.command.split(" ").slice(1), "--format", "json"]);
  expect(JSON.parse(again.stdout).rows).toEqual(rows);
  const wide = await analyse(file, { analysis: "anomalies", maxRadius: "3km", maxLength: "12h", replicates: 0 });
  expect(wide.summary.scale).toBe("--cell 1km --step 6h");
});

test("a column of counts stands for as many rows", async () => {
  const cases = town(6, { count: 300 }).map((each, index) => ({ ...each, count: index % 4 }));
  const period = { start: "2021-03-01", end: "2021-04-11", maxRadius: "2km" };
  const rows = (
    await scan(
      cases.flatMap((each) => repeated(each.count, each)),
      period,
    )
  ).rows;
  expect((await scan(cases, { ...period, weight: "cases" })).rows).toEqual(rows);
  await expect(scan(cases, { weight: "lat" })).rejects.toThrow(/--weight must give each row's number of events/);
});

test("zones are places, and name the rows", async () => {
  const zones = indexes(25).map((id) =>
    feature([square(8.6 + (id % 5) / 50, 50.1 + Math.floor(id / 5) / 50, 0.02)], { id, name: `Ward ${id}` }),
  );
  const cases = [...town(1), ...repeated(25, { x: 8, y: 8, t: 9 })];
  const { rows, summary } = await scan(cases, { cell: undefined, zones: write("wards.geojson", collection(zones)) });
  expect(rows[0]).toMatchObject({ name: "Ward 24", places: 1, radius_m: 0, t: 9 });
  expect(summary.scan?.maxRadius).toBe("4.3km");
});

test("discs reach across the antimeridian", async () => {
  const events = around([180, -17], { count: 2000, metres: 3000, days: 30 });
  const burst = around([180, -17.03], { count: 60, metres: 400, days: 1, seed: 2 });
  const { rows } = await keyed(write("fiji.csv", csvOf([...events, ...burst])), {
    analysis: "anomalies",
    cell: "500m",
    replicates: 19,
  });
  expect(rows[0].observed).toBeGreaterThan(50);
  expect(Math.abs(rows[0].lon)).toBeGreaterThan(179.99);
});

test("rows that repeat one place and time are pointed out", async () => {
  const crash = `${lonOf(8)},${latOf(8)},2021-03-09T08:15:00,"",1\n`.repeat(14);
  const settings = { analysis: "anomalies", ...GIVEN, replicates: 99 };
  const { summary } = await analyse(write("crash.csv", casesCsv(town(1)) + crash), settings);
  expect(summary.finding).toContain("But 13 of them repeat another's place and time");
  expect(summary.warnings.join()).toMatch(/In row 1, much of the excess/);
  expect((await scan([...town(1), ...repeated(14, { x: 8, y: 8, t: 8 })])).summary.warnings).toEqual([]);
});

test("a place with more than half of the events is not scanned, and a warning says so", async () => {
  const { summary } = await scan([...town(1, { count: 200 }), ...indexes(420).map((n) => ({ x: 3, y: 3, t: n % 42 }))]);
  expect(summary.warnings.join()).toMatch(/One place holds 6\d % of the events/);
});

test.for([
  [{ cell: 5 }, /All events lie in one place.*smaller --cell/],
  [{ step: "1y" }, /All events lie in one step of 1y.*shorter --step/],
  [{ step: "all" }, /--step all leaves only one.*gistar areas/],
  [{ maxLength: "6h" }, /--max-length 6h is shorter than the step of 1d/],
  [{ maxRadius: "3" }, /--max-radius cannot be "3".*with its unit/],
  [{ step: "1w", adjust: "weekday" }, /--adjust weekday needs steps of a day or less/],
  [{ end: "2021-03-06", adjust: "weekday" }, /period has only 6 steps.*--adjust none/],
  [
    { step: "1min", end: "2021-12-31" },
    /too large: \d+ places by [\d,]+ steps are [\d,]+ cells.*larger --cell or --step/,
  ],
  [
    { step: "1min", maxRadius: "20km", replicates: 99_999 },
    /too large: .* discs, and .* cylinders.* times the limit.*--max-radius/,
  ],
] as const)("%j is refused with its remedy", async ([settings, message]) => {
  await expect(scan(town(1), settings)).rejects.toThrow(message);
});
