import type { Analysis } from "../../analysis.ts";
import { listPlaces } from "../../cube/answer.ts";
import { describeCube } from "../../cube/describe.ts";
import type { CubePlan, MapReport } from "../../cube/job.ts";
import { cubeKeeping } from "../../cube/keeping.ts";
import { cubeMapper } from "../../cube/map.ts";
import { cubeNeeds, planCube } from "../../cube/plan.ts";
import { RANKED } from "../../cube/ranking.ts";
import { reduce } from "../../cube/reduce.ts";
import { reviseCube } from "../../cube/revise.ts";
import { sceneOf, sketch } from "../../cube/scene.ts";
import { mergeScores, type Scores, score } from "../../cube/score.ts";
import { rankSign } from "../../cube/scorer.ts";
import { takeTurn } from "../../util/interruption.ts";
import type { HotspotsSettings } from "./command.ts";

/** The cells of the space-time cube, ranked by Getis-Ord Gi*. */
export const analysis: Analysis<HotspotsSettings, CubePlan, MapReport> = {
  needs: cubeNeeds,
  prepare: planCube,
  mapper: cubeMapper,
  keeping: cubeKeeping,
  revise: reviseCube,
  rounds: [reduce, score, sketch],
  async finish(job) {
    const { settings } = job;
    const scores = await mergeScores(job);
    const { cube, significance, best } = scores;
    const [ps, confidenceOf] = [await rankedPs(scores), await significance.confidences()];
    const [identity, position] = cube.grid.columns;
    const { details, ...accounts } = await describeCube(job, scores);
    const isSure = (at: number): boolean => confidenceOf(best[at - 2], best[at - 1]) * rankSign(settings) >= 95;
    return {
      columns: ["rank", ...identity, "t", ...position, "time", "value", "z", "p", "confidence"],
      ...listPlaces(cube, {
        count: best.length / RANKED,
        rowAt(index) {
          const [signed, x, y, t, value, sum, size] = best.subarray(index * RANKED, (index + 1) * RANKED);
          const z = signed * rankSign(settings);
          const label = cube.grid.label(x, y).toSpliced(identity.length, 0, t);
          return [index + 1, ...label, cube.timeOf(t), value, z, ps[index], confidenceOf(sum, size), x, y];
        },
      }),
      ...accounts,
      details: { ...details, significant: ps.some((_, index) => isSure((index + 1) * RANKED)) },
      scene: await sceneOf(job),
    };
  },
};

/** The p of each ranked cell. Cells that tie lie together, and most of a long ranking ties. */
async function rankedPs({ test, best }: Scores): Promise<Float64Array> {
  const ps = new Float64Array(best.length / RANKED);
  for (let index = 0, at = RANKED - 2; index < ps.length; index++, at += RANKED) {
    const isTie = best[at] === best[at - RANKED] && best[at + 1] === best[at + 1 - RANKED];
    if (!isTie) await takeTurn();
    ps[index] = isTie ? ps[index - 1] : test.p(best[at], best[at + 1]);
  }
  return ps;
}
