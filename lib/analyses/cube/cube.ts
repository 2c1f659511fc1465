import { InputError } from "../../errors.ts";
import { type Moments, momentsOf } from "../../stats/gi-star.ts";
import { sum, sumByKey } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";
import type { Findings } from "../analysis.ts";
import { isoTime } from "./clock.ts";
import { strayWarning } from "./extent.ts";
import { type Axis, type CubeJob, clockFor, type Extent, lengthOf } from "./frame.ts";
import { type Places, placesOf } from "./places.ts";
import { type ReduceReport, reduce, type Shares } from "./reduce.ts";

/** The space-time cube, as it is known once the reducers have finished. */
export interface Cube extends Shares {
  moments: Moments;
  steps: number;
  places: Places;
  /** When step `t` of the period starts. Null if all time is one step. */
  timeOf(t: number): string | null;
}

export async function measureCube(job: CubeJob): Promise<Moments> {
  const reduced = job.finished(reduce);
  const reports = await reduced.reports();
  const { extent } = reduced.shared;
  if (reports.every(({ events }) => events === 0)) {
    throw new InputError(
      "Every event within the given bounds is a stray, far from most of the data.",
      "Give all the bounds: --bbox, --start and --end.",
    );
  }
  const places =
    job.settings.studyArea === "occupied"
      ? sum(reports.map((report) => report.places))
      : (await placesOf(job, extent)).count;
  const moments = momentsOf(places * lengthOf(extent.t), reports);
  if (!Number.isFinite(moments.stdDev)) {
    throw new InputError("The weights are too large to square and add up.", "Scale the --weight column down.");
  }
  if (moments.stdDev === 0) {
    const what = moments.n === 1 ? "the cube is a single cell" : `all ${grouped(moments.n)} cells hold ${moments.mean}`;
    throw new InputError(
      `Gi* is undefined: ${what}, so there is no variance.`,
      "Use a smaller --cell or --step, or a wider --bbox.",
    );
  }
  return moments;
}

export async function cubeOf(job: CubeJob, moments: Moments): Promise<Cube> {
  const { extent, cuts } = job.finished(reduce).shared;
  const clock = clockFor(job.settings);
  return {
    extent,
    cuts,
    moments,
    steps: lengthOf(extent.t),
    places: await placesOf(job, extent),
    timeOf: (t) => (clock ? isoTime(clock.startOf(extent.t[0] + t)) : null),
  };
}

/** What `hotspots` and `trends` both say of their cube and of the rows that it left out. */
export async function describeCube(
  job: CubeJob,
  { moments, steps, places, extent, timeOf }: Cube,
  unscored: number,
): Promise<Required<Pick<Findings, "details" | "skipped" | "rowsUsed" | "warnings">>> {
  const reports = await job.finished(reduce).reports();
  const stray = sum(reports.map(({ strays }) => strays));
  const mapped = await job.mapped.reports();
  const skipped = { ...sumByKey(mapped.map((report) => report.skipped)), stray };
  const warnings = [...(job.prepared.warnings ?? [])];
  if (stray > 0) warnings.push(strayWarning(job, stray, { extent, reach: reachOf(reports) }));
  const rowsUsed = sum(reports.map(({ events }) => events));
  if ((skipped.unknownZone ?? 0) > rowsUsed) {
    warnings.push("Most rows name a zone that the zones file lacks. Check --zone-column and --zone-id.");
  }
  if (unscored > 0) {
    warnings.push(`Gi* is undefined for ${counted(unscored, "cell")} whose neighbourhood is the whole cube.`);
  }
  const [first, last] = [timeOf(0), timeOf(steps - 1)];
  const { n, mean, stdDev } = moments;
  const period = first !== null && last !== null ? { period: { first, last } } : {};
  const details = { cells: n, mean, stdDev, places: n / steps, steps, area: places.area, ...period };
  return { details, skipped, rowsUsed, warnings };
}

function reachOf(reports: ReduceReport[]): Extent {
  const along = (axis: keyof Extent): Axis => [
    Math.min(...reports.map(({ reach }) => reach[axis][0])),
    Math.max(...reports.map(({ reach }) => reach[axis][1])),
  ];
  return { x: along("x"), y: along("y"), t: along("t") };
}
