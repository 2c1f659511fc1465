import type { Round, SectionWriter } from "../../analysis.ts";
import { SCENE, SECTION } from "../../cube/highlights.ts";
import type { CubeJob } from "../../cube/job.ts";
import { RANKED, Ranking } from "../../cube/ranking.ts";
import { mergeScores, score, scoreShare } from "../../cube/score.ts";
import { leastSignificant, type Observer, type ScoreReport } from "../../cube/scorer.ts";
import type { Stencil } from "../../cube/stencil.ts";
import type { Moments } from "../../stats/gi-star.ts";
import { judgeBy } from "../../stats/significance.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";

export interface HotPlace {
  x: number;
  y: number;
  z: number;
  value: number;
  /** Of its neighbourhood. */
  sum: number;
  size: number;
}

/** Notes the places that may prove to be hot, as a ranking's records, and for a report the busiest. */
class Candidates implements Observer {
  readonly #records: number[] = [];
  readonly #least: number;
  readonly #busiest: Ranking;

  constructor({ settings, wantsScene }: CubeJob) {
    this.#least = leastSignificant(settings);
    this.#busiest = new Ranking(wantsScene ? SCENE.activity : 0);
  }

  add(stencil: Stencil, { x, y }: { x: number; y: number }): void {
    const [z, { total }] = [stencil.z(0), stencil];
    if (z >= this.#least) this.#records.push(z, x, y, 0, total, stencil.sum, stencil.size);
    if (total !== 0) this.#busiest.offer(Math.abs(total), x, y, 0, total);
  }

  async write(output: SectionWriter): Promise<void> {
    await output.write(SECTION.peaks, bytesOf(Float64Array.from(this.#records)));
    await output.write(SECTION.busiest, bytesOf(this.#busiest.records()));
  }
}

export const scoreTotals: Round<CubeJob, Moments, number, ScoreReport> = {
  ...score,
  run: (job, work) => scoreShare(job, work, () => new Candidates(job)),
};

/** From the highest: by z, then by value, then by lower x and lower y. */
export async function hotPlaces(job: CubeJob, alpha: number): Promise<HotPlace[]> {
  const judge = judgeBy(await (await mergeScores(job)).significance.cutoffs(alpha));
  const hot: HotPlace[] = [];
  for await (const { bytes } of job.finished(score).blocks(SECTION.peaks)) {
    const records = viewAs(Float64Array, bytes);
    for (let at = 0; at < records.length; at += RANKED) {
      const [sum, size] = [records[at + 5], records[at + 6]];
      if (judge(sum, size) > 0)
        hot.push({ z: records[at], x: records[at + 1], y: records[at + 2], value: records[at + 4], sum, size });
    }
  }
  return hot.sort((a, b) => b.z - a.z || b.value - a.value || a.x - b.x || a.y - b.y);
}
