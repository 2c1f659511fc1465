import { sum } from "../util/numbers.ts";

const EULER = 0.5772156649015329;
/** With fewer maxima than this at or above a value, their count is too coarse a measure of it. */
const ENOUGH_REACHING = 10;
/** A maximum that is this near to the value is the same ratio, added up in another order. */
const ROUNDING = 1e-9;

/**
 * How likely chance is to give a maximum of at least `value`, from the maxima of some replicates. Far in the tail it is read
 * from a Gumbel distribution with their mean and deviation (Abrams, Kleinman and Kulldorff, 2010).
 */
export function monteCarloP(value: number, maxima: Float64Array): number {
  const reaching = maxima.filter((maximum) => maximum >= value * (1 - ROUNDING)).length;
  const mean = sum(maxima) / maxima.length;
  const deviation = Math.sqrt(sum(maxima.map((maximum) => (maximum - mean) * (maximum - mean))) / (maxima.length - 1));
  if (reaching >= ENOUGH_REACHING || !(deviation > ROUNDING * mean)) return (1 + reaching) / (maxima.length + 1);
  const scale = (deviation * Math.sqrt(6)) / Math.PI;
  return Math.max(Number.MIN_VALUE, -Math.expm1(-Math.exp((mean - value) / scale - EULER)));
}
