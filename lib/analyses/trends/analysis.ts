import type { Analysis } from "../../analysis.ts";
import { listPlaces } from "../../cube/answer.ts";
import { describeCube } from "../../cube/describe.ts";
import type { CubeJob, CubePlan, MapReport } from "../../cube/job.ts";
import { cubeKeeping } from "../../cube/keeping.ts";
import { cubeMapper } from "../../cube/map.ts";
import { cubeNeeds, planCube } from "../../cube/plan.ts";
import { reduce } from "../../cube/reduce.ts";
import { reviseCube } from "../../cube/revise.ts";
import { edgeStepWarnings, TREND_STEPS } from "../../cube/scale/edge-steps.ts";
import { sceneOf, sketch } from "../../cube/scene.ts";
import { mergeScores, score } from "../../cube/score.ts";
import { InputError } from "../../errors.ts";
import { lengthOf } from "../../grids/grid.ts";
import { LIMITS } from "../../limits.ts";
import { twoSidedP } from "../../stats/normal.ts";
import { PATTERNS } from "../../stats/patterns.ts";
import { viewAs } from "../../util/bytes.ts";
import { sum, sumByKey } from "../../util/numbers.ts";
import { recordStarts, sortInTurns } from "../../util/sorting.ts";
import { counted, grouped } from "../../util/words.ts";
import { CLASSIFIED, classify } from "./classify.ts";
import type { TrendsSettings } from "./command.ts";

const STEPS = { least: TREND_STEPS, advised: 10 };

/** The scorers, once the cube is known to suit a search for trends. */
const checkedScore: typeof score = {
  ...score,
  async plan(job) {
    const steps = lengthOf(job.finished(reduce).shared.extent.t);
    if (steps < STEPS.least) {
      throw new InputError(
        `A trend needs at least ${STEPS.least} steps, and with --step ${job.settings.step} the period has ${steps}.`,
        "Use a smaller --step, or a longer period.",
      );
    }
    const planned = await score.plan(job);
    const { n } = planned.shared;
    if (n / steps > LIMITS.rankedRows || n > LIMITS.trendCells) {
      throw new InputError(
        `${counted(n / steps, "place")} by ${counted(steps, "step")} are too many to classify: ` +
          `the limits are ${grouped(LIMITS.rankedRows)} places and ${grouped(LIMITS.trendCells)} cells.`,
        "Use a larger --cell or --step, a smaller --bbox, or --study-area occupied.",
      );
    }
    return planned;
  },
};

/** Each place's emerging hot-spot pattern: when it was hot or cold, and the trend around it. */
export const analysis: Analysis<TrendsSettings, CubePlan, MapReport> = {
  needs: cubeNeeds,
  prepare: planCube,
  mapper: cubeMapper,
  keeping: cubeKeeping,
  revise: reviseCube,
  rounds: [reduce, checkedScore, classify, sketch],
  async finish(job) {
    const scores = await mergeScores(job);
    const { cube } = scores;
    const blocks: Uint8Array[] = [];
    for await (const { bytes } of job.finished(classify).blocks(0)) blocks.push(bytes);
    const records = viewAs(Float64Array, Buffer.concat(blocks));
    const order = await sortInTurns(
      recordStarts(records.length, CLASSIFIED),
      (a, b) => records[a] - records[b] || records[a + 1] - records[b + 1],
    );
    const tallies = PATTERNS.map((pattern) => ({ [pattern]: 0 }));
    for (const at of order) tallies[records[at + 2]][PATTERNS[records[at + 2]]]++;
    const patterns = sumByKey(tallies) as Record<string, number>;
    const { details, warnings, ...accounts } = await describeCube(job, scores);
    return {
      columns: [...cube.grid.columns.flat(), "pattern", "trend_z", "trend_p", "hot_steps", "cold_steps", "value"],
      ...listPlaces(cube, {
        count: order.length,
        rowAt(index) {
          const [x, y, pattern, trend, hot, cold, value] = records.subarray(order[index], order[index] + CLASSIFIED);
          return [...cube.grid.label(x, y), PATTERNS[pattern], trend, twoSidedP(trend), hot, cold, value, x, y];
        },
      }),
      ...accounts,
      details: { ...details, patterns, significant: PATTERNS.some((each) => each !== "none" && patterns[each]) },
      warnings: [...warnings, ...(await periodWarnings(job, cube.steps))],
      scene: await sceneOf(job),
    };
  },
};

async function periodWarnings(job: CubeJob, steps: number): Promise<string[]> {
  const reports = await job.finished(reduce).reports();
  const warnings = edgeStepWarnings(job.settings, job.finished(reduce).shared.extent.t, {
    ends: [0, 1].map((end) => sum(reports.map(({ eventsAtEnds }) => eventsAtEnds[end]))),
    total: sum(reports.map(({ events }) => events)),
  });
  if (steps >= STEPS.advised) return warnings;
  return [
    `${steps} steps are few for a trend; ${STEPS.advised} or more are advised. Use a smaller --step.`,
    ...warnings,
  ];
}
