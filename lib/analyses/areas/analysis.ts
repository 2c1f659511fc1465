import type { Analysis } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import { describeCube } from "../../cube/describe.ts";
import type { CubePlan, MapReport } from "../../cube/job.ts";
import { reduce } from "../../cube/reduce.ts";
import { edgeStepWarnings, TREND_STEPS } from "../../cube/scale/edge-steps.ts";
import { mergeScores } from "../../cube/score.ts";
import { rankLimit } from "../../cube/scorer.ts";
import { listOutlined } from "../../findings/answer.ts";
import { counting } from "../../findings/counting.ts";
import { nameRows } from "../../findings/names.ts";
import type { Subject } from "../../findings/subject.ts";
import { ExactSum } from "../../stats/exact-sum.ts";
import { takeTurn } from "../../util/interruption.ts";
import { counted } from "../../util/words.ts";
import type { AreasSettings } from "./command.ts";
import { scoreTotals } from "./hot-places.ts";
import { type Measures, measure, totalOf } from "./measure.ts";
import { sceneOf } from "./scene.ts";
import { hotAreas, readSeries, series, totalsByStep } from "./series.ts";
import { areaWords, findingOf, type Study } from "./words.ts";

const COLUMNS = "rank name lon lat places km2 value share z p confidence trend trend_z busiest".split(" ");

const { steps, round, asCube } = counting<AreasSettings>(
  () => ({ overPeriod: true, top: undefined }),
  async (...given) => (await import("../../cube/auto/totals.ts")).totalsScale(...given),
);

/** The distinct hot places of the whole period, each with its trend. */
export const analysis: Analysis<AreasSettings, CubePlan, MapReport> = {
  ...steps,
  rounds: [round(reduce), round(scoreTotals), round(series)],
  async finish(own) {
    const job = asCube(own);
    const { settings } = job;
    const [scores, areas, seriesOf] = [await mergeScores(job), await hotAreas(job), await readSeries(job)];
    const { cube, test, significance } = scores;
    const { grid, timeOf } = cube;
    const { alpha } = own.settings;
    const stepTotals = await totalsByStep(seriesOf, areas.length);
    const measured: Measures[] = [];
    for (const [index, area] of areas.slice(0, rankLimit(own.settings)).entries()) {
      await takeTurn();
      measured.push(measure(area, seriesOf(index), { grid, alpha }));
    }
    const subjects = measured.map(
      ({ busiest }, index): Subject => ({
        at: [busiest.x, busiest.y],
        places: () => areas[index].map(({ x, y }) => [x, y]),
      }),
    );
    const { names, mentions, warnings: ofNames } = await nameRows(job, cube, subjects);

    const parts = (await job.finished(reduce).reports()).flatMap(({ values }) => values);
    const total = parts.reduce((all, part) => all.add(part), new ExactSum()).value();
    const confidenceOf = await significance.confidences();
    const ps = measured.map(({ peak }) => test.p(peak.sum, peak.size));
    const rows = measured.map(({ peak, busiest, places, km2, value, trend, fullest }, index): Row => {
      const where = [index + 1, names[index], ...grid.centre(busiest.x, busiest.y), places, km2];
      const sureness = [peak.z, ps[index], confidenceOf(peak.sum, peak.size)];
      return [
        ...where,
        value,
        total > 0 ? value / total : null,
        ...sureness,
        trend?.word ?? null,
        trend?.z ?? null,
        timeOf(fullest),
      ];
    });

    const weight = settings.weight && ((await job.tables())[0].columns.weight?.name ?? settings.weight);
    const study = { settings, cube, total, weight };
    const wordsOf = (index: number): string => areaWords(measured[index], ps[index], study);
    const finding = findingOf(areas.map(totalOf), rows.length > 0 ? `${mentions[0]}, ${wordsOf(0)}` : undefined, study);
    const { details, warnings, ...accounts } = await describeCube(job, scores);
    return {
      columns: COLUMNS,
      ...(await listOutlined(grid, rows, subjects)),
      ...accounts,
      details: { ...details, steps: stepTotals.length, finding, significant: areas.length > 0 },
      warnings: [...warnings, ...trendWarnings(study, stepTotals), ...ofNames],
      scene: job.wantsScene ? await sceneOf(job, study, { measured, stepTotals, seriesOf, wordsOf }) : undefined,
    };
  },
};

function trendWarnings({ settings, cube, total }: Study, stepTotals: Float64Array): string[] {
  const { length } = stepTotals;
  if (length >= TREND_STEPS)
    return edgeStepWarnings(settings, cube.period, {
      ends: [stepTotals[0], stepTotals[length - 1]],
      total,
      isWeighted: settings.weight !== undefined,
    });
  if (settings.step === "all") return [];
  return [
    `With --step ${settings.step} the period has ${counted(length, "step")}, too few for a trend. Use a smaller --step, or a longer period.`,
  ];
}
