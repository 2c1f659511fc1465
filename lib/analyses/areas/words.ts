import type { Cube } from "../../cube/cube.ts";
import type { CubeSettings } from "../../cube/settings.ts";
import { pWords, stepsWords } from "../../findings/phrases.ts";
import { lengthOf } from "../../grids/grid.ts";
import { sum } from "../../util/numbers.ts";
import { counted, percentage, roughly } from "../../util/words.ts";
import type { Measures } from "./measure.ts";

export interface Study {
  settings: CubeSettings;
  cube: Cube;
  /** Of all places. */
  total: number;
  /** What the weights are called. */
  weight?: string;
}

function amountWords(value: number, { weight }: Study): string {
  return weight === undefined ? counted(value, "event") : `a total ${weight} of ${roughly(value)}`;
}

/** To follow the area's name. `p` is its peak's. */
export function areaWords({ value, km2, places, peak, trend, fullest }: Measures, p: number, study: Study): string {
  const { settings, cube } = study;
  const course = trend && `${trend.word === "steady" ? "has no clear trend" : `is ${trend.word}`}, and `;
  const when = ` It ${course ?? ""}was busiest ${stepsWords(settings, cube, [fullest, fullest])}.`;
  return (
    `has ${amountWords(value, study)} in ${roughly(km2)} km², against ${roughly(cube.moments.mean * places)} expected from an even spread ` +
    `(z = ${peak.z.toFixed(1)}, ${pWords(p)}).${lengthOf(cube.period) > 1 ? when : ""}`
  );
}

/** `values` has every area's total, and `first` the first one's name and words. */
export function findingOf(values: number[], first: string | undefined, study: Study): string {
  const { settings, cube, total, weight } = study;
  const period = stepsWords(settings, cube, [0, lengthOf(cube.period) - 1]);
  const all = `${weight === undefined ? `the ${counted(total, "event")}` : `the total ${weight}`} ${period}`.trim();
  if (first === undefined) return `Nothing stands out: no place holds more of ${all} than chance would explain.`;
  // Weights of both signs may add up to nothing.
  const share = total > 0 ? percentage(sum(values) / total) : "the peaks";
  if (values.length === 1) return `One hot area holds ${share} of ${all}. That area, ${first}`;
  return `${counted(values.length, "hot area")} hold ${share} of ${all}. The strongest, ${first}`;
}
