/** The scale for scores of the whole period, in which each finding is a district and not a street corner. */
import type { Point } from "../../options/quantities.ts";
import { takeTurn } from "../../util/interruption.ts";
import type { CubeJob } from "../job.ts";
import { cellCandidates, stepCandidates } from "./candidates.ts";
import type { Scale } from "./choose.ts";
import { fitnessOf } from "./judge.ts";
import type { Sample } from "./sample.ts";

/** Cells along the area's longer side. */
const ACROSS = { most: 200, least: 10 };

/** The smallest cell whose top places meet the rule, with `around` events in their neighbourhoods if that is given, or else the nearest to that. */
export async function totalsScale(job: CubeJob, sample: Sample, centre: Point, around?: number): Promise<Scale> {
  const [{ step }] = stepCandidates(job, sample);
  const all = await cellCandidates(job, sample, centre);
  const coarse = all.filter(({ across }, at) => across <= ACROSS.most || at === all.length - 1);
  const oneStep = { ts: new Int32Array(sample.length), steps: 1, isCyclic: false, events: sample.events };
  let best = { cell: coarse[0].cell, fitness: -1 };
  for (const { cell, bin } of coarse.filter(({ across }, at) => at === 0 || across >= ACROSS.least)) {
    const fitness = fitnessOf({ ...bin(), ...oneStep }, best.fitness, around);
    if (fitness > best.fitness) best = { cell, fitness };
    if (fitness === 1) break;
    await takeTurn();
  }
  return { step, cell: best.cell, isSparse: false };
}
