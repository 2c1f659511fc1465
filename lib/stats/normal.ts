const SQRT_2_OVER_PI = 0.7978845608028654;
/** Below this the series has lost under two digits to cancellation; above it the fraction converges quickly. */
const TAIL_FROM = 2;

/** P(|Z| ≥ |z|) for a standard normal Z, to about 13 digits down to 1e-308. Beyond |z| ≈ 38.5 a double holds only 0. */
export function twoSidedP(z: number): number {
  const x = Math.abs(z);
  const density = SQRT_2_OVER_PI * Math.exp(-0.5 * x * x);
  if (x < TAIL_FROM) {
    // P(|Z| < x) = 2φ(x) · (x + x³/3 + x⁵/(3·5) + …)
    let series = 0;
    for (let term = x, odd = 3; series + term !== series; term *= (x * x) / odd, odd += 2) series += term;
    return 1 - density * series;
  }
  // Laplace's continued fraction, 2φ(x) / (x + 1/(x + 2/(x + 3/(x + …)))), from the inside out.
  let fraction = x;
  for (let depth = Math.ceil(12 + 450 / (x * x)); depth > 0; depth--) fraction = x + depth / fraction;
  return density / fraction;
}

/** A |z| a little below the least one that is significant at `alpha`. */
export function criticalZ(alpha: number): number {
  let [low, high] = [0, 40];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    if (twoSidedP(middle) > alpha) low = middle;
    else high = middle;
  }
  return low;
}
