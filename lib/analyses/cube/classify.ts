import type { Settings } from "../../settings/schema.ts";
import { mannKendall } from "../../stats/mann-kendall.ts";
import { twoSidedP } from "../../stats/normal.ts";
import { PATTERNS, patternOf, stepsWith } from "../../stats/patterns.ts";
import { significantFrom } from "../../stats/significance.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes } from "../../util/numbers.ts";
import type { Round } from "../analysis.ts";
import { type Cube, cubeOf } from "./cube.ts";
import type { CubeJob } from "./frame.ts";
import { isBrief, mergeScores, score } from "./score.ts";
import { Share } from "./share.ts";
import { Stencil } from "./stencil.ts";

/** A record is seven doubles: x, y, the index in `PATTERNS`, the trend's z, the hot steps, the cold steps, the value. */
export const CLASSIFIED = 7;

/**
 * Gives each place its pattern. It is a round of its own since the least significant |z|, which it shares (null if no
 * cell is significant), depends on the scores of the whole cube.
 */
export const classify: Round<CubeJob<Settings<"trends">>, number | null, number, null> = {
  name: "classify",
  stage: "score",
  async plan(job) {
    const { counts } = await mergeScores(job);
    const threshold = significantFrom(counts, job.settings.alpha, job.settings.correction);
    const tasks = indexes(job.finished(score).count);
    return { shared: Number.isFinite(threshold) ? threshold : null, tasks, brief: await isBrief(job, counts.n) };
  },
  async run(job, { shared, task, output }) {
    const { alpha, studyArea } = job.settings;
    const threshold = shared ?? Number.POSITIVE_INFINITY;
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
        signs[t] = Math.abs(z) >= threshold ? Math.sign(z) : 0;
        if (!Number.isNaN(z)) series[scored++] = z;
      }
      const trend = mannKendall(series.subarray(0, scored));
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
