/** The order of events is the hard part of a watch, and no real service can be made to give every order. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { endRun } from "../../lib/cloud/ending.ts";
import { updateLatest } from "../../lib/cloud/latest.ts";
import { requestLocation } from "../../lib/cloud/layout.ts";
import { waitFor, wake } from "../../lib/cloud/watch.ts";
import { Random } from "../../lib/sample/random.ts";
import { readJson } from "../../lib/store/store.ts";
import { encodeJson } from "../../lib/util/bytes.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { MemoryBucket } from "../support/memory-store.ts";
import { onVirtualClock } from "../support/virtual-clock.ts";

const LATEST = "s3://b/results/cases/latest.json";
const sleep = (seconds: number) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

interface Scenario {
  seed: number;
  /** Seconds before each upload. */
  gaps: number[];
  settings?: object;
  /** How often a function dies at a request, and is called again. */
  deaths?: number;
}

/** Uploads, whose events come late and some twice, and the workflow's steps around each run's analysis. */
async function simulate({ seed, gaps, settings, deaths = 0 }: Scenario) {
  const [bucket, random] = [new MemoryBucket(), new Random(seed)];
  const store = bucket.store(async () => {
    await sleep(random.uniform() ** 4);
    if (random.uniform() < deaths) throw new Error("died");
  });
  const runs = new Map<string, { isOver: boolean; files?: number; working?: boolean }>();
  const pending: Promise<unknown>[] = [];
  let mostAtOnce = 0;
  async function retried<T>(act: () => Promise<T>): Promise<T> {
    return act().catch((error) =>
      error.message === "died" ? sleep(2).then(() => retried(act)) : Promise.reject(error),
    );
  }
  async function execute(input) {
    const run = runs.get(input.run);
    const { watch, series } = await readJson(bucket.store(), requestLocation(input));
    for (let state = input; series[0].run === input.run; await sleep(state.next.seconds)) {
      state = { ...input, next: await retried(() => waitFor(watcher, watch, state)) };
      if (!state.next) break;
    }
    Object.assign(run, { working: true, files: (await store.list("s3://b/input/cases")).length - 1 });
    mostAtOnce = Math.max(mostAtOnce, [...runs.values()].filter(({ working }) => working).length);
    await sleep(1 + 8 * random.uniform());
    run.working = false;
    await retried(() => endRun(watcher, { ...input, found: { headline: "", significant: false, warnings: [] } }));
    await sleep(random.uniform());
    run.isOver = true;
  }
  async function start(input) {
    await sleep(random.uniform() ** 4);
    if (!runs.has(input.run)) pending.push(execute(runs.set(input.run, { isOver: false }) && input));
    return !runs.get(input.run).isOver;
  }
  const watcher = { store, start, config: { bucket: "b", defaults: {} } };

  bucket.put("s3://b/input/cases/gistar.json", encodeJson({ scope: "folder", ...settings }));
  await onVirtualClock(async () => {
    for (const [index, gap] of gaps.entries()) {
      await sleep(gap);
      bucket.put(`s3://b/input/cases/${index}.csv`, new Uint8Array(1));
      for (const _ of indexes(random.uniform() < 0.2 ? 2 : 1))
        pending.push(sleep(20 * random.uniform() ** 6).then(() => retried(() => wake(watcher, "input/cases/"))));
    }
    while (pending.length > 0) await pending.shift();
  });
  const { analyses } = await readJson(bucket.store(), LATEST);
  return { covered: analyses.map(({ run }) => runs.get(run).files), runs: runs.size, mostAtOnce };
}

test("after any uploads the newest results cover them all, and no two runs work at once", async () => {
  const scenario = fc.record({
    seed: fc.nat(),
    gaps: fc.array(fc.constantFrom(0, 0.1, 1, 3, 7, 30), { minLength: 1, maxLength: 12 }),
    settings: fc.record({ settle: fc.constantFrom(0, 5), analyses: fc.constantFrom([{}], [{}, { top: 1 }]) }),
    deaths: fc.constantFrom(0, 0.05),
  });
  await fc.assert(
    fc.asyncProperty(scenario, async (given) => {
      const { covered, runs, mostAtOnce } = await simulate(given);
      expect(covered).toEqual(given.settings.analyses.map(() => given.gaps.length));
      expect(runs).toBeLessThanOrEqual(given.gaps.length * covered.length);
      expect(mostAtOnce).toBe(1);
    }),
    { seed: 15, numRuns: 300 },
  );
});

test.for([
  [0, 1],
  [2, 1],
  [8, 3],
])("100 uploads, %d s apart, take %d runs", async ([gap, most]) => {
  expect(await simulate({ seed: 1, gaps: Array(100).fill(gap) })).toMatchObject({ covered: [100], runs: most });
});

test("an older run never overwrites a newer latest.json, whichever ends first", async () => {
  const results = indexes(5).map((day) => ({ run: `run ${day}`, entry: 0, time: `2026-01-0${day + 1}T00:00:00.000Z` }));
  await fc.assert(
    fc.asyncProperty(fc.scheduler(), async (scheduler) => {
      const bucket = new MemoryBucket();
      bucket.put(LATEST, Buffer.from("spoilt"));
      const store = bucket.store(() => scheduler.schedule(Promise.resolve()));
      await scheduler.waitFor(Promise.all(results.map((result) => updateLatest(store, LATEST, result, 1))));
      expect(await readJson(bucket.store(), LATEST)).toMatchObject({ run: "run 4", analyses: [{ run: "run 4" }] });
    }),
    { seed: 15, numRuns: 200 },
  );
});
