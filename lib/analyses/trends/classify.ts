import type { Round } from "../../analysis.ts";
import { type Cube, cubeOf } from "../../cube/cube.ts";
import type { CubeJob } from "../../cube/job.ts";
import { isBrief, mergeScores, score } from "../../cube/score.ts";
import { Share } from "../../cube/share.ts";
import { Stencil } from "../../cube/stencil.ts";
import { mannKendall } from "../../stats/mann-kendall.ts";
import { twoSidedP } from "../../stats/normal.ts";
import { PATTERNS, patternOf, stepsWith } from "../../stats/patterns.ts";
import { type Cutoff, judgeBy } from "../../stats/significance.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes } from "../../util/numbers.ts";
import type { TrendsSettings } from "./command.ts";

/** A record is seven doubles: x, y, the index in `PATTERNS`, the trend's z, the hot steps, the cold steps, the value. */
export const CLASSIFIED = 7;

/**
 * Gives each place its pattern. It is a round of its own since the cutoffs of significance, which it shares, depend on
 * the scores of the whole cube.
 */
export const classify: Round<CubeJob<TrendsSettings>, Cutoff[], number, null> = {
  name: "classify",
  stage: "score",
  async plan(job) {
    const { cube, significance } = await mergeScores(job);
    const tasks = indexes(job.finished(score).count);
    return { shared: await significance.cutoffs(job.settings.alpha), tasks, brief: await isBrief(job, cube.moments.n) };
  },
  async run(job, { shared, task, output }) {
    const { alpha, studyArea, inference } = job.settings;
    const judge = judgeBy(shared);
    const cube = await cubeOf(job, job.finished(score).shared);
    const share = await Share.load(job, cube, task);
    const stencil = new Stencil(cube, share, job.settings);
    const series = new Float64Array(cube.steps);
    const signs = new Int8Array(cube.steps);
    const records: number[] = [];
    function classifyPlace(x: number, y: number): void {
      stencil.moveTo(x, y);
      let scored = 0;
      for (let t = 0; t < cube.steps; t++) {
        const z = stencil.z(t);
        signs[t] = judge(stencil.sum, stencil.size);
        if (!Number.isNaN(z)) series[scored++] = z;
      }
      // Windows overlap, so the scores of neighbouring steps rise and fall together, and show trends that are not there.
      const trend = mannKendall(inference === "normal" ? series.subarray(0, scored) : stencil.stepSums);
      const pattern = patternOf(signs, twoSidedP(trend) <= alpha ? Math.sign(trend) : 0);
      records.push(x, y, PATTERNS.indexOf(pattern), trend, stepsWith(1, signs), stepsWith(-1, signs), stencil.total);
    }
    if (studyArea === "occupied") share.eachOccupied(classifyPlace);
    else eachOwned(cube, share, classifyPlace);
    await output.write(0, bytesOf(Float64Array.from(records)));
    return null;
  },
};

function eachOwned({ places }: Cube, share: Share, visit: (x: number, y: number) => void): void {
  for (const group of places.groups()) for (const [x, y] of group.places()) if (share.owns(x, y)) visit(x, y);
}
