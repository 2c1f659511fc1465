import type { Outputs, SectionWriter } from "../analysis.ts";
import type { CubeScene } from "../answer.ts";
import type { Grid } from "../grids/grid.ts";
import { bytesOf } from "../util/bytes.ts";
import { Tally } from "../util/tally.ts";
import type { Cube } from "./cube.ts";
import { eachRanked, Ranking } from "./ranking.ts";
import type { Stencil } from "./stencil.ts";

/** A scorer's sections: two that every run needs, and the highlights. */
export const SECTION = { counts: 0, best: 1, peaks: 2, busiest: 3, stepTotals: 4 };

/** What fits a report of 5 MB. */
export const SCENE = { placeSteps: 600_000, places: 20_000, steps: 2000, activity: 40_000 };

export function scenePlaces({ steps }: Cube): number {
  return Math.min(SCENE.places, Math.floor(SCENE.placeSteps / Math.min(steps, SCENE.steps)));
}

/** The records of a `Ranking`, with each place's total as its value. */
export function mergeBusiest(round: Outputs<unknown>): Promise<Float64Array> {
  return Ranking.merge(SCENE.activity, round.blocks(SECTION.busiest));
}

export function activityOf(grid: Grid, busiest: Float64Array): CubeScene["activity"] {
  return eachRanked(busiest, ([, x, y, , total]) => [...grid.centre(x, y), total]);
}

/** What a scorer notes so that a report can show the most telling places and steps. */
export class Highlights {
  readonly #peaks: Ranking;
  readonly #busiest = new Ranking(SCENE.activity);
  readonly #stepTotals = new Tally();

  constructor(cube: Cube) {
    this.#peaks = new Ranking(scenePlaces(cube));
  }

  add({ total, values, live, liveCount }: Stencil, { x, y, peak }: { x: number; y: number; peak: number }): void {
    this.#peaks.offer(peak, x, y, 0, 0);
    if (total !== 0) this.#busiest.offer(Math.abs(total), x, y, 0, total);
    for (let index = 0; index < liveCount; index++) {
      if (values[live[index]] !== 0) this.#stepTotals.add(live[index], values[live[index]]);
    }
  }

  async write(output: SectionWriter): Promise<void> {
    await output.write(SECTION.peaks, bytesOf(this.#peaks.records()));
    await output.write(SECTION.busiest, bytesOf(this.#busiest.records()));
    await output.write(SECTION.stepTotals, bytesOf(this.#stepTotals.pairs()));
  }
}
