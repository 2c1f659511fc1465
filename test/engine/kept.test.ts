import fs from "node:fs";
import zlib from "node:zlib";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { cloudCapacity } from "../../lib/cloud/sizing.ts";
import { gather } from "../../lib/engine/gather.ts";
import { planJob } from "../../lib/engine/plan.ts";
import { runTask } from "../../lib/engine/task.ts";
import { parseSettings } from "../../lib/settings/parse.ts";
import { fileStore } from "../../lib/store/files.ts";
import { readJson } from "../../lib/store/store.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { zipOf } from "../input/detect/zip-writer.ts";
import { faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { MemoryBucket } from "../support/memory-store.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { type Case, casesCsv, DAY, GIVEN, town } from "../support/town.ts";

const { folder, write } = scratchFolder();
let made = 0;
const newCache = () => `${folder}/cache-${made++}`;
const sizeOf = (...files: string[]) => sum(files.map((file) => fs.statSync(file).size));
const entriesIn = (cache: string) => fs.readdirSync(cache).map((name) => `${cache}/${name}`);

const labelled = (cases: Case[]) =>
  cases.map((each, at) => ({ ...each, label: `Street ${at % 5}`, count: 1 + (at % 3) }));
/** With a stray, a row with no place, a malformed one and a quoted line break. */
const ODD =
  '8.9,57.1,2021-03-02T10:00:00,far,1\n,,2021-03-02T10:00:00,none,1\nx,50.1,2021-03-02T10:00:00,bad,1\n8.62,50.12,2021-03-03T10:00:00,"a\nb",1\n';
const [a, b, c] = [1, 2, 3].map((seed) =>
  write(`town/${seed}.csv`, casesCsv(labelled(town(seed, { count: 500 }))) + ODD),
);
const blocks = (side: number) =>
  collection(
    indexes(9).map((id) => feature([square(8.6 + side * (id % 3), 50.1 + side * Math.floor(id / 3), side)], { id })),
  );
const zones = write("zones.geojson", blocks(1 / 32));

/** All of a result that must not depend on how it was come by. */
async function answer(files: string | string[], given: object, options?: object) {
  const { summary, ...rest } = await analyse(
    files,
    { analysis: "hotspots", ...given },
    { wantsScene: true, ...options },
  );
  const { bytesScanned, bytesShuffled, tasks, seconds, settings, generalReaderRows, ...same } = summary;
  return { bytesScanned, same: { ...rest, ...same } };
}

/** Checks a run with the cache against one without, and gives the bytes that it scanned. */
async function scanned(files: string | string[], given: object, cache: string) {
  const [fresh, kept] = [await answer(files, given), await answer(files, { ...given, cache })];
  expect(kept.same).toEqual(fresh.same);
  return kept.bytesScanned;
}

const SETTINGS = [
  {},
  { step: "1w", start: "2021-03-03", weight: "cases" },
  { step: "all", where: "street <> 'Street 1'" },
  { hours: "6-20", days: "mon-fri" },
  { cell: "1km" },
  { cell: "h3:7", cycle: "week", step: "1d" },
  { mask: zones },
  { zones },
  { bbox: "8.6,50.1,8.66,50.16", event: "pickup", timezone: "Europe/Berlin" },
  { analysis: "trends", cell: 0.02 },
  { analysis: "areas", ...GIVEN, names: "street" },
  { analysis: "anomalies", ...GIVEN, replicates: 19 },
  { analysis: "compare", cell: 0.01, split: "2021-03-20" },
  { analysis: "compare", cell: 0.01, split: "2021-03-25" },
  { analysis: "zones", zones },
  { analysis: "range", rect: "8.6,50.1,8.65,50.15", count: true },
  { analysis: "range-join", zones, count: true },
  { analysis: "distance", point: "8.63,50.13", within: "2km", count: true },
];

describe("kept counts give the answer of a fresh scan", () => {
  test.for(SETTINGS)("as files come and go, with %j", async (given) => {
    const cache = newCache();
    expect(await scanned([a, b], { ...given, splitSize: 7_000 }, cache)).toBe(sizeOf(a, b));
    expect(await scanned([a, c, b], given, cache)).toBe(sizeOf(c));
    expect(await scanned([c, a], given, cache)).toBe(0);
  });

  test("for any run after any others", async () => {
    const run = fc.tuple(
      fc.constantFrom(...SETTINGS),
      fc.shuffledSubarray([a, b, c], { minLength: 1 }),
      fc.constantFrom(900, 1e6),
    );
    const cache = newCache();
    await fc.assert(
      fc.asyncProperty(
        run,
        async ([given, files, splitSize]) => void (await scanned(files, { ...given, splitSize }, cache)),
      ),
      { seed: 15, numRuns: 50 },
    );
  });

  test("to other analyses and scorings, which scan nothing", async () => {
    const cache = newCache();
    await scanned([a, b], {}, cache);
    for (const given of [
      { radius: 2, timeRadius: 0, top: 5, inference: "permutation", cold: true, studyArea: "occupied", maxBadRows: 50 },
      { analysis: "trends" },
      { analysis: "areas", ...GIVEN, names: zones },
      { analysis: "anomalies", ...GIVEN, replicates: 19, latest: true },
    ]) {
      expect(await scanned([a, b], given, cache), JSON.stringify(given)).toBe(0);
    }
  });

  test("with the repeated rows that anomalies warns of", async () => {
    const crash = write(
      "crash.csv",
      `lon,lat,time,street,cases\n${"8.675,50.175,2021-03-20T10:11:12,,1\n".repeat(30)}`,
    );
    const [cache, given] = [newCache(), { analysis: "anomalies", ...GIVEN, replicates: 99 }];
    await scanned([a, crash], {}, cache);
    expect(await scanned([a, crash], given, cache)).toBe(0);
    expect((await answer([a, crash], { ...given, cache })).same.warnings.join()).toContain(
      "the very same place and time",
    );
  });

  test("where the events choose the scale or the step", async () => {
    const cache = newCache();
    for (const [files, given] of [
      [[a, b], { analysis: "areas" }],
      [[faultFile("months-only.csv")], {}],
    ]) {
      expect(await scanned(files, given, cache)).toBe(sizeOf(...files));
      expect(await scanned(files, given, cache)).toBe(0);
    }
  });

  test("for the members of an archive, and either side of a comparison", async () => {
    const archive = write("both.zip", zipOf({ "a.csv": fs.readFileSync(a), "b.csv": fs.readFileSync(b) }));
    const packed = write("c.csv.gz", zlib.gzipSync(fs.readFileSync(c)));
    const [cache, given] = [newCache(), { analysis: "compare", cell: 0.01 }];
    await scanned(archive, { ...given, against: packed }, cache);
    expect(await scanned(archive, { ...given, against: packed }, cache)).toBe(0);
    await scanned(packed, { ...given, against: archive }, cache);
  });

  test("after an input or its zones have been replaced, in place of the outdated counts", async () => {
    const [cache, own, file] = [newCache(), write("own.geojson", blocks(1 / 32)), write("own.csv", fs.readFileSync(a))];
    await scanned([file, c], { zones: own }, cache);
    write("own.csv", fs.readFileSync(b));
    expect(await scanned([file, c], { zones: own }, cache)).toBe(sizeOf(b));
    write("own.geojson", blocks(1 / 16));
    expect(await scanned([file, c], { zones: own }, cache)).toBe(sizeOf(b, c));
    expect(entriesIn(cache)).toHaveLength(2);
  });

  test("when an entry is too large to be read at once, whole or damaged", async () => {
    const rows = indexes(600_000).map((at) => `${8 + (at % 1000) / 1e4},${50 + Math.floor(at / 1000) / 1e4}\n`);
    const [cache, file] = [newCache(), write("fine.csv", `lon,lat\n${rows.join("")}${rows[5].repeat(50)}`)];
    const given = { cell: 0.00005, step: "all", studyArea: "occupied", radius: 0, top: 3 };
    const run = () => answer(file, { ...given, cache }, { wantsScene: false });
    const first = await run();
    const [entry] = entriesIn(cache);
    expect(sizeOf(entry)).toBeGreaterThan(2 ** 23);
    expect(await run()).toEqual({ ...first, bytesScanned: 0 });
    const bytes = fs.readFileSync(entry);
    bytes[5_000_000] ^= 1;
    fs.writeFileSync(entry, bytes);
    expect(await run()).toEqual(first);
  });
});

describe("where the files' names give the period", () => {
  /** Most of a month's events lie in it, and `strays` in the months around. */
  function month(name: string, first: number, days: number, strays: number) {
    const own = town(first + 1, { count: 400, days }).map((each) => ({ ...each, t: each.t + first }));
    const others = town(first + 2, { count: strays, days: 150 }).map((each) => ({ ...each, t: each.t - 30 }));
    return write(`months-${strays}/cab_tripdata_${name}.csv`, casesCsv(labelled([...others, ...own])));
  }
  const months = (strays: number) => [
    month("2021-03", 0, 31, strays),
    month("2021-04", 31, 30, strays),
    month("2021-05", 61, 31, strays),
  ];

  test.for([
    {},
    { step: "1w", weight: "cases" },
    { start: "2021-03-10" },
    { cycle: "week" },
    { zones },
    { analysis: "areas", ...GIVEN, names: "street" },
    { analysis: "anomalies", ...GIVEN, replicates: 9 },
  ])("a new month takes in the others' strays, and they are not scanned again: %j", async (given) => {
    const [[march, april, may], cache] = [months(40), newCache()];
    await scanned(april, { ...given, splitSize: 5_000 }, cache);
    expect(await scanned([april, may], given, cache)).toBe(sizeOf(may));
    expect(await scanned([march, april, may], given, cache)).toBe(sizeOf(march));
    expect(await scanned([march, april], given, cache)).toBe(0);
  });

  test("a file that is mostly of other months is scanned again when the period changes", async () => {
    const [[march, april], cache] = [months(40_000), newCache()];
    await scanned(march, {}, cache);
    expect(await scanned(march, {}, cache)).toBe(0);
    expect(await scanned([march, april], {}, cache)).toBe(sizeOf(march, april));
  });

  describeWithRealData("in real trips", () => {
    test("with zone ids", async () => {
      const [cache, given] = [newCache(), { zones: realFile("tlc/taxi_zones.geojson") }];
      const january = realFile("tlc/green_tripdata_2021-01.parquet");
      const again = write("green_tripdata_2020-12.parquet", fs.readFileSync(january));
      await scanned(january, given, cache);
      await scanned([again, january], given, cache);
      expect(await scanned([again, january], given, cache)).toBe(0);
    });
  });
});

describe("a cache never changes an answer", () => {
  test("whatever byte of it is damaged or missing, and it is then rebuilt", async () => {
    const [cache, given] = [newCache(), { analysis: "anomalies", ...GIVEN, replicates: 0 }];
    const fresh = await answer(a, { ...given, cache });
    // Half the damage falls on the footer, which is a small part of a file.
    const damage = fc.tuple(fc.nat(1), fc.nat(), fc.boolean(), fc.constantFrom("flip", "cut", "remove"), fc.nat(7));
    await fc.assert(
      fc.asyncProperty(damage, async ([which, place, nearEnd, kind, bit]) => {
        const entry = entriesIn(cache)[which];
        const bytes = fs.readFileSync(entry);
        const at = bytes.length - 1 - (place % (nearEnd ? 900 : bytes.length));
        bytes[at] ^= 1 << bit;
        if (kind === "remove") fs.rmSync(entry);
        else fs.writeFileSync(entry, kind === "cut" ? bytes.subarray(0, at) : bytes);
        expect((await answer(a, { ...given, cache })).same).toEqual(fresh.same);
      }),
      { seed: 15, numRuns: 80 },
    );
    expect((await answer(a, { ...given, cache })).bytesScanned).toBe(0);
  });

  test("when it holds another input's counts, or those of another version", async () => {
    const [cache, other] = [newCache(), newCache()];
    await scanned(a, { step: "all" }, cache);
    await scanned(b, { step: "all" }, other);
    const [entry] = entriesIn(cache);
    fs.copyFileSync(entriesIn(other)[0], entry);
    expect(await scanned(a, { step: "all" }, cache)).toBe(sizeOf(a));
    fs.writeFileSync(
      entry,
      fs.readFileSync(entry, "latin1").replace('"note":{"version":1', '"note":{"version":2'),
      "latin1",
    );
    expect(await scanned(a, { step: "all" }, cache)).toBe(sizeOf(a));
  });

  test.for(["EROFS", "ENOSPC"])("when it cannot be written (%s), which a warning says", async (code) => {
    const cache = newCache();
    await scanned(a, {}, cache);
    const store = {
      ...fileStore,
      async create(location: string, options) {
        const sink = await fileStore.create(location, options);
        return location.startsWith(cache) ? { ...sink, write: () => Promise.reject(new Error(code)) } : sink;
      },
    };
    const [fresh, { bytesScanned, same }] = [await answer([a, b], {}), await answer([a, b], { cache }, { store })];
    expect(same.warnings.pop()).toMatch(new RegExp(`^Could not keep the counts in ${cache}.*${code}`));
    expect({ bytesScanned, same }).toEqual({ bytesScanned: sizeOf(b), same: fresh.same });
    expect(entriesIn(cache)).toHaveLength(2);
  });
});

test("counts on S3 that are in use are written anew every ten days, so that only the unused expire", async ({
  onTestFinished,
}) => {
  const bucket = new MemoryBucket();
  bucket.put("s3://b/a.csv", fs.readFileSync(a));
  const [store, job] = [bucket.store(), { inputs: [{ location: "s3://b/a.csv" }], cache: "s3://b/counts" }];
  const request = { ...job, settings: parseSettings({ analysis: "hotspots", step: "all" }), wantsScene: false };
  const plan = (day: number) => planJob(store, { job: `s3://b/day-${day}`, request, capacity: cloudCapacity() });
  const first = await plan(0);
  for (const ref of await readJson(store, first.list)) await runTask(store, ref);
  await gather(store, first);

  onTestFinished(() => void vi.useRealTimers());
  const [started, versions] = [Date.now(), []];
  for (const day of [1, 9, 11, 12, 22]) {
    vi.setSystemTime(started + day * DAY);
    expect(await plan(day)).toMatchObject({ tasks: 0 });
    versions.push((await store.list("s3://b/counts"))[0].version);
  }
  expect(versions.map((version) => versions.indexOf(version))).toEqual([0, 0, 2, 2, 4]);
});

describe("gistar --cache", () => {
  test("may be shared by runs at once, and lie among the inputs", async () => {
    const inputs = `${folder}/shared`;
    for (const [index, file] of [a, b].entries()) write(`shared/${index}.csv`, fs.readFileSync(file));
    const { stdout } = await gistar(["hotspots", inputs]);
    const args = ["hotspots", inputs, "--cache", `${inputs}/counts`, "--split-size", "8kB"];
    for (const run of await Promise.all(indexes(4).map(() => gistar(args))))
      expect(run.stdout, run.stderr).toBe(stdout);
    const last = await gistar(args);
    expect(last).toMatchObject({ stdout, stderr: expect.stringContaining("All came from kept counts") });
    expect(last.stderr).not.toContain("Passed over");
  });

  test.for([
    [["hotspots", a, "--cache", a], "Could not keep the counts"],
    [["hotspots", "-", "--cache", `${folder}/unused`], "--cache is not used with a pipe"],
    [["range", a, "--rect", "8,50,9,51", "--cache", `${folder}/unused`], "--cache keeps only counts"],
  ] as const)("says when it keeps nothing, case %#", async ([args, warning]) => {
    const input = fs.readFileSync(a);
    const { code, stdout, stderr } = await gistar([...args], { input });
    expect({ code, stdout }).toEqual({ code: 0, stdout: (await gistar(args.slice(0, -2), { input })).stdout });
    expect(stderr).toContain(warning);
    expect(fs.existsSync(`${folder}/unused`)).toBe(false);
  });
});
