import type { Findings } from "../analysis.ts";
import type { SummaryDetails } from "../answer.ts";
import { type Axis, lengthOf } from "../grids/grid.ts";
import type { Box } from "../options/quantities.ts";
import { grownBox, union } from "../space/box.ts";
import { METRES_PER_DEGREE } from "../space/earth.ts";
import { isoTime } from "../time/clock.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { counted } from "../util/words.ts";
import type { CountedCube } from "./cube.ts";
import { strayWarning } from "./extent.ts";
import { wholeCycles } from "./fold.ts";
import { eventWeight, inferenceWarnings } from "./inference.ts";
import { type CubeJob, clockFor, cycleFor, type Extent, type MapReport, stepOf } from "./job.ts";
import { offEarthWarnings } from "./off-earth.ts";
import { reduce } from "./reduce.ts";
import { gapWarnings } from "./scale/gaps.ts";
import { partialStepWarnings } from "./scale/partial-steps.ts";
import { roundingWarnings } from "./scale/rounding.ts";
import { selectionWarnings } from "./scale/selected-times.ts";
import { sparsenessWarnings } from "./scale/sparseness.ts";
import { fineStepWarnings, resolutionOf, together } from "./scale/time-spacing.ts";
import type { Scores } from "./score.ts";
import type { ReduceReport } from "./totals.ts";

export type Description = Required<Pick<Findings, "details" | "skipped" | "rowsUsed" | "warnings">>;

/** What is said of a cube that has been scored, and of the rows that it left out. */
export async function describeCube(job: CubeJob, scores: Scores): Promise<Description> {
  const { cube, unscored } = scores;
  const { n, mean, stdDev } = cube.moments;
  const { details, warnings, ...accounts } = await describeCounts(job, cube);
  if (unscored > 0) {
    warnings.push(`Gi* is undefined for ${counted(unscored, "cell")} whose neighbourhood is the whole cube.`);
  }
  warnings.push(...(await inferenceWarnings(job)), ...(await scaleWarnings(job, scores)));
  return { ...accounts, details: { cells: n, mean, stdDev, ...details, places: n / cube.steps }, warnings };
}

/** What holds of the counts, whatever is made of them. */
export async function describeCounts(job: CubeJob, cube: CountedCube): Promise<Description> {
  const { steps, grid, extent, period } = cube;
  const { grid: plan, chosen } = job.prepared;
  const reports = await job.finished(reduce).reports();
  const stray = sum(reports.map(({ strays }) => strays));
  const mapped = await job.mapped.reports();
  const afterCycles = reports.map((report) => ({ outsidePeriod: report.afterCycles }));
  const skipped = {
    ...sumByKey<keyof (typeof mapped)[0]["skipped"]>([...mapped.map((report) => report.skipped), ...afterCycles]),
    stray,
  };
  const warnings = [...(plan.warnings ?? []), ...(grid.warnings?.(extent) ?? []), ...offEarthWarnings(mapped)];
  if (stray > 0)
    warnings.push(strayWarning(job, grid, stray, { extent: { ...extent, t: period }, reach: reachOf(reports) }));
  const rowsUsed = sum(reports.map(({ events }) => events));
  if ((skipped.unknownZone ?? 0) > rowsUsed) {
    warnings.push("Most rows name a zone that the zones file lacks. Check --zone-column and --zone-id.");
  }
  const roundings = mapped.flatMap((report) => (report.roundings ? [report.roundings] : []));
  warnings.push(
    ...fineStepWarnings(timeResolution(mapped), stepOf(job.settings)),
    ...roundingWarnings(roundings, { cell: job.settings.cell, side: grid.side }, extent),
  );
  const scale =
    chosen &&
    (["cell", "step"] as const).flatMap((name) => (chosen[name] ? `--${name} ${chosen[name]}` : [])).join(" ");
  const details = {
    places: sum(reports.map(({ places }) => places)),
    steps,
    area: areaOf(cube, reports),
    ...periodOf(job, period),
    ...(plan.crs && { grid: plan.crs.name }),
    ...(scale && { scale }),
  };
  return { details, skipped, rowsUsed, warnings };
}

function timeResolution(mapped: MapReport[]): ReturnType<typeof resolutionOf> {
  const spacing = together(mapped.map((report) => report.spacing));
  return spacing && resolutionOf(spacing, sum(mapped.map(({ events }) => events)));
}

function areaOf({ places, grid }: CountedCube, reports: ReduceReport[]): Box {
  if (places.bounds) return places.bounds;
  const centres = union(reports.flatMap(({ centres }) => (centres ? [centres] : [])));
  return grownBox(centres, 0.75 * (grid.side ?? 0) * METRES_PER_DEGREE).map((edge) => Number(edge.toFixed(6))) as Box;
}

function periodOf({ settings }: CubeJob, period: Axis): Pick<SummaryDetails, "period" | "cycles"> {
  const [clock, cycle] = [clockFor(settings), cycleFor(settings)];
  if (!clock || clock.steps) return {};
  const used = cycle ? wholeCycles(cycle, period) : period;
  const [first, last] = used.map((step) => isoTime(clock.startOf(step)));
  return { period: { first, last }, ...(cycle && { cycles: lengthOf(used) / cycle.steps }) };
}

/** Of a step, a cell or bounds that do not suit the events. */
async function scaleWarnings(job: CubeJob, { cube, fullest }: Scores): Promise<string[]> {
  const settings = job.settings.overPeriod ? { ...job.settings, step: "all" } : job.settings;
  const [mapped, reduced] = await Promise.all([job.mapped.reports(), job.finished(reduce).reports()]);
  const weight = await eventWeight(job);
  const resolution = timeResolution(mapped);
  return [
    ...selectionWarnings(settings),
    ...partialStepWarnings(settings, { mapped, period: cube.period, resolution: resolution?.step }),
    ...gapWarnings(
      reduced.map(({ halves }) => halves),
      cube,
      settings,
    ),
    ...(weight === undefined
      ? []
      : sparsenessWarnings(
          { fullest: fullest / weight, resolution: resolution?.step, chosen: job.prepared.chosen },
          cube,
          settings,
        )),
  ];
}

function reachOf(reports: ReduceReport[]): Extent {
  const along = (axis: keyof Extent): Axis => [
    Math.min(...reports.map(({ reach }) => reach[axis][0])),
    Math.max(...reports.map(({ reach }) => reach[axis][1])),
  ];
  return { x: along("x"), y: along("y"), t: along("t") };
}
