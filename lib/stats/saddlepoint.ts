import { twoSidedP } from "./normal.ts";

interface Question {
  sum: number;
  size: number;
  /** 1 for the upper tail, −1 for the lower. */
  side: 1 | -1;
}

/**
 * Lugannani and Rice's approximation to the tail of a sum of `size` draws, each of which is i with probability
 * `shares[i]`. Undefined for a sum at the end of what is possible.
 */
export function saddlepointTail(shares: Float64Array, { sum, size, side }: Question): number | undefined {
  const target = sum / size;
  if (target <= 0 || target >= shares.findLastIndex((share) => share > 0)) return undefined;
  const { tilt, logScale, variance } = tiltTowards(shares, target);
  const root = Math.sign(tilt) * Math.sqrt(Math.max(0, -2 * size * logScale));
  // At the mean the correction is 0 / 0.
  if (Math.abs(root) < 1e-3) return 0.5;
  const correction = 1 / (tilt * Math.sqrt(size * variance)) - 1 / root;
  const normal = side * root > 0 ? twoSidedP(root) / 2 : 1 - twoSidedP(root) / 2;
  const tail = normal + (side * correction * Math.exp((-root * root) / 2)) / Math.sqrt(2 * Math.PI);
  return tail >= 0 && tail <= 1 ? tail : undefined;
}

/** Of the distribution weighted by exp(tilt · (i − target)). */
interface Tilted {
  tilt: number;
  /** The logarithm of the weights' mean. */
  logScale: number;
  /** How far its mean is above the target. */
  miss: number;
  variance: number;
}

/** Newton's method, with halving wherever it would leave the interval that is known to hold the answer. */
function tiltTowards(shares: Float64Array, target: number): Tilted {
  let [low, high] = [-50, 50];
  let now = tilted(shares, target, 0);
  for (let round = 0; round < 100 && !(now.miss ** 2 < 1e-18 * now.variance); round++) {
    if (now.miss > 0) high = now.tilt;
    else low = now.tilt;
    const next = now.tilt - now.miss / now.variance;
    now = tilted(shares, target, next > low && next < high ? next : (low + high) / 2);
  }
  return now;
}

function tilted(shares: Float64Array, target: number, tilt: number): Tilted {
  // Weights are taken relative to the largest, which would overflow.
  const top = tilt > 0 ? shares.findLastIndex((share) => share > 0) : 0;
  let [total, first, second] = [0, 0, 0];
  for (let value = 0; value < shares.length; value++) {
    if (shares[value] === 0) continue;
    const weight = shares[value] * Math.exp(tilt * (value - top));
    total += weight;
    first += weight * (value - target);
    second += weight * (value - target) ** 2;
  }
  const miss = first / total;
  return { tilt, logScale: Math.log(total) + tilt * (top - target), miss, variance: second / total - miss * miss };
}
