/** `--cell auto` and `--step auto`. docs/scale.md states the rule. */
import type { Revision } from "../../analysis.ts";
import type { Point } from "../../options/quantities.ts";
import { ANY_LONGITUDES } from "../../space/earth.ts";
import { takeTurn } from "../../util/interruption.ts";
import { centreOf, DegreeCounter } from "../by-degree.ts";
import { type CubeJob, type CubePlan, stepOf } from "../job.ts";
import { planCube } from "../plan.ts";
import type { CubeSettings } from "../settings.ts";
import { type CellCandidate, cellCandidates, type StepCandidate, stepCandidates } from "./candidates.ts";
import { fitnessOf } from "./judge.ts";
import { mergeSample, type Sample } from "./sample.ts";

/** The least cells across the area and the least steps, from what is wished for to what will do. */
const TIERS = [
  { across: 30, steps: 10 },
  { across: 10, steps: 10 },
  { across: 10, steps: 4 },
];

export interface Scale {
  cell?: string;
  step: string;
  isSparse: boolean;
}

/** `centre` is that of the sample, which has at least one event. */
export type ScaleRule<S extends CubeSettings> = (job: CubeJob<S>, sample: Sample, centre: Point) => Promise<Scale>;

export async function chooseScale<S extends CubeSettings>(
  job: CubeJob<S>,
  rule: ScaleRule<S> = bestScale,
): Promise<Revision<S, CubePlan>> {
  const sample = await mergeSample(job);
  const counter = new DegreeCounter();
  counter.add(sample);
  const centre = centreOf(counter.tally, ANY_LONGITUDES);
  // With no event any scale will do: the count then says why there is none.
  const scale =
    sample.length > 0
      ? await rule(job, sample, centre)
      : { cell: "250m", step: stepOf({ ...job.settings, step: undefined }), isSparse: true };
  const cell = job.settings.cell === "auto" && job.settings.zones === undefined ? scale.cell : undefined;
  const step = job.settings.step === "auto" ? scale.step : undefined;
  const settings = { ...job.settings, ...(cell && { cell }), ...(step && { step }) };
  const plan = await planCube({ ...job, settings }, centre);
  return { settings, prepared: { ...plan, chosen: { cell, step, isSparse: scale.isSparse } }, mapAgain: true };
}

/** The first that meets the rule, or else the one that comes nearest. */
async function bestScale(job: CubeJob, sample: Sample, centre: Point): Promise<Scale> {
  const pairs = inOrder(job.settings, stepCandidates(job, sample), await cellCandidates(job, sample, centre));
  const binned = new Map<object, object>();
  function binsOf<Bins extends object>(candidate: { bin(): Bins }): Bins {
    if (!binned.has(candidate)) binned.set(candidate, candidate.bin());
    return binned.get(candidate) as Bins;
  }
  let best = { pair: pairs[pairs.length - 1], fitness: 0 };
  // Most scales can be ruled out quickly while only one that meets the rule is of interest.
  for (const beyond of [1, 0]) {
    for (const pair of pairs) {
      if (best.fitness === 1) break;
      const fitness = fitnessOf(
        { ...binsOf(pair[0]), ...binsOf(pair[1]), events: sample.events },
        Math.max(beyond, best.fitness),
      );
      if (fitness > best.fitness) best = { pair, fitness };
      await takeTurn();
    }
  }
  return { step: best.pair[0].step, cell: best.pair[1].cell, isSparse: best.fitness < 1 };
}

/** Tier by tier, and in each by step and then by cell. The shortest step and the smallest cell are always allowed. */
function inOrder(
  { alpha, cycle }: CubeSettings,
  steps: StepCandidate[],
  cells: CellCandidate[],
): [StepCandidate, CellCandidate][] {
  // A trend needs its steps, and a cycle has few at best.
  const tiers = alpha !== undefined ? TIERS.slice(0, 2) : TIERS;
  const pairs = tiers.flatMap((tier) =>
    steps
      .filter(({ count }, at) => at === 0 || count >= (cycle ? Math.min(7, tier.steps) : tier.steps))
      .flatMap((step) =>
        cells
          .filter(({ across }, at) => at === 0 || across >= tier.across)
          .map((cell): [StepCandidate, CellCandidate] => [step, cell]),
      ),
  );
  return pairs.filter(([step, cell], at) => pairs.findIndex((pair) => pair[0] === step && pair[1] === cell) === at);
}
