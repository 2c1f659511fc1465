import type { Round } from "../analysis.ts";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Moments } from "../stats/gi-star.ts";
import type { Test } from "../stats/inference.ts";
import { Significance } from "../stats/significance.ts";
import { indexes, sum } from "../util/numbers.ts";
import { counted, grouped } from "../util/words.ts";
import { CELL_BYTES } from "./cells.ts";
import { type Cube, cubeOf, measureCube } from "./cube.ts";
import { Highlights, SECTION } from "./highlights.ts";
import { testFor } from "./inference.ts";
import type { CubeJob } from "./job.ts";
import { Neighbourhoods } from "./neighbourhoods.ts";
import { Ranking } from "./ranking.ts";
import { reduce } from "./reduce.ts";
import { type Observer, rankLimit, type ScoreReport, Scorer } from "./scorer.ts";
import { Share } from "./share.ts";

/** Roughly: the additions that take a second, and how many of them a cell of the answer costs. */
const WORK = { brief: 6e7, perRow: 50 };

/** Scores every cell, one share in each task. It keeps the best, and counts the neighbourhoods for the correction. */
export const score: Round<CubeJob, Moments, number, ScoreReport> = {
  name: "score",
  stage: "score",
  async plan(job) {
    const moments = await measureCube(job);
    const rows = Math.min(rankLimit(job.settings), moments.n);
    if (rows > LIMITS.rankedRows) {
      throw new InputError(
        `--top asks for ${counted(rows, "row")}, and the limit is ${grouped(LIMITS.rankedRows)}.`,
        "Give --top a smaller number, or use a larger --cell or --step.",
      );
    }
    return { shared: moments, tasks: indexes(job.finished(reduce).count), brief: await isBrief(job, rows) };
  },
  run: (job, work) => scoreShare(job, work, (cube) => (job.wantsScene ? new Highlights(cube) : undefined)),
};

export async function scoreShare(
  job: CubeJob,
  { shared, task, output }: Parameters<typeof score.run>[1],
  observerOf: (cube: Cube) => Observer | undefined,
): Promise<ScoreReport> {
  const cube = await cubeOf(job, shared);
  const scorer = new Scorer(job, cube, await Share.load(job, cube, task), observerOf(cube));
  if (job.settings.studyArea === "occupied") scorer.scoreOccupied();
  else scorer.scoreBox(task === 0);
  return scorer.write(output);
}

/** Whether it is little work to slide the stencil over the cube, and to keep or classify `rows` of its cells. */
export async function isBrief(job: CubeJob, rows: number): Promise<boolean> {
  const { radius, timeRadius } = job.settings;
  const [neighbours, window] = [(2 * radius + 1) ** 2, 2 * timeRadius + 1];
  const reduced = job.finished(reduce);
  const cells = sum((await reduced.sectionSizes()).slice(0, reduced.count)) / CELL_BYTES;
  // Each place near an occupied cell looks at all its own neighbours, and adds up a window at each step near that cell.
  return cells * neighbours * (neighbours + window ** 2) + rows * (WORK.perRow + neighbours + window) <= WORK.brief;
}

export interface Scores extends ScoreReport {
  cube: Cube;
  test: Test;
  significance: Significance;
  /** The records of a `Ranking`. */
  best: Float64Array;
}

/** What the scorers found, put together. */
export function mergeScores(job: CubeJob): Promise<Scores> {
  return job.cached("scores", async () => {
    const scored = job.finished(score);
    const { n } = scored.shared;
    const reports = await scored.reports();
    const unscored = sum(reports.map((report) => report.unscored));
    if (unscored === n) {
      throw new InputError(
        `Gi* is undefined: the cube has only ${counted(n, "cell")}, so each cell's neighbourhood covers all of it.`,
        "Use a smaller --cell or --step, or a wider --bbox.",
      );
    }
    const test = await testFor(job, scored.shared);
    const sizes = await Neighbourhoods.merge(scored.blocks(SECTION.counts));
    return {
      cube: await cubeOf(job, scored.shared),
      test,
      significance: new Significance(test, sizes, scored.shared, job.settings.correction),
      best: await Ranking.merge(rankLimit(job.settings), scored.blocks(SECTION.best)),
      unscored,
      fullest: Math.max(...reports.map(({ fullest }) => fullest)),
    };
  });
}
