// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript reads these as 64-bit integers.
/** Seeded draws by SplitMix64 (Steele, Lea and Flood, 2014). */
const GOLDEN: u64 = 0x9e3779b97f4a7c15;
const LOG_SQRT_2PI = 0.9189385332046728;

let state: u64 = 0;

function mixed(value: u64): u64 {
  let bits = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

function next(): u64 {
  state += GOLDEN;
  return mixed(state);
}

export function startStream(seed: f64, stream: i32): void {
  state = mixed(mixed(u64(seed) + GOLDEN) + u64(stream));
}

/** 0, 1, … or count − 1, for a count below 2²⁴. */
export function below(count: i32): i32 {
  return i32(((next() >> 24) * u64(count)) >> 40);
}

function uniform(): f64 {
  return f64(next() >> 11) / 9007199254740992.0;
}

/** By Stirling's series, to 11 digits or more. */
function logFactorial(count: f64): f64 {
  let n = count;
  let extra = 1.0;
  while (n < 16) extra *= ++n;
  const square = 1 / (n * n);
  const series = (1.0 / 12 - square * (1.0 / 360 - square / 1260)) / n;
  return (n + 0.5) * Math.log(n) - n + LOG_SQRT_2PI + series - (extra === 1 ? 0 : Math.log(extra));
}

function logChoose(all: f64, some: f64): f64 {
  return logFactorial(all) - logFactorial(some) - logFactorial(all - some);
}

/** How many of `marked` things are among `drawn` out of `all`. It takes off probabilities from the mode outwards. */
export function hypergeometric(marked: f64, drawn: f64, all: f64): f64 {
  const others = all - marked;
  const least = max(0, drawn - others);
  const most = min(marked, drawn);
  if (least === most) return least;
  const mode = min(most, max(least, floor(((drawn + 1) * (marked + 1)) / (all + 2))));
  let up = Math.exp(logChoose(marked, mode) + logChoose(others, drawn - mode) - logChoose(all, drawn));
  let down = up;
  let left = uniform() - up;
  // Past either end a probability is 0. What rounding leaves over goes to the mode.
  for (let high = mode, low = mode; left >= 0 && up + down > 1e-18; ) {
    up *= ((marked - high) * (drawn - high)) / ((high + 1) * (others - drawn + high + 1));
    high++;
    left -= up;
    if (left < 0) return high;
    down *= (low * (others - drawn + low)) / ((marked - low + 1) * (drawn - low + 1));
    low--;
    left -= down;
    if (left < 0) return low;
  }
  return mode;
}
