import type { Analysis } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import { describeCube } from "../../cube/describe.ts";
import { SECTION } from "../../cube/highlights.ts";
import type { CubePlan, MapReport } from "../../cube/job.ts";
import { reduce } from "../../cube/reduce.ts";
import { edgeStepWarnings, TREND_STEPS } from "../../cube/scale/edge-steps.ts";
import { mergeScores } from "../../cube/score.ts";
import { listOutlined, mergeBusiest, SHOWN, sceneAround, seriesAround } from "../../findings/answer.ts";
import { counting } from "../../findings/counting.ts";
import { nameRows } from "../../findings/names.ts";
import type { Subject } from "../../findings/subject.ts";
import { lengthOf } from "../../grids/grid.ts";
import { ExactSum } from "../../stats/exact-sum.ts";
import { takeTurn } from "../../util/interruption.ts";
import { counted } from "../../util/words.ts";
import type { AreasSettings } from "./command.ts";
import { scoreTotals } from "./hot-places.ts";
import { type Measures, measure, totalOf } from "./measure.ts";
import { hotAreas, readSeries, series } from "./series.ts";
import { areaWords, findingOf } from "./words.ts";

const COLUMNS = "rank name lon lat places km2 value share z p confidence trend trend_z busiest".split(" ");
/** The events that the neighbourhoods of the top places should hold. */
const ENOUGH_AROUND = 24;

const { steps, round, asCube } = counting<AreasSettings>(
  () => ({ overPeriod: true, top: undefined }),
  async (...given) => (await import("../../cube/auto/totals.ts")).totalsScale(...given, ENOUGH_AROUND),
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
    const stepCount = lengthOf(cube.period);
    const stepTotals = new Float64Array(stepCount);
    const measured: Measures[] = [];
    for (let index = 0; index <= areas.length; index++) {
      await takeTurn();
      const values = seriesOf(index);
      for (let t = 0; t < stepCount; t++) stepTotals[t] += values[t];
      const isListed = index < areas.length && (own.settings.top === "all" || index < own.settings.top);
      if (isListed) measured.push(measure(areas[index], values, { grid, alpha: own.settings.alpha }));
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
      return [...where, value, value / total, ...sureness, trend?.word ?? null, trend?.z ?? null, timeOf(fullest)];
    });

    const weight = settings.weight && ((await job.tables())[0].columns.weight?.name ?? settings.weight);
    const study = { settings, cube, total, weight };
    const wordsOf = (index: number): string => areaWords(measured[index], ps[index], study);
    const finding = findingOf(areas.map(totalOf), rows.length > 0 ? `${mentions[0]}, ${wordsOf(0)}` : undefined, study);
    const { details, warnings, ...accounts } = await describeCube(job, scores);
    if (stepCount >= TREND_STEPS) {
      warnings.push(
        ...edgeStepWarnings(settings, cube.period, { ends: [stepTotals[0], stepTotals[stepCount - 1]], total }),
      );
    } else if (settings.step !== "all") {
      warnings.push(
        `With --step ${settings.step} the period has ${counted(stepCount, "step")}, too few for a trend. Use a smaller --step, or a longer period.`,
      );
    }
    const sceneRow = ({ value, fullest }: Measures, index: number) => {
      const values = seriesOf(index);
      const amounts = { observed: (t: number) => values[t], expected: (t: number) => (stepTotals[t] * value) / total };
      const series = stepCount > 1 ? seriesAround({ steps: stepCount, timeOf }, fullest, amounts) : undefined;
      return { words: wordsOf(index), isMain: true, series };
    };
    return {
      columns: COLUMNS,
      ...(await listOutlined(grid, rows, subjects)),
      ...accounts,
      details: { ...details, steps: stepCount, finding },
      warnings: [...warnings, ...ofNames],
      scene: job.wantsScene
        ? {
            ...sceneAround(cube, await mergeBusiest(job.finished(scoreTotals).blocks(SECTION.busiest)), stepTotals),
            rows: measured.slice(0, SHOWN.rows).map(sceneRow),
          }
        : undefined,
    };
  },
};
