import type { Round } from "../../analysis.ts";
import type { SummaryDetails } from "../../answer.ts";
import { CELL_BYTES } from "../../cube/cells.ts";
import { type CountedCube, countedCubeOf, reducedEvents } from "../../cube/cube.ts";
import { reduce } from "../../cube/reduce.ts";
import { InputError } from "../../errors.ts";
import { sideText } from "../../grids/metres/side.ts";
import { LIMITS } from "../../limits.ts";
import type { Point } from "../../options/quantities.ts";
import { METRES_PER_DEGREE } from "../../space/earth.ts";
import { bytesOf, encodeJson } from "../../util/bytes.ts";
import { clamp, indexes, sum } from "../../util/numbers.ts";
import { checkStep } from "./command.ts";
import { adjustmentOf, countsOf, type ScanJob } from "./counts.ts";
import { countDiscs, DiscFinder, usualSpacing } from "./discs.ts";
import { Kernel, type Runs } from "./kernel.ts";
import { lengthText, parseRadius, stepsIn } from "./lengths.ts";
import { Margins } from "./margins.ts";
import { bestCylinders } from "./rank.ts";
import { checkCells, checkWork, cylindersOf, WORK_IN_SECOND, workOf } from "./size.ts";
import { packStudy, type Study, unpackStudy } from "./study.ts";

export const SECTION = { cylinders: 0, maxima: 1 };
const SAVED = "study";

/** With no flags: the radius in cells, and the longest run in steps and as a part of the period. */
const USUAL = { cells: 3, steps: 14, share: 1 / 4 };
/** Tasks are short, so that progress shows, until each thread or function has `each` of them. */
const TASK = { mostSeconds: 30, each: 40 };

export interface ScanPlan extends Runs {
  about: Required<SummaryDetails>["scan"];
}

/** The real events, or the replicates from `from` up to `to`. */
type Task = "observed" | { from: number; to: number };

export function studyOf(job: ScanJob): Promise<Study> {
  return job.cached(SAVED, async () => unpackStudy(await job.load(SAVED)));
}

/** Scans the real events in one task, and the shuffled ones in the others. */
export const scan: Round<ScanJob, ScanPlan, Task, null> = {
  name: "scan",
  stage: "score",
  async plan(job) {
    const { settings } = job;
    const { step, replicates, latest } = settings;
    checkStep(settings);
    const cube = await countedCubeOf(job);
    const { steps } = cube;
    const wanted = settings.maxLength
      ? stepsIn(settings.maxLength, step)
      : clamp(Math.floor(steps * USUAL.share), 1, USUAL.steps);
    const longest = Math.min(wanted, steps);
    await checkCellsOf(job, steps, latest ? longest : steps);
    const counts = await countsOf(job, cube);
    const margins = new Margins(counts);
    checkSpread(margins, step);

    const centres = Array.from(counts.xs, (x, place) => cube.grid.centre(x, counts.ys[place]));
    const maxRadius = String(settings.maxRadius ?? usualRadius(cube, centres));
    const finder = new DiscFinder(centres, margins.byPlace, parseRadius(maxRadius) ?? 0);
    const shape = { steps, longest, latest, byPlace: margins.byPlace };
    checkWork({ ...shape, ...(await finder.estimate()) }, { replicates, maxRadius });
    const discs = await finder.all();
    const size = { ...shape, ...countDiscs(discs.members) };
    await job.save(SAVED, packStudy({ ...counts, ...discs }));

    const maxLength = settings.maxLength ?? lengthText(longest, step);
    const about = {
      maxRadius,
      maxLength,
      adjust: adjustmentOf(job, cube),
      discs: size.discs,
      cylinders: cylindersOf(size),
    };
    const seconds = (workOf(size) * replicates) / WORK_IN_SECOND;
    const tasks = replicateTasks(replicates, seconds, job);
    // Ranking the real events takes as long as some replicates do.
    return {
      shared: { longest, latest, about },
      tasks: ["observed", ...tasks],
      brief: seconds < 0.5 && replicates >= 99,
    };
  },
  async run(job, { shared, task, output }) {
    const study = await studyOf(job);
    const kernel = await job.cached("kernel", async () => new Kernel(study, shared));
    if (task === "observed") {
      await output.write(SECTION.cylinders, encodeJson(bestCylinders(kernel, study, job.settings.top as number)));
    } else {
      const maxima = new Float64Array(task.to - task.from).map((_, index) =>
        kernel.maximumOf(job.settings.seed, task.from + index),
      );
      await output.write(SECTION.maxima, bytesOf(maxima));
    }
    return null;
  },
};

/** Tasks hold every cell of the steps that are scanned, and of the other steps those that are occupied. */
async function checkCellsOf(job: ScanJob, steps: number, scanned: number): Promise<void> {
  const places = sum((await reducedEvents(job)).map((report) => report.places));
  const occupied = sum(await job.finished(reduce).sectionSizes()) / CELL_BYTES;
  checkCells(places, occupied > LIMITS.scanCells ? steps : scanned);
}

function checkSpread({ byPlace, byStep }: Margins, step: string): void {
  if (byPlace.length < 2) {
    throw new InputError(
      "All events lie in one place, and an anomaly is a place that differs from the others at some time.",
      "Use a smaller --cell, or a wider area.",
    );
  }
  if (byStep.filter((events) => events > 0).length < 2) {
    throw new InputError(
      `All events lie in one step of ${step}, and an anomaly is a time that differs from the others at some place.`,
      "Use a shorter --step, or a longer period. For the places that are always busy, use gistar areas.",
    );
  }
}

function usualRadius({ grid: { side } }: CountedCube, centres: Point[]): string {
  return sideText(
    Number((USUAL.cells * (side === undefined ? usualSpacing(centres) : side * METRES_PER_DEGREE)).toPrecision(2)),
  );
}

function replicateTasks(replicates: number, seconds: number, { parallelism, leastTaskSeconds }: ScanJob): Task[] {
  const wanted = Math.max(seconds / TASK.mostSeconds, Math.min(seconds / leastTaskSeconds, TASK.each * parallelism));
  const count = Math.min(replicates, Math.ceil(wanted));
  const cut = (index: number): number => Math.floor((index * replicates) / count);
  return indexes(count).map((index) => ({ from: cut(index), to: cut(index + 1) }));
}
