import type { FindingsScene } from "../../answer.ts";
import { mergeBusiest } from "../../cube/highlights.ts";
import type { CubeJob } from "../../cube/job.ts";
import { SHOWN, sceneAround, seriesAround } from "../../findings/answer.ts";
import { scoreTotals } from "./hot-places.ts";
import type { Measures } from "./measure.ts";
import type { Study } from "./words.ts";

interface Listed {
  measured: Measures[];
  stepTotals: Float64Array;
  seriesOf(area: number): Float64Array;
  wordsOf(area: number): string;
}

/** An area expects its overall share of each step's total. */
export async function sceneOf(
  job: CubeJob,
  { cube, total }: Study,
  { measured, stepTotals, seriesOf, wordsOf }: Listed,
): Promise<FindingsScene> {
  const period = { steps: stepTotals.length, timeOf: cube.timeOf };
  const rows = measured.slice(0, SHOWN.rows).map(({ value, fullest }, index) => {
    const values = seriesOf(index);
    const expected = (t: number): number => (total > 0 ? (stepTotals[t] * value) / total : value / period.steps);
    const series =
      period.steps > 1 ? seriesAround(period, fullest, { observed: (t) => values[t], expected }) : undefined;
    return { words: wordsOf(index), isMain: true, series };
  });
  const busiest = await mergeBusiest(job.finished(scoreTotals));
  return { ...sceneAround(cube, busiest, stepTotals), rows };
}
