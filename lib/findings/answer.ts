/** The rows of an analysis whose each row covers some places, and what its report draws. */
import type { Geometry } from "geojson";
import type { Answer, FindingsScene, ObservedSeries, Row } from "../answer.ts";
import type { CountedCube } from "../cube/cube.ts";
import { activityOf, SCENE } from "../cube/highlights.ts";
import type { Grid } from "../grids/grid.ts";
import { clamp, indexes, sum } from "../util/numbers.ts";
import type { Subject } from "./subject.ts";

/** How many rows of a scene have words and a series, and how many steps a series has. */
export const SHOWN = { rows: 300, steps: 750 };

/** Each row begins with its rank, and is drawn as one outline around its subject's places. */
export async function listOutlined(
  grid: Grid,
  rows: Row[],
  subjects: Subject[],
): Promise<Pick<Answer, "rows" | "geometry">> {
  const { dissolved } = await import("../space/dissolve.ts");
  const outlines: Geometry[] = [];
  return {
    rows: () => [rows],
    geometry([rank]) {
      const index = Number(rank) - 1;
      outlines[index] ??= dissolved(subjects[index].places().map((place) => grid.outline(...place)));
      return outlines[index];
    },
  };
}

/** `busiest` has the records of a `Ranking`, with each place's total as its value. */
export function sceneAround(
  cube: CountedCube,
  busiest: Float64Array,
  stepTotals: ArrayLike<number> = [],
): Omit<FindingsScene, "rows"> {
  const { grid } = cube;
  const totals = Array.from(stepTotals);
  const width = Math.ceil(totals.length / SCENE.steps);
  const steps = indexes(totals.length > 1 ? Math.ceil(totals.length / width) : 0).map((index) => {
    const t = index * width;
    return { t, time: cube.timeOf(t) ?? "", total: sum(totals.slice(t, t + width)) };
  });
  return { kind: "findings", placesName: grid.name, cell: grid.side, activity: activityOf(grid, busiest), steps };
}

/** All the steps, or of a long period those around `middle`. */
export function seriesAround(
  { steps, timeOf }: Pick<CountedCube, "steps" | "timeOf">,
  middle: number,
  values: Record<"observed" | "expected", (t: number) => number>,
): ObservedSeries {
  const length = Math.min(steps, SHOWN.steps);
  const first = clamp(Math.round(middle - length / 2), 0, steps - length);
  const ts = indexes(length).map((index) => first + index);
  return {
    first,
    times: ts.map((t) => timeOf(t) ?? ""),
    observed: ts.map(values.observed),
    expected: ts.map(values.expected),
  };
}
