import { InputError } from "../errors.ts";
import { type Grid, lengthOf, type Places } from "../grids/grid.ts";
import { type Moments, momentsOf } from "../stats/gi-star.ts";
import { isoTime } from "../time/clock.ts";
import { sum } from "../util/numbers.ts";
import { grouped } from "../util/words.ts";
import { type CubeJob, clockFor, cycleFor, gridOf, placesOf } from "./job.ts";
import { reduce, type Shares } from "./reduce.ts";
import type { ReduceReport } from "./totals.ts";

/** The space-time cube, as it is known once the reducers have finished. */
export interface CountedCube extends Shares {
  steps: number;
  grid: Grid;
  places: Places;
  /** Whether the last step neighbours the first. */
  isCyclic: boolean;
  /** When step `t` of the period or the cycle starts. Null if all time is one step. */
  timeOf(t: number): string | null;
}

export interface Cube extends CountedCube {
  moments: Moments;
}

/** The square of a smaller value loses digits, or comes to 0. */
const LEAST_VALUE = 1e-135;

/** The reducers' reports. Throws if they kept no event. */
export async function reducedEvents(job: CubeJob): Promise<ReduceReport[]> {
  const reports = await job.finished(reduce).reports();
  if (reports.every(({ events }) => events === 0)) {
    throw new InputError(
      "Every event within the given bounds is a stray, far from most of the data.",
      "Give all the bounds: --bbox, --start and --end.",
    );
  }
  return reports;
}

export async function measureCube(job: CubeJob): Promise<Moments> {
  const reports = await reducedEvents(job);
  const { extent } = job.finished(reduce).shared;
  const places =
    job.settings.studyArea === "occupied"
      ? sum(reports.map((report) => report.places))
      : (await placesOf(job, extent)).count;
  const moments = momentsOf(places * lengthOf(extent.t), reports);
  if (!Number.isFinite(moments.stdDev)) {
    throw new InputError("The weights are too large to square and add up.", "Scale the --weight column down.");
  }
  const largest = Math.max(...reports.map((report) => report.largest));
  if (largest > 0 && largest < LEAST_VALUE) {
    throw new InputError(
      `The weights are too small to square and add up: no cell's sum is beyond ${largest.toPrecision(2)}.`,
      "Scale the --weight column up, which changes no z.",
    );
  }
  if (moments.stdDev === 0) {
    const what = moments.n === 1 ? "the cube is a single cell" : `all ${grouped(moments.n)} cells hold ${moments.mean}`;
    const ofGrid = (await gridOf(job)).warnings?.(extent) ?? [];
    throw new InputError(
      `Gi* is undefined: ${what}, so there is no variance.`,
      ["Use a smaller --cell or --step, or a wider --bbox.", ...ofGrid].join(" "),
    );
  }
  return moments;
}

export async function cubeOf(job: CubeJob, moments: Moments): Promise<Cube> {
  return { ...(await countedCubeOf(job)), moments };
}

export async function countedCubeOf(job: CubeJob): Promise<CountedCube> {
  const { extent, bulk, period, cuts } = job.finished(reduce).shared;
  const [clock, cycle] = [clockFor(job.settings), cycleFor(job.settings)];
  return {
    extent,
    bulk,
    period,
    cuts,
    grid: await gridOf(job),
    isCyclic: cycle !== undefined,
    steps: lengthOf(extent.t),
    places: await placesOf(job, extent),
    timeOf: (t) => cycle?.label(t) ?? (clock ? isoTime(clock.startOf(period[0] + t)) : null),
  };
}
