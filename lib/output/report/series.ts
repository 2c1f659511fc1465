import type { CubeScene, ScenePlace, Thresholds } from "../../answer.ts";
import { gradeOfConfidence } from "../palette.ts";
import type { Bands, Series } from "./data.ts";

const SIGNIFICANT_DIGITS = 6;
/** A smaller |z| is not very hot or very cold, however sure it is. */
const LEAST_PEAK = 5;

/**
 * The least |z| of each grade. In a city nearly every hot cell is so at 99 %,
 * so two more bands at round numbers tell the hottest from the rest.
 */
export function bandsOf({ places, thresholds }: CubeScene): Bands {
  function bandsFrom(least: Thresholds, side: 1 | -1): (number | null)[] {
    let peak = 0;
    for (const { z } of places) {
      for (let step = 0; step < z.length; step++) if (side * z[step] > peak) peak = side * z[step];
    }
    const surest = least[99];
    const significant = [least[90], least[95], surest];
    if (surest === null || peak < Math.max(2 * surest, LEAST_PEAK)) return [...significant, null, null];
    const [strong, strongest] = [0.5, 0.8].map((part) => roundNumber(surest * (peak / surest) ** part));
    return [...significant, strong, strongest > strong ? strongest : null];
  }
  return { hot: bandsFrom(thresholds.hot, 1), cold: bandsFrom(thresholds.cold, -1) };
}

/** 7, 15, 40, 250. */
function roundNumber(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const unit = power >= 10 && value < 3 * power ? power / 2 : power;
  return Math.round(value / unit) * unit;
}

export function seriesOf({ values, z, confidence }: ScenePlace, { hot, cold }: Bands): Series {
  const series: Series = { values: [], z: [], grades: [] };
  for (let step = 0; step < z.length; step++) {
    const score = z[step];
    series.values.push(rounded(values[step]));
    series.z.push(Number.isFinite(score) ? Math.round(score * 100) / 100 : null);
    series.grades.push(confidence[step] === 0 ? 0 : gradeOf(score, confidence[step], score > 0 ? hot : cold));
  }
  return series;
}

function gradeOf(score: number, confidence: number, bands: Bands["hot"]): number {
  let grade = Math.abs(gradeOfConfidence(confidence));
  for (let band = grade === 3 ? 3 : bands.length; band < bands.length; band++) {
    if (Math.abs(score) >= (bands[band] ?? Number.POSITIVE_INFINITY)) grade = band + 1;
  }
  return Math.sign(score) * grade || 0;
}

/** A sum of weights without its noise. Counts stay exact. */
export function rounded(value: number): number {
  if (Number.isInteger(value)) return value;
  return Math.abs(value) >= 1000 ? Math.round(value * 100) / 100 : Number(value.toPrecision(SIGNIFICANT_DIGITS));
}
