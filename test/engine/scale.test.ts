import fs from "node:fs";
import { expect, test } from "vitest";
import { estimateRun } from "../../lib/cloud/estimate.ts";
import { cloudCapacity, DEFAULT_CONCURRENCY, INLINE_TASKS, smallAccount } from "../../lib/cloud/sizing.ts";
import { finishJob } from "../../lib/engine/finish.ts";
import { gather } from "../../lib/engine/gather.ts";
import { planJob, surveyInputs } from "../../lib/engine/plan.ts";
import type { Next, TaskRef } from "../../lib/engine/state.ts";
import { runTask } from "../../lib/engine/task.ts";
import { parseSettings } from "../../lib/settings/parse.ts";
import { readJson } from "../../lib/store/store.ts";
import { mapConcurrently } from "../../lib/util/concurrency.ts";
import { grouped } from "../../lib/util/words.ts";
import { MemoryBucket } from "../support/memory-store.ts";
import { sampleText } from "../support/sample.ts";
import { onVirtualClock } from "../support/virtual-clock.ts";

const QUOTA = { payload: 256 * 1024, events: 25_000, reads: 5_500, writes: 3_500, concurrency: 1_000, seconds: 900 };
/** A state that invokes a function leaves five events, and three more for each retry, of which there are under 40. */
const WORST_EVENTS_PER_STATE = 5 + 3 * 40;
/** Quicker than S3 ever is, which is the hard case for a rate. */
const LATENCY_MS = 12;

const JOB = `s3://${"b".repeat(63)}/work/runs/${"r".repeat(80)}`;
const text = Buffer.from(await sampleText(3000));
const [header, body] = [text.subarray(0, text.indexOf("\n") + 1), text.subarray(text.indexOf("\n") + 1)];

/** A bucket whose inputs repeat the same rows, to at least `bytes` each. */
function bucketOf(objects: number, bytes: number) {
  const bucket = new MemoryBucket();
  const rest = (bytes - header.length) % body.length;
  const size = bytes - rest + body.indexOf("\n", rest) + 1;
  function slice(start: number, end: number) {
    const parts = [header.subarray(start, end)];
    for (let at = start + parts[0].length; at < end; at += parts[parts.length - 1].length) {
      const offset = (at - header.length) % body.length;
      parts.push(body.subarray(offset, offset + end - at));
    }
    return new Uint8Array(Buffer.concat(parts));
  }
  for (let index = 0; index < objects; index++)
    bucket.putContent(`s3://trips/${"deep/".repeat(30)}${index}.csv`, { size, slice });
  return bucket;
}

function requestFor(given: object = {}) {
  const settings = parseSettings({ analysis: "hotspots", bbox: "nyc", ...given });
  return { inputs: [{ location: "s3://trips/" }], settings, wantsScene: true };
}

/** Runs the workflow on a virtual clock, and notes when each request is made. */
async function simulate(bucket: MemoryBucket, given?: object) {
  const times = { read: [] as number[], write: [] as number[] };
  const coldStore = () =>
    bucket.store((kind) => {
      if (kind !== "read" && kind !== "write") return;
      times[kind].push(performance.now());
      return new Promise((resolve) => setTimeout(resolve, LATENCY_MS));
    });
  const payloads: object[] = [];
  async function workflow() {
    let next: Next = await planJob(coldStore(), { job: JOB, request: requestFor(given), capacity: cloudCapacity() });
    for (; next.stage !== "publish"; next = await gather(coldStore(), next)) {
      const refs = await readJson<TaskRef[]>(bucket.store(), next.list);
      payloads.push(next, ...refs);
      await mapConcurrently(refs, DEFAULT_CONCURRENCY, (ref) => runTask(coldStore(), ref));
    }
    return { ...(await finishJob(coldStore(), next)), rounds: next.round };
  }
  const { summary, rounds } = await onVirtualClock(workflow);

  expect(payloads.reduce((most: number, each) => Math.max(most, JSON.stringify(each).length), 0)).toBeLessThan(
    QUOTA.payload / 100,
  );
  // Each round is a choice, a Map and a gathering. Only a Distributed Map's children have histories of their own.
  expect((3 + (3 + INLINE_TASKS) * rounds) * WORST_EVENTS_PER_STATE).toBeLessThan(QUOTA.events);
  expect(busiestSecond(times.read)).toBeLessThanOrEqual(QUOTA.reads);
  expect(busiestSecond(times.write)).toBeLessThanOrEqual(QUOTA.writes);
  for (const seconds of Object.values(summary.seconds)) expect(seconds).toBeLessThan(QUOTA.seconds / 4);
  return { summary, reads: times.read.length, writes: times.write.length };
}

async function estimated(bytes: number, estimating?: object) {
  const store = bucketOf(1, bytes).store();
  return estimateRun(store, await surveyInputs(store, requestFor(), cloudCapacity()), estimating);
}

function busiestSecond(times: number[]) {
  let first = 0;
  return times.reduce((most, time, index) => {
    while (times[first] <= time - 1000) first++;
    return Math.max(most, index - first + 1);
  }, 0);
}

test("a terabyte is planned within the quotas", async () => {
  const store = bucketOf(1, 1e12).store();
  const next = await planJob(store, { job: JOB, request: requestFor(), capacity: cloudCapacity() });
  expect(store.requests.reads).toBeLessThan(100);
  expect(next.tasks).toBeLessThanOrEqual(1001);
  expect(JSON.stringify(next).length).toBeLessThan(QUOTA.payload / 100);
  expect(DEFAULT_CONCURRENCY).toBeLessThan(QUOTA.concurrency);
  expect((await estimated(1e12)).seconds).toBeLessThan(QUOTA.seconds / 4);
});

test("a terabyte's thousand mappers and forty reducers keep to the quotas, even with no time spent scanning", async () => {
  const { summary, reads } = await simulate(bucketOf(1, 4e6), { splitSize: 4000, reducers: 40, cell: 0.001 });
  expect(summary.tasks).toMatchObject({ map: 1000, reduce: 40 });
  expect(reads).toBeGreaterThan(10 * QUOTA.reads);
});

test("20,000 objects share mappers, and keep to the quotas", async () => {
  const { summary } = await simulate(bucketOf(20_000, 1000));
  expect(summary.inputs).toMatchObject([{ tables: 20_000 }]);
  expect(summary.tasks.map).toBeLessThanOrEqual(DEFAULT_CONCURRENCY);
});

test("docs/cost.md has the model's figures", async () => {
  const page = fs.readFileSync(new URL("../../docs/cost.md", import.meta.url), "utf8");
  for (const [name, bytes] of Object.entries({ "10 MB": 1e7, "2 GB": 2e9, "127 GB": 127e9, "1 TB": 1e12 })) {
    const both = [await estimated(bytes), await estimated(bytes, smallAccount())];
    const cells = both.map(({ seconds, cost }) => `${grouped(seconds)} s | $${cost.toPrecision(2)}`);
    expect(page).toContain(`| ${name} | ${both[0].mappers} | ${cells.join(" | ")} |`);
  }
});

test("the model gives 127 GB in at most 40 s for $0.04, and its requests are those of a run", async () => {
  const estimate = await estimated(127e9);
  expect((await estimated(127e9, { scans: 2 })).cost / estimate.cost).toBeGreaterThan(1.5);
  expect(estimate.seconds).toBeLessThanOrEqual(40);
  expect(estimate.cost).toBeLessThanOrEqual(0.04);

  const { mappers, reducers, requests } = estimate;
  const cut = { splitSize: Math.ceil(4.001e6 / mappers), reducers, cell: 0.001 };
  for (const given of [{}, { bbox: undefined }, { inference: "permutation" }]) {
    const real = await simulate(bucketOf(1, 4e6), { ...cut, ...given });
    expect(real.summary.tasks.map).toBe(mappers);
    expect(requests.s3Reads / real.reads).toBeGreaterThanOrEqual(1);
    expect(requests.s3Reads / real.reads).toBeLessThan(1.5);
    expect(requests.s3Writes).toBeGreaterThanOrEqual(real.writes);
  }
});
