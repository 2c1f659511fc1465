/** A polynomial of degree 5 that stands in for a conversion within one square. */
import type { Convert, Pair } from "./to-degrees.ts";

const NODES = 6;
/** The terms uⁱvʲ with i + j < 6, ordered by j and then by i. */
export const TERMS = 21;
const POWERS = [0, 1, 2, 3, 4, 5].flatMap((j) => [0, 1, 2, 3, 4, 5].slice(0, NODES - j).map((i): Pair => [i, j]));
/** The coefficients of Chebyshev's polynomials. */
const CHEBYSHEV = [[1], [0, 1], [-1, 0, 2], [0, -3, 0, 4], [1, 0, -8, 0, 8], [0, 5, 0, -20, 0, 16]];
/** Each of those at each node, weighted so that a sum over the nodes gives its coefficient. */
const WEIGHTS = CHEBYSHEV.map((_, degree) =>
  CHEBYSHEV.map((_, node) => (Math.cos((degree * Math.PI * (node + 0.5)) / NODES) * (degree ? 2 : 1)) / NODES),
);
const PLACES = CHEBYSHEV.map((_, node) => Math.cos((Math.PI * (node + 0.5)) / NODES));
/** Where a fit is checked, on each axis. It strays furthest at the corners. */
const CHECKS = [-1, -0.4, 0.3, 1];
/** In degrees of latitude: half a millimetre. */
const TOLERANCE = 4.5e-9;

/** u and v run from −1 to 1 across the square. */
function evaluate(c: Float64Array, at: number, u: number, v: number): number {
  const v0 = c[at] + u * (c[at + 1] + u * (c[at + 2] + u * (c[at + 3] + u * (c[at + 4] + u * c[at + 5]))));
  const v1 = c[at + 6] + u * (c[at + 7] + u * (c[at + 8] + u * (c[at + 9] + u * c[at + 10])));
  const v2 = c[at + 11] + u * (c[at + 12] + u * (c[at + 13] + u * c[at + 14]));
  const v3 = c[at + 15] + u * (c[at + 16] + u * c[at + 17]);
  return v0 + v * (v1 + v * (v2 + v * (v3 + v * (c[at + 18] + u * c[at + 19] + v * c[at + 20]))));
}

/**
 * The terms of the longitude and then those of the latitude, or undefined if they do not give what `convert` does.
 * Longitudes run on past 180°. `isSmooth` is asked first, with the places at which the fit will be checked.
 */
export function fitSquare(convert: Convert, isSmooth: (places: Pair[]) => boolean): Float64Array | undefined {
  const middle = convert(0, 0);
  if (Number.isNaN(middle[0])) return undefined;
  function placeAt(u: number, v: number): Pair {
    const [lon, lat] = convert(u, v);
    return [lon - 360 * Math.round((lon - middle[0]) / 360), lat];
  }
  const checks = CHECKS.flatMap((v) => CHECKS.map((u) => ({ u, v, place: placeAt(u, v) })));
  const places = checks.map(({ place }) => place);
  if (places.some(([lon]) => Number.isNaN(lon)) || !isSmooth(places)) return undefined;
  const samples = PLACES.map((v) => PLACES.map((u) => placeAt(u, v)));
  const terms = new Float64Array(2 * TERMS);
  for (const axis of [0, 1]) {
    addTerms(terms.subarray(axis * TERMS), (column, line) => samples[line][column][axis] - middle[axis]);
    terms[axis * TERMS] += middle[axis];
  }
  const isClose = checks.every(({ u, v, place: [lon, lat] }) => {
    const east = (evaluate(terms, 0, u, v) - lon) * Math.cos((lat * Math.PI) / 180);
    return Math.abs(east) <= TOLERANCE && Math.abs(evaluate(terms, TERMS, u, v) - lat) <= TOLERANCE;
  });
  return isClose ? terms : undefined;
}

/** Expands the values at the nodes in Chebyshev's polynomials, and those in powers. */
function addTerms(terms: Float64Array, valueAt: (column: number, line: number) => number): void {
  for (const [i, j] of POWERS) {
    let weight = 0;
    for (let line = 0; line < NODES; line++) {
      for (let column = 0; column < NODES; column++)
        weight += valueAt(column, line) * WEIGHTS[i][column] * WEIGHTS[j][line];
    }
    for (let up = j; up >= 0; up -= 2) {
      const first = (up * (2 * NODES + 1 - up)) / 2;
      for (let across = i; across >= 0; across -= 2)
        terms[first + across] += weight * CHEBYSHEV[i][across] * CHEBYSHEV[j][up];
    }
  }
}
