/** The parts of a finding's sentence. */
import type { CountedCube } from "../cube/cube.ts";
import { clockFor } from "../cube/job.ts";
import type { CubeSettings } from "../cube/settings.ts";
import type { Axis } from "../grids/grid.ts";
import { spanWords } from "../time/words.ts";
import { roughly } from "../util/words.ts";

/** "p = 0.012", "p < 0.0001". */
export function pWords(p: number): string {
  return p < 1e-4 ? "p < 0.0001" : `p = ${Number(p.toPrecision(2))}`;
}

/** "2.3 times as many", "12 % more", "38 % fewer". */
export function ratioWords(ratio: number): string {
  if (Math.abs(ratio - 1) < 0.005) return "as many";
  if (Math.abs(ratio - 2) < 0.05) return "twice as many";
  if (ratio >= 1.5) return `${ratio < 10 ? Number(ratio.toFixed(1)) : roughly(Math.round(ratio))} times as many`;
  return `${Number((100 * Math.abs(ratio - 1)).toPrecision(2))} % ${ratio < 1 ? "fewer" : "more"}`;
}

/** For some steps of the period, counted from its first. Empty if all time is one step. */
export function stepsWords(settings: CubeSettings, { period }: CountedCube, [first, last]: Axis): string {
  const clock = clockFor(settings);
  return clock ? spanWords(clock.startOf(period[0] + first), clock.startOf(period[0] + last + 1)) : "";
}
