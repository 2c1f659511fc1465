import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Moments } from "../../stats/gi-star.ts";
import { criticalZ } from "../../stats/normal.ts";
import type { ScoreCounts } from "../../stats/significance.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";
import type { Round, SectionWriter } from "../analysis.ts";
import { CELL_BYTES } from "./cells.ts";
import { type Cube, cubeOf, measureCube } from "./cube.ts";
import type { CubeJob, CubeSettings } from "./frame.ts";
import { Highlights, SECTION } from "./highlights.ts";
import { Ranking } from "./ranking.ts";
import { reduce } from "./reduce.ts";
import { Share } from "./share.ts";
import { Stencil } from "./stencil.ts";
import { Tally } from "./tally.ts";

/** Roughly: the additions that take a second, and how many of them a cell of the answer costs. */
const WORK = { brief: 2e7, perRow: 50 };

/** Scores every cell, one share in each task. It keeps the best, and counts the scores for the correction. */
export const score: Round<CubeJob, Moments, number, { unscored: number }> = {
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
  async run(job, { shared, task, output }) {
    const cube = await cubeOf(job, shared);
    const scorer = new Scorer(job, cube, await Share.load(job, cube, task));
    if (job.settings.studyArea === "occupied") scorer.scoreOccupied();
    else scorer.scoreBox(task === 0);
    return scorer.write(output);
  },
};

/** Whether it is little work to slide the stencil over the cube, and to keep or classify `rows` of its cells. */
export async function isBrief(job: CubeJob, rows: number): Promise<boolean> {
  const { radius, timeRadius } = job.settings;
  const [neighbours, window] = [(2 * radius + 1) ** 2, 2 * timeRadius + 1];
  const cells = sum(await job.finished(reduce).sectionSizes()) / CELL_BYTES;
  // Each place near an occupied cell looks at all its own neighbours, and adds up a window at each step near that cell.
  return cells * neighbours * (neighbours + window ** 2) + rows * (WORK.perRow + neighbours + window) <= WORK.brief;
}

function rankLimit(settings: CubeSettings): number {
  if (settings.analysis === "trends") return 0;
  return settings.top === "all" ? Number.POSITIVE_INFINITY : settings.top;
}

/** A ranking's score is z times this. */
export function rankSign(settings: CubeSettings): 1 | -1 {
  return settings.analysis === "hotspots" && settings.cold ? -1 : 1;
}

export interface Scores {
  cube: Cube;
  counts: ScoreCounts;
  /** The records of a `Ranking`. */
  best: Float64Array;
  /** Cells whose z is undefined. */
  unscored: number;
}

/** What the scorers found, put together. */
export function mergeScores(job: CubeJob): Promise<Scores> {
  return job.cached("scores", async () => {
    const scored = job.finished(score);
    const { n } = scored.shared;
    const unscored = sum((await scored.reports()).map((report) => report.unscored));
    if (unscored === n) {
      throw new InputError(
        `Gi* is undefined: the cube has only ${counted(n, "cell")}, so each cell's neighbourhood covers all of it.`,
        "Use a smaller --cell or --step, or a wider --bbox.",
      );
    }
    const { keys, totals } = (await Tally.merge(scored.blocks(SECTION.counts))).entries();
    return {
      cube: await cubeOf(job, scored.shared),
      counts: { n, scores: keys, counts: totals },
      best: await Ranking.merge(rankLimit(job.settings), scored.blocks(SECTION.best)),
      unscored,
    };
  });
}

/** The places with one number of neighbours. */
interface Shape {
  /** The best score in the ranking's terms of a cell with no event near it. */
  bestEmpty: number;
  /** How many of them this scorer is to count as empty. */
  places: number;
  /** Their visited cells, by the length of their window. */
  visited: Float64Array;
}

/**
 * Most cells of a large cube have no event near them, and are never visited. So all cells are first counted as if they
 * were such, by the shape of their neighbourhood; each visited cell is then taken off that count and added to its own.
 */
class Scorer {
  readonly #cube: Cube;
  readonly #share: Share;
  readonly #stencil: Stencil;
  readonly #sign: number;
  readonly #ranking: Ranking;
  readonly #highlights: Highlights | undefined;
  /** A smaller |z| is significant at no level that will be asked about. */
  readonly #floor: number;
  readonly #counts = new Tally();
  readonly #shapes = new Map<number, Shape>();
  #unscored = 0;

  constructor({ settings, wantsScene }: CubeJob, cube: Cube, share: Share) {
    this.#cube = cube;
    this.#share = share;
    this.#stencil = new Stencil(cube, share, settings);
    this.#sign = rankSign(settings);
    this.#ranking = new Ranking(rankLimit(settings));
    this.#highlights = wantsScene ? new Highlights(cube) : undefined;
    this.#floor = criticalZ(Math.max(0.1, settings.analysis === "trends" ? settings.alpha : 0));
  }

  scoreOccupied(): void {
    this.#share.eachOccupied((x, y) => {
      this.#scorePlace(x, y);
      this.#shapeOf(this.#stencil.neighbours).places++;
    });
  }

  /** One scorer of all counts the whole box as empty. */
  scoreBox(countsBox: boolean): void {
    const wasScored = this.#share.eachNearOccupied((x, y) => this.#scorePlace(x, y));
    for (const { neighbours, count, places } of this.#cube.places.groups()) {
      const shape = this.#shapeOf(neighbours);
      if (countsBox) shape.places += count;
      for (const [x, y] of places()) {
        // The group's later places have the same scores and lose every tie.
        if (!this.#ranking.mayTake(shape.bestEmpty, x, y, 0)) break;
        if (!this.#share.owns(x, y) || wasScored(x, y)) continue;
        this.#stencil.moveTo(x, y);
        this.#rankEveryStep(x, y);
      }
    }
  }

  async write(output: SectionWriter): Promise<{ unscored: number }> {
    for (const [neighbours, { places, visited }] of this.#shapes) {
      for (const { length, steps } of this.#stencil.windows) {
        this.#count(this.#stencil.emptyZ(neighbours, length), places * steps - visited[length]);
      }
    }
    await output.write(SECTION.counts, bytesOf(this.#counts.pairs()));
    await output.write(SECTION.best, bytesOf(this.#ranking.records()));
    await this.#highlights?.write(output);
    return { unscored: this.#unscored };
  }

  #scorePlace(x: number, y: number): void {
    const stencil = this.#stencil;
    stencil.moveTo(x, y);
    const { live, liveCount, neighbours, values, scores } = stencil;
    const shape = this.#shapeOf(neighbours);
    stencil.scoreLiveSteps(shape.visited);
    const { least, most, anyUndefined } = rangeOf(scores, liveCount);
    const peak = Math.max(0, most, -least);
    // Most places have no cell that is significant, and fewer still one that ranks.
    if (peak >= this.#floor || anyUndefined) {
      for (let index = 0; index < liveCount; index++) this.#count(scores[index], 1);
    }
    if (this.#ranking.mayTake(shape.bestEmpty, x, y, 0)) {
      this.#rankEveryStep(x, y);
    } else if (this.#ranking.mayTake(this.#sign > 0 ? most : -least, x, y, 0)) {
      for (let index = 0; index < liveCount; index++) {
        this.#ranking.offer(this.#sign * scores[index], x, y, live[index], values[live[index]]);
      }
    }
    this.#highlights?.add(stencil, { x, y, peak });
  }

  #count(z: number, cells: number): void {
    if (Math.abs(z) >= this.#floor) this.#counts.add(Math.abs(z), cells);
    else if (Number.isNaN(z)) this.#unscored += cells;
  }

  #shapeOf(neighbours: number): Shape {
    let shape = this.#shapes.get(neighbours);
    if (!shape) {
      const lengths = this.#stencil.windows.map(({ length }) => length);
      const scores = lengths.map((length) => this.#sign * this.#stencil.emptyZ(neighbours, length));
      const defined = scores.filter((score) => !Number.isNaN(score));
      const bestEmpty = defined.length > 0 ? Math.max(...defined) : Number.NaN;
      shape = { bestEmpty, places: 0, visited: new Float64Array(Math.max(...lengths) + 1) };
      this.#shapes.set(neighbours, shape);
    }
    return shape;
  }

  #rankEveryStep(x: number, y: number): void {
    const stencil = this.#stencil;
    for (let t = 0; t < this.#cube.steps; t++)
      this.#ranking.offer(this.#sign * stencil.z(t), x, y, t, stencil.values[t]);
  }
}

function rangeOf(scores: Float64Array, count: number): { least: number; most: number; anyUndefined: boolean } {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  let anyUndefined = false;
  for (let index = 0; index < count; index++) {
    const z = scores[index];
    if (z < least) least = z;
    if (z > most) most = z;
    else if (!(z <= most)) anyUndefined = true;
  }
  return { least, most, anyUndefined };
}
