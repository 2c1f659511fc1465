import type { Round } from "../../analysis.ts";
import { countedCubeOf } from "../../cube/cube.ts";
import { SCENE, SECTION } from "../../cube/highlights.ts";
import { eachRanked, Ranking } from "../../cube/ranking.ts";
import { reduce } from "../../cube/reduce.ts";
import { isBrief } from "../../cube/score.ts";
import { rankLimit } from "../../cube/scorer.ts";
import { Share } from "../../cube/share.ts";
import { InputError } from "../../errors.ts";
import { binomialP } from "../../stats/binomial.ts";
import { alphaOf, CONFIDENCES, largestSignificant } from "../../stats/significance.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { Tally } from "../../util/tally.ts";
import { type CompareJob, type Sides, sidesOf } from "./sides.ts";

/** The sections that count small p, of places that rose and of those that fell. */
const SMALL_PS = { rose: 4, fell: 5 };
const LOOSEST = alphaOf(90);

export interface Tested {
  x: number;
  y: number;
  /** Of its neighbourhood. */
  before: number;
  after: number;
  z: number;
  p: number;
  confidence: number;
}

export interface Changes {
  /** By |z|, then x, then y. They go on beyond `--top` where a report will show them. */
  ranked: Tested[];
  /** The one with the least p. */
  surest: Tested;
  /** How many are significant at 95 %. */
  rose: number;
  fell: number;
}

function rankedPlaces({ settings, wantsScene }: CompareJob): number {
  return Math.max(rankLimit(settings), wantsScene ? SCENE.places : 0);
}

/** Tests each occupied place, one share in each task. It reports how many had a neighbourhood short of the whole map. */
export const test: Round<CompareJob, Sides, number, number> = {
  name: "test",
  stage: "score",
  plan: async (job) => ({
    shared: await sidesOf(job),
    tasks: indexes(job.finished(reduce).count),
    brief: await isBrief(job, 0),
  }),
  async run(job, { shared: sides, task, output }) {
    const cube = await countedCubeOf(job);
    const share = await Share.load(job, cube, task);
    const { occupied, starts, steps, values } = share;
    const all = sides.before + sides.after;
    const q = sides.after / all;
    const [best, surest, busiest] = [rankedPlaces(job), 1, job.wantsScene ? SCENE.activity : 0].map(
      (limit) => new Ranking(limit),
    );
    const [rose, fell] = [new Tally(), new Tally()];
    const sums = new Float64Array(2);
    function addPlace(x: number, y: number): void {
      const place = occupied.find(x, y);
      if (place >= 0)
        for (let cell = starts[place]; cell < starts[place + 1]; cell++) sums[steps[cell]] += values[cell];
    }
    let partial = 0;
    share.eachOccupied((x, y) => {
      sums.fill(0);
      addPlace(x, y);
      busiest.offer(sums[0] + sums[1], x, y, 0, sums[0] + sums[1]);
      sums.fill(0);
      cube.places.eachNeighbour(x, y, addPlace);
      const [before, after] = [sums[0], sums[1]];
      const m = before + after;
      if (m < all) partial++;
      const z = m === 0 || m === all ? 0 : (after - m * q) / Math.sqrt(m * q * (1 - q));
      const p = z === 0 ? 1 : binomialP(after, m, q);
      if (p <= LOOSEST) (z > 0 ? rose : fell).add(p, 1);
      best.offer(Math.abs(z), x, y, z, before, after, p);
      surest.offer(-p, x, y, z, before, after, p);
    });
    await output.write(SECTION.best, bytesOf(best.records()));
    await output.write(SECTION.peaks, bytesOf(surest.records()));
    await output.write(SECTION.busiest, bytesOf(busiest.records()));
    await output.write(SMALL_PS.rose, bytesOf(rose.pairs()));
    await output.write(SMALL_PS.fell, bytesOf(fell.pairs()));
    return partial;
  },
};

export async function mergeChanges(job: CompareJob): Promise<Changes> {
  const done = job.finished(test);
  if (sum(await done.reports()) === 0) {
    throw new InputError(
      "Each place's neighbourhood holds all the events, so none can differ from the whole.",
      "Use a smaller --cell, or --radius 0.",
    );
  }
  const tests = sum((await job.finished(reduce).reports()).map(({ places }) => places));
  const [rose, fell] = [await Tally.merge(done.blocks(SMALL_PS.rose)), await Tally.merge(done.blocks(SMALL_PS.fell))];
  const both = new Tally();
  for (const side of [rose, fell]) both.addPairs(side.pairs());
  const small = both.entries();
  const limits = CONFIDENCES.map(alphaOf).map((alpha) =>
    job.settings.correction === "fdr" ? largestSignificant(small, tests, alpha) : alpha,
  );
  function testedIn(records: Float64Array): Tested[] {
    return eachRanked(records, ([, x, y, z, before, after, p]) => {
      const level = CONFIDENCES[limits.findIndex((limit) => p <= limit)];
      return { x, y, before, after, z, p, confidence: level ? Math.sign(z) * level : 0 };
    });
  }
  function significantIn(side: Tally): number {
    const { keys, totals } = side.entries();
    return sum(totals.filter((_, index) => keys[index] <= limits[CONFIDENCES.indexOf(95)]));
  }
  return {
    ranked: testedIn(await Ranking.merge(rankedPlaces(job), done.blocks(SECTION.best))),
    surest: testedIn(await Ranking.merge(1, done.blocks(SECTION.peaks)))[0],
    rose: significantIn(rose),
    fell: significantIn(fell),
  };
}
