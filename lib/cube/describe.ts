import type { Findings } from "../analysis.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { counted } from "../util/words.ts";
import { offEarthWarnings } from "./earth.ts";
import { strayWarning } from "./extent.ts";
import { type Axis, type CubeJob, type Extent, stepOf } from "./frame.ts";
import { eventWeight, inferenceWarnings } from "./inference.ts";
import { reduce } from "./reduce.ts";
import { gapWarnings } from "./scale/gaps.ts";
import { roundingWarnings } from "./scale/rounding.ts";
import { sparsenessWarnings } from "./scale/sparseness.ts";
import { fineStepWarnings, resolutionOf, together } from "./scale/time-spacing.ts";
import type { Scores } from "./score.ts";
import type { ReduceReport } from "./totals.ts";

/** What `hotspots` and `trends` both say of their cube and of the rows that it left out. */
export async function describeCube(
  job: CubeJob,
  scores: Scores,
): Promise<Required<Pick<Findings, "details" | "skipped" | "rowsUsed" | "warnings">>> {
  const { cube, unscored } = scores;
  const { moments, steps, places, extent, timeOf } = cube;
  const reports = await job.finished(reduce).reports();
  const stray = sum(reports.map(({ strays }) => strays));
  const mapped = await job.mapped.reports();
  const skipped = { ...sumByKey(mapped.map((report) => report.skipped)), stray };
  const warnings = [...(job.prepared.warnings ?? []), ...(await offEarthWarnings(job))];
  if (stray > 0) warnings.push(strayWarning(job, stray, { extent, reach: reachOf(reports) }));
  const rowsUsed = sum(reports.map(({ events }) => events));
  if ((skipped.unknownZone ?? 0) > rowsUsed) {
    warnings.push("Most rows name a zone that the zones file lacks. Check --zone-column and --zone-id.");
  }
  if (unscored > 0) {
    warnings.push(`Gi* is undefined for ${counted(unscored, "cell")} whose neighbourhood is the whole cube.`);
  }
  warnings.push(...(await inferenceWarnings(job)), ...(await scaleWarnings(job, scores)));
  const [first, last] = [timeOf(0), timeOf(steps - 1)];
  const { n, mean, stdDev } = moments;
  const period = first !== null && last !== null ? { period: { first, last } } : {};
  const details = { cells: n, mean, stdDev, places: n / steps, steps, area: places.area, ...period };
  return { details, skipped, rowsUsed, warnings };
}

/** Of a step, a cell or bounds that do not suit the events. */
async function scaleWarnings(job: CubeJob, { cube, fullest }: Scores): Promise<string[]> {
  const { settings } = job;
  const [mapped, reduced] = await Promise.all([job.mapped.reports(), job.finished(reduce).reports()]);
  const roundings = mapped.flatMap((report) => (report.roundings ? [report.roundings] : []));
  const weight = await eventWeight(job);
  const spacing = together(mapped.map((report) => report.spacing));
  const resolution = spacing && resolutionOf(spacing, sum(mapped.map(({ events }) => events)));
  return [
    ...fineStepWarnings(resolution, stepOf(settings)),
    ...(roundings.length > 0 ? roundingWarnings(roundings, settings.cell, cube.extent) : []),
    ...gapWarnings({ halves: reduced.map(({ halves }) => halves), bulk: cube.bulk }, cube.extent, settings),
    ...(weight === undefined
      ? []
      : sparsenessWarnings({ fullest: fullest / weight, resolution: resolution?.step }, cube, settings)),
  ];
}

function reachOf(reports: ReduceReport[]): Extent {
  const along = (axis: keyof Extent): Axis => [
    Math.min(...reports.map(({ reach }) => reach[axis][0])),
    Math.max(...reports.map(({ reach }) => reach[axis][1])),
  ];
  return { x: along("x"), y: along("y"), t: along("t") };
}
