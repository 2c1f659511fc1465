/** The cells and the steps that `auto` may choose from, each with the sample's records at that size. */
import { type Area, FARTHEST } from "../../grids/grid.ts";
import { gridModuleOf } from "../../grids/index.ts";
import { SIDES, sideText } from "../../grids/metres/side.ts";
import { squarePlaces } from "../../grids/squares.ts";
import type { Point } from "../../options/quantities.ts";
import { METRES_PER_DEGREE } from "../../space/earth.ts";
import { longestLength } from "../../time/clock.ts";
import { CYCLES, folded } from "../../time/cycle.ts";
import { sum } from "../../util/numbers.ts";
import { type CubeJob, clockFor, cycleFor, stepOf } from "../job.ts";
import { leastSide, RoundingMeter } from "../scale/rounding.ts";
import { shortestStep } from "../scale/selected-times.ts";
import { calendarStep, resolutionOf, SpacingMeter } from "../scale/time-spacing.ts";
import type { Binned } from "./judge.ts";
import { placesOfEvents, type Sample } from "./sample.ts";

const STEPS = ["1h", "3h", "6h", "1d", "1w", "1mo", "3mo", "1y", "5y", "10y", "100y"];
/** The first step to try leaves no more than this many. */
const MOST_STEPS = 60;
/** The first cell to try is no smaller, and leaves no more than this many across the area. */
const FINEST = { metres: 50, across: 500 };

export interface StepCandidate {
  step: string;
  /** How many the period or the cycle has. */
  count: number;
  bin(): Pick<Binned, "ts" | "steps" | "isCyclic">;
}

export interface CellCandidate {
  cell?: string;
  /** How many lie along the area's longer side. */
  across: number;
  bin(): Pick<Binned, "xs" | "ys" | "area" | "places" | "occupiedOnly">;
}

/** The range of the middle 99 % of the values, which strays cannot widen. */
function bulkOf(values: Float64Array): [least: number, most: number] {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const tail = Math.floor(0.005 * sorted.length);
  return [sorted[tail], sorted[sorted.length - 1 - tail]];
}

/** From the shortest. A step that was given is the only one. */
export function stepCandidates(
  { settings, prepared }: CubeJob,
  sample: Sample,
  mostSteps = MOST_STEPS,
): StepCandidate[] {
  const [least, most] = bulkOf(sample.time);
  const [from, to] = [prepared.from ?? least, prepared.to ?? most];
  function candidate(step: string): StepCandidate {
    const [clock, cycle] = [clockFor({ ...settings, step }), cycleFor({ ...settings, step })];
    const first = clock?.stepOf(from) ?? 0;
    const steps = cycle?.steps ?? (clock?.stepOf(to) ?? 0) - first + 1;
    function stepAt(time: number): number {
      const t = clock?.stepOf(time) ?? 0;
      return cycle ? folded(t, steps) : t - first < steps ? t - first : -1;
    }
    return {
      step,
      count: steps,
      bin: () => ({
        ts: new Int32Array(sample.length).map((_, row) => stepAt(sample.time[row])),
        steps,
        isCyclic: cycle !== undefined,
      }),
    };
  }
  const meter = new SpacingMeter(STEPS[0]);
  meter.add(sample);
  const { spacing } = meter;
  if (settings.step !== "auto") {
    return [
      candidate(settings.step ?? (spacing && !settings.cycle ? calendarStep(spacing) : undefined) ?? stepOf(settings)),
    ];
  }

  const resolution = (spacing && resolutionOf(spacing, sum(sample.events))?.step) ?? STEPS[0];
  const round = settings.cycle ? CYCLES[settings.cycle].steps : STEPS;
  const floor = Math.max(
    longestLength(resolution),
    longestLength((!settings.cycle && shortestStep(settings)) || STEPS[0]),
  );
  const all = round.filter((step, at) => longestLength(step) >= floor || at === round.length - 1).map(candidate);
  return settings.cycle ? all : all.slice(all.findIndex(({ count }) => count <= mostSteps));
}

/** From the smallest. Places that were given are the only ones. */
export async function cellCandidates(job: CubeJob, sample: Sample, centre: Point): Promise<CellCandidate[]> {
  const { cell, zones, gridCrs, studyArea } = job.settings;
  if (cell !== "auto" || zones !== undefined) return [await givenPlaces(job, sample)];
  const { equalAreaAround, findCrs, projectionOf } = await import("../../crs/projection.ts");
  const { forward } = projectionOf(gridCrs === undefined ? equalAreaAround(centre) : findCrs(gridCrs).crs);
  const plane = [new Float64Array(sample.length), new Float64Array(sample.length)];
  for (let row = 0; row < sample.length; row++)
    [plane[0][row], plane[1][row]] = forward(sample.lon[row], sample.lat[row]);
  const width = Math.max(...plane.map(bulkOf).map(([least, most]) => most - least)) || 0;

  const meter = new RoundingMeter(0, () => true);
  meter.add(sample);
  const rounding = Math.max(...meter.roundings.map(({ decimals }) => decimals));
  const finest = Math.max(
    FINEST.metres,
    width / FINEST.across,
    Math.min(leastSide(rounding) * METRES_PER_DEGREE, width / 10),
  );
  return SIDES.filter((side, at) => side >= finest || at === SIDES.length - 1).map((side) => ({
    cell: sideText(side),
    across: width / side,
    bin() {
      const [xs, ys] = plane.map((metres) =>
        new Int32Array(sample.length).map((_, row) => Math.floor(metres[row] / side)),
      );
      const area = areaAround(xs, ys);
      return { xs, ys, area, places: squarePlaces(area, 1), occupiedOnly: studyArea === "occupied" };
    },
  }));
}

async function givenPlaces(job: CubeJob, sample: Sample): Promise<CellCandidate> {
  const { settings, prepared } = job;
  // The rule is about places that touch, whatever the radius.
  const grid = await (await gridModuleOf(settings)).open(
    { ...job, settings: { ...settings, radius: 1 } },
    prepared.grid,
  );
  const [xs, ys] = await placesOfEvents(job, grid, sample);
  const isPlaced = (row: number): boolean => xs[row] >= -FARTHEST && grid.exists?.(xs[row], ys[row]) !== false;
  const placed = xs.findIndex((_, row) => isPlaced(row));
  for (let row = 0; row < xs.length; row++) {
    if (!isPlaced(row)) [xs[row], ys[row], sample.events[row]] = [xs[placed] ?? 0, ys[placed] ?? 0, 0];
  }
  const area = prepared.grid.masked || !grid.squares ? (prepared.grid.area as Area) : areaAround(xs, ys);
  const bins = {
    xs,
    ys,
    area,
    places: grid.placesIn(area),
    occupiedOnly: grid.occupiedOnly || settings.studyArea === "occupied",
  };
  return { across: Infinity, bin: () => bins };
}

function areaAround(xs: Int32Array, ys: Int32Array): Area {
  const [x, y] = [xs, ys].map((all): [number, number] => [
    all.reduce((a, b) => Math.min(a, b)),
    all.reduce((a, b) => Math.max(a, b)),
  ]);
  return { x, y };
}
