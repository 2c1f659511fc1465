import { expect, test } from "vitest";
import { cloudCapacity } from "../../lib/cloud/sizing.ts";
import { finishJob } from "../../lib/engine/finish.ts";
import { gather } from "../../lib/engine/gather.ts";
import { planJob } from "../../lib/engine/plan.ts";
import type { Next, TaskRef } from "../../lib/engine/state.ts";
import { runTask } from "../../lib/engine/task.ts";
import { TransientError } from "../../lib/errors.ts";
import { formatResult } from "../../lib/output/format.ts";
import { Random } from "../../lib/sample/random.ts";
import { parseSettings } from "../../lib/settings/parse.ts";
import { readJson, type Store } from "../../lib/store/store.ts";
import { MemoryBucket } from "../support/memory-store.ts";
import { sampleText } from "../support/sample.ts";

const INPUT = "/input/trips.csv";
const ATTEMPTS = 5;

/** Every fifth row has a quoted field that looks like more rows, so that some ranges guess wrong and are redone. */
async function trips(seed: number) {
  const lines = (await sampleText(150, seed)).split(/\r?\n/);
  return Buffer.from(
    lines.map((line, at) => (at % 5 === 1 ? line.replace(/,N,/, `,"\n${line}\n${line}\n",`) : line)).join("\n"),
  );
}
const [original, replacement] = [await trips(1), await trips(2)];

const ANALYSES = [
  { analysis: "hotspots", bbox: "nyc" },
  { analysis: "trends", cell: 0.005 },
  { analysis: "range", rect: "-74,40.7,-73.9,40.8" },
  { analysis: "nearest", point: "-74,40.7", k: 9 },
  { analysis: "distance-join", with: INPUT, within: "150m" },
];

/** Runs the workflow as badly as `trouble`, a rate in 1,000, allows. */
async function runWorkflow(given: object, { seed, trouble }: { seed: number; trouble: number }) {
  const random = new Random(seed);
  const happens = (times = 1) => random.below(1000) < trouble * times;
  const bucket = new MemoryBucket();
  bucket.put(INPUT, original);
  const coldStore = () =>
    bucket.store(async (kind, location) => {
      for (let turns = random.below(4); turns > 0; turns--) await undefined;
      if (happens()) throw new TransientError(`A ${kind} of ${location} broke.`);
    });
  const warmStores = [coldStore(), coldStore()];
  /** Copies of steps that were given up for dead, and come back to life later. */
  const stragglers: (() => Promise<unknown>)[] = [];

  async function step<T>(work: (store: Store) => Promise<T>): Promise<T> {
    const attempt = () => work(random.below(2) ? coldStore() : warmStores[random.below(2)]);
    if (happens(10)) stragglers.push(() => attempt().catch(() => {}));
    const beside = happens(15) ? stragglers.splice(random.below(stragglers.length + 1), 1)[0]?.() : undefined;
    for (let attempts = 1; ; attempts++) {
      try {
        return await attempt();
      } catch (error) {
        if (attempts === ATTEMPTS || !(error instanceof TransientError)) throw error;
      } finally {
        await beside;
      }
    }
  }

  const settings = parseSettings({
    ...given,
    splitSize: trouble ? 2000 + 1500 * random.below(6) : 1e6,
    reducers: 1 + random.below(3),
  });
  const request = { inputs: [{ location: INPUT }], settings, wantsScene: false };
  let next: Next = await step((store) => planJob(store, { job: "/job", request, capacity: cloudCapacity() }));
  const replacedBefore = trouble && seed % 10 === 0 ? random.below(4) : -1;
  while (next.stage !== "publish") {
    const round = next;
    const refs = await readJson<TaskRef[]>(bucket.store(), round.list);
    const repeated = refs.flatMap((ref) => (happens(0.1) ? [] : happens(10) ? [ref, ref] : [ref]));
    const queue = repeated.map((ref) => ({ ref, order: random.below(1000) })).sort((a, b) => a.order - b.order);
    for (let first = 0; first < queue.length; first += 3) {
      if (round.round === 0 && first === 3 * replacedBefore) bucket.put(INPUT, replacement);
      // As on LocalStack, a task that fails does not stop the workflow.
      await Promise.allSettled(queue.slice(first, first + 3).map(({ ref }) => step((store) => runTask(store, ref))));
    }
    next = await step((store) => gather(store, round));
  }
  return step(async (store) => {
    const result = await finishJob(store, next);
    let csv = "";
    for await (const text of formatResult(result, "csv")) csv += text;
    return { csv, rowsRead: result.summary.rowsRead, skipped: result.summary.skipped };
  });
}

test.each(ANALYSES)("40 schedules of faults give $analysis its right bytes or a failure", async (given) => {
  const right = await runWorkflow(given, { seed: 0, trouble: 0 });
  expect(right.csv.split("\n").length).toBeGreaterThan(9);
  const failures: string[] = [];
  for (let count = 0; count < 40; count++) {
    const seed = 40 * ANALYSES.indexOf(given) + count;
    const outcome = await runWorkflow(given, { seed, trouble: [5, 15, 40][seed % 3] }).catch((error: Error) => error);
    if (outcome instanceof Error) failures.push(outcome.message);
    else expect(outcome, `seed ${seed}`).toEqual(right);
  }
  for (const message of failures) expect(message).toMatch(/broke\.$|left neither a result nor an error|was replaced/);
  expect(failures.length).toBeGreaterThan(0);
  expect(failures.length).toBeLessThan(25);
});
