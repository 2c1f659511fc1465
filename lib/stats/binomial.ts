import { logProbability } from "./poisson.ts";

/** P(X ≥ count) in `trials` with the chance `q`, for a count that is not below the mean. */
function upperTail(count: number, trials: number, q: number): number {
  const odds = q / (1 - q);
  let series = 0;
  for (let term = 1, k = count; series + term !== series; k++) {
    series += term;
    term *= ((trials - k) / (k + 1)) * odds;
  }
  // Two Poisson counts, given their sum.
  const first =
    logProbability(count, trials * q) +
    logProbability(trials - count, trials * (1 - q)) -
    logProbability(trials, trials);
  return Math.exp(first + Math.log(series));
}

/** Twice the binomial tail on the count's side of the mean, and at most 1. `q` lies strictly between 0 and 1. */
export function binomialP(count: number, trials: number, q: number): number {
  if (count === trials * q) return 1;
  return Math.min(1, 2 * (count > trials * q ? upperTail(count, trials, q) : upperTail(trials - count, trials, 1 - q)));
}
