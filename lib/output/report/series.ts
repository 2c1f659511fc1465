import type { CubeScene, ScenePlace } from "../../result.ts";
import type { Series } from "./data.ts";

const SIGNIFICANT_DIGITS = 6;

/**
 * The least |z| of each grade. In a city nearly every hot cell is so at 99 %,
 * so two more bands at round numbers tell the hottest from the rest.
 */
export function bandsOf({ places, thresholds }: CubeScene): (number | null)[] {
  let peak = 0;
  for (const { z } of places) {
    for (let step = 0; step < z.length; step++) if (Math.abs(z[step]) > peak) peak = Math.abs(z[step]);
  }
  const surest = thresholds[99];
  const significant = [thresholds[90], thresholds[95], surest];
  if (surest === null || peak < 2 * surest) return [...significant, null, null];
  const [strong, strongest] = [0.5, 0.8].map((part) => roundNumber(surest * (peak / surest) ** part));
  return [...significant, strong, strongest > strong ? strongest : null];
}

/** 7, 15, 40, 250. */
function roundNumber(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const unit = power >= 10 && value < 3 * power ? power / 2 : power;
  return Math.round(value / unit) * unit;
}

export function seriesOf({ values, z }: ScenePlace, bands: (number | null)[]): Series {
  const gradeOf = (score: number): number =>
    Math.sign(score) * (bands.findLastIndex((least) => least !== null && Math.abs(score) >= least) + 1) || 0;
  return {
    values: Array.from(values, rounded),
    z: Array.from(z, (score) => (Number.isFinite(score) ? Math.round(score * 100) / 100 : null)),
    grades: Array.from(z, gradeOf),
  };
}

/** A sum of weights without its noise. Counts stay exact. */
export function rounded(value: number): number {
  if (Number.isInteger(value)) return value;
  return Math.abs(value) >= 1000 ? Math.round(value * 100) / 100 : Number(value.toPrecision(SIGNIFICANT_DIGITS));
}
