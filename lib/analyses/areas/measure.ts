import type { Cube } from "../../cube/cube.ts";
import { TREND_STEPS } from "../../cube/scale/edge-steps.ts";
import { squareKilometres } from "../../space/polygons.ts";
import { ExactSum } from "../../stats/exact-sum.ts";
import { mannKendall } from "../../stats/mann-kendall.ts";
import { twoSidedP } from "../../stats/normal.ts";
import { sum } from "../../util/numbers.ts";
import type { HotArea } from "./climb.ts";
import type { HotPlace } from "./hot-places.ts";

export interface Measures {
  peak: HotPlace;
  busiest: HotPlace;
  places: number;
  km2: number;
  value: number;
  /** Unless the period has too few steps. */
  trend?: { z: number; word: "rising" | "falling" | "steady" };
  /** The first of its fullest steps. */
  fullest: number;
}

export function totalOf(area: HotArea): number {
  return area.reduce((total, { value }) => total.add(value), new ExactSum()).value();
}

/** `series` is its total in each step. */
export function measure(
  area: HotArea,
  series: Float64Array,
  { grid, alpha }: Pick<Cube, "grid"> & { alpha: number },
): Measures {
  const z = mannKendall(series);
  const word = twoSidedP(z) > alpha ? "steady" : z > 0 ? "rising" : "falling";
  return {
    peak: area[0],
    busiest: area.reduce((best, place) => (place.value > best.value ? place : best)),
    places: area.length,
    km2: Number(sum(area.map(({ x, y }) => squareKilometres(grid.outline(x, y)))).toPrecision(4)),
    value: totalOf(area),
    trend: series.length < TREND_STEPS ? undefined : { z, word },
    fullest: series.indexOf(series.reduce((a, b) => Math.max(a, b))),
  };
}
