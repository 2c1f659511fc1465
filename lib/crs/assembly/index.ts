/** Evaluates tiles' fits, in AssemblyScript. `../converter.ts` drives it. A vector is a longitude and a latitude. */
import { ACROSS, FIT_BYTES, NO_FIT, REST, TILES, XS, YS } from "../tile-layout";

const HALF = ACROSS / 2;

/** Converts a chunk in place. Lists the rows that it leaves, and returns how many there are. */
export function convertAll(rows: i32, scale: f64): i32 {
  let left = 0;
  for (let row = 0; row < rows; row++) {
    if (!convert(row, scale, true)) store<i32>(4 * left++, row, REST);
  }
  return left;
}

/** For a row that is known to have a fit, and to be no placeholder. */
export function convertOne(row: i32, scale: f64): void {
  convert(row, scale, false);
}

/** `scale` is 1 over the side of the largest tiles. */
function convert(row: i32, scale: f64, isWary: bool): bool {
  const x = load<f64>(8 * row, XS);
  const y = load<f64>(8 * row, YS);
  let u = x * scale;
  let v = y * scale;
  if (!(abs(u) < HALF && abs(v) < HALF)) return false;
  const column = floor(u);
  const line = floor(v);
  u -= column;
  v -= line;
  let entry = load<i32>(4 * ((i32(line) + HALF) * ACROSS + i32(column) + HALF), TILES);
  while (entry < NO_FIT) {
    const right = i32(u >= 0.5);
    const upper = i32(v >= 0.5);
    u = 2 * u - f64(right);
    v = 2 * v - f64(upper);
    entry = load<i32>(4 * (2 * upper + right - entry), TILES);
  }
  if (entry <= 0) return false;
  if (isWary && load<f64>(entry, FIT_BYTES - 16) !== 0 && (mayBeOdd(x) || mayBeOdd(y))) return false;
  const place = evaluate(entry, f64x2.splat(2 * u - 1), f64x2.splat(2 * v - 1));
  let lon = f64x2.extract_lane(place, 0);
  if (abs(lon) > 180) lon -= copysign(360, lon);
  store<f64>(8 * row, lon, XS);
  store<f64>(8 * row, f64x2.extract_lane(place, 1), YS);
  return true;
}

/** True of every placeholder, and of few other numbers. */
function mayBeOdd(value: f64): bool {
  const whole = u32(abs(value));
  const ending = whole % 1000;
  return whole < 100 || ending === 777 || ending === 888 || ending === 999;
}

/** One step of Horner's rule. */
function step(term: v128, along: v128, rest: v128): v128 {
  return f64x2.add(term, f64x2.mul(along, rest));
}

/** The polynomial in `u` whose terms start at `at`, for each number of terms. */
function two(at: i32, u: v128): v128 {
  return step(v128.load(at), u, v128.load(at, 16));
}

function three(at: i32, u: v128): v128 {
  return step(v128.load(at), u, two(at + 16, u));
}

function four(at: i32, u: v128): v128 {
  return step(v128.load(at), u, three(at + 16, u));
}

function five(at: i32, u: v128): v128 {
  return step(v128.load(at), u, four(at + 16, u));
}

/** As `evaluate` in `../fit.ts`. */
function evaluate(fit: i32, u: v128, v: v128): v128 {
  const highest = step(three(fit + 16 * 15, u), v, step(two(fit + 16 * 18, u), v, v128.load(fit, 16 * 20)));
  const higher = step(five(fit + 16 * 6, u), v, step(four(fit + 16 * 11, u), v, highest));
  return step(step(v128.load(fit), u, five(fit + 16, u)), v, higher);
}
