/** The tails of a Poisson count, as regularised gamma functions, so that the count need not be whole. */

const LOG_SQRT_2PI = 0.9189385332046728;
/** From here Stirling's series is good to 15 digits. */
const STIRLING_FROM = 16;

/** P(X ≥ count) where X has the mean `expected`. */
export function poissonAtLeast(count: number, expected: number): number {
  if (count <= 0) return 1;
  return expected < count + 1 ? lowerGamma(count, expected) : 1 - upperGamma(count, expected);
}

/** P(X ≤ count) where X has the mean `expected`. */
export function poissonAtMost(count: number, expected: number): number {
  return expected < count + 2 ? 1 - lowerGamma(count + 1, expected) : upperGamma(count + 1, expected);
}

/** P(a, x) by its series, which converges quickly for x < a + 1. */
function lowerGamma(a: number, x: number): number {
  let series = 0;
  for (let term = 1, next = a + 1; series + term !== series; term *= x / next++) series += term;
  return Math.exp(logProbability(a, x) + Math.log(series));
}

/** Q(a, x) by Legendre's continued fraction, from the outside in (Lentz), for x ≥ a + 1. */
function upperGamma(a: number, x: number): number {
  let fraction = x + 1 - a;
  let [numerators, denominators] = [fraction, 0];
  for (let depth = 1, change = 0; Math.abs(change - 1) > 1e-15; depth++) {
    const [above, beside] = [depth * (a - depth), x + 1 - a + 2 * depth];
    numerators = beside + above / numerators;
    denominators = 1 / (beside + above * denominators);
    change = numerators * denominators;
    fraction *= change;
  }
  return Math.exp(logProbability(a, x) + Math.log(a / fraction));
}

/** ln(xᵃ e⁻ˣ / a!), arranged so that its large terms cancel before they are rounded. */
export function logProbability(a: number, x: number): number {
  if (a < STIRLING_FROM) return logProbability(a + 1, x) + Math.log((a + 1) / x);
  const square = 1 / (a * a);
  const correction = (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square * (1 / 1680 - square / 1188)))) / a;
  const logRatio = x > a / 2 ? Math.log1p((x - a) / a) : Math.log(x / a);
  return a * logRatio - (x - a) - LOG_SQRT_2PI - Math.log(a) / 2 - correction;
}
