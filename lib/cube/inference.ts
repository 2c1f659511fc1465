/** The test that `--inference` asks for, fitted to a job's cube. */
import type { Histogram } from "../stats/draws.ts";
import { ExactSum } from "../stats/exact-sum.ts";
import type { Moments } from "../stats/gi-star.ts";
import { countsTest, normalTest, permutationTest, type Test } from "../stats/inference.ts";
import { sum } from "../util/numbers.ts";
import { Tally } from "../util/tally.ts";
import type { CubeJob } from "./job.ts";
import { reduce } from "./reduce.ts";

export async function testFor(job: CubeJob, moments: Moments): Promise<Test> {
  const { inference } = job.settings;
  if (inference === "permutation") return permutationTest(moments, await histogramOf(job, moments));
  const weight = await eventWeight(job);
  return inference === "normal" || weight === undefined ? normalTest(moments) : countsTest(moments, weight);
}

/** Σw²/Σw over the events used: 1 without weights, and undefined if any is negative. */
export async function eventWeight(job: CubeJob): Promise<number | undefined> {
  if (job.settings.weight === undefined) return 1;
  const [weights, squares] = [new ExactSum(), new ExactSum()];
  for (const { values, weightSquares } of await job.finished(reduce).reports()) {
    if (!weightSquares) return undefined;
    for (const part of values) weights.add(part);
    for (const part of weightSquares) squares.add(part);
  }
  return squares.value() / weights.value();
}

export async function inferenceWarnings(job: CubeJob): Promise<string[]> {
  if (job.settings.inference !== "counts" || (await eventWeight(job)) !== undefined) return [];
  return [
    "Some weights are negative, so they cannot be judged as counts, and p is that of --inference normal. " +
      "Where events are sparse it is too small: use --inference permutation.",
  ];
}

async function histogramOf(job: CubeJob, { n }: Moments): Promise<Histogram> {
  const reduced = job.finished(reduce);
  const tally = await Tally.merge(reduced.blocks(reduced.count));
  const empty = n - sum(tally.entries().totals);
  if (empty > 0) tally.add(0, empty);
  const { keys, totals } = tally.entries();
  return { values: keys, counts: totals };
}
