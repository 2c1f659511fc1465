import type { Settings } from "../settings/schema.ts";
import { twoSidedP } from "../stats/normal.ts";
import { confidenceOf, thresholdsOf } from "../stats/significance.ts";
import type { Analysis } from "./analysis.ts";
import { listPlaces, placeColumns } from "./cube/answer.ts";
import { describeCube } from "./cube/cube.ts";
import { cubeNeeds, type Frame, type MapReport, prepareFrame } from "./cube/frame.ts";
import { cubeMapper } from "./cube/map.ts";
import { RANKED } from "./cube/ranking.ts";
import { reduce } from "./cube/reduce.ts";
import { sceneOf, sketch } from "./cube/scene.ts";
import { mergeScores, rankSign, score } from "./cube/score.ts";

/** The cells of the space-time cube, ranked by Getis-Ord Gi*. */
export const hotspots: Analysis<Settings<"hotspots">, Frame, MapReport> = {
  needs: cubeNeeds,
  prepare: prepareFrame,
  mapper: cubeMapper,
  rounds: [reduce, score, sketch],
  async finish(job) {
    const { settings } = job;
    const { cube, counts, best, unscored } = await mergeScores(job);
    const thresholds = thresholdsOf(counts, settings.correction);
    const [identity, position] = placeColumns(settings);
    return {
      columns: ["rank", ...identity, "t", ...position, "time", "value", "z", "p", "confidence"],
      ...listPlaces(cube, {
        count: best.length / RANKED,
        rowAt(index) {
          const [signed, x, y, t, value] = best.subarray(index * RANKED, (index + 1) * RANKED);
          const z = signed * rankSign(settings);
          const label = cube.places.label(x, y).toSpliced(identity.length, 0, t);
          return [index + 1, ...label, cube.timeOf(t), value, z, twoSidedP(z), confidenceOf(z, thresholds), x, y];
        },
      }),
      ...(await describeCube(job, cube, unscored)),
      scene: await sceneOf(job),
    };
  },
};
