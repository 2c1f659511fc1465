import type { Distance } from "../../options/quantities.ts";
import { earthRadius, type Measure, measureIn } from "../distance.ts";

/**
 * How far a join reaches. Trees lie in three dimensions, where the globe is a unit sphere with no seam and no pole,
 * and the plane is z = 0. A straight line there settles nearly every pair, and `measure` settles the close calls.
 */
export interface Reach {
  within: number;
  measure: Measure;
  onGlobe: boolean;
  /** A pair whose straight line, squared, is at most this is within reach. */
  surely: number;
  /** One whose line, squared, is more than this is not. */
  maybe: number;
}

/** Some thousand times what rounding can add to a length, here or in `measure`. */
export const SLACK = 1e-12;

/** Beyond these, squares underflow or overflow. */
const SHORTEST = 1e-150;
const LONGEST = 1e150;

export function reachOf({ amount, unit }: Distance): Reach {
  const reach = { within: amount, measure: measureIn(unit), onGlobe: unit !== undefined };
  if (!unit) return { ...reach, ...bracket(amount, amount * SLACK + SHORTEST) };
  const angle = amount / earthRadius(unit);
  const chord = angle > Math.PI + SLACK ? LONGEST : 2 * Math.sin(angle / 2);
  return { ...reach, ...bracket(chord, SLACK) };
}

function bracket(length: number, margin: number): Pick<Reach, "surely" | "maybe"> {
  const shorter = Math.min(length - margin, LONGEST);
  return { surely: shorter > SHORTEST ? shorter ** 2 : -1, maybe: (length + margin) ** 2 };
}

/** How two boxes lie: no pair of their points is within reach, some may be, or every pair is. */
export const APART = 0;
export const PARTLY = 1;
export const WHOLLY = 2;

/** A box is six numbers: its centre, then half of each side. Compares the one at `i` in `a` with that at `j` in `b`. */
export function compareBoxes(reach: Reach, a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = Math.abs(a[i] - b[j]);
  const y = Math.abs(a[i + 1] - b[j + 1]);
  const z = Math.abs(a[i + 2] - b[j + 2]);
  return compare(reach, x, y, z, a[i + 3] + b[j + 3], a[i + 4] + b[j + 4], a[i + 5] + b[j + 5]);
}

/** The same for a point's x, y and z at `i` in `a`. */
export function compareSpot(reach: Reach, a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = Math.abs(a[i] - b[j]);
  const y = Math.abs(a[i + 1] - b[j + 1]);
  const z = Math.abs(a[i + 2] - b[j + 2]);
  return compare(reach, x, y, z, b[j + 3], b[j + 4], b[j + 5]);
}

/** From the distance between two centres along each axis, and how far points may stray from them along it. */
function compare(reach: Reach, x: number, y: number, z: number, width: number, depth: number, height: number): number {
  if (squaredGap(x - width) + squaredGap(y - depth) + squaredGap(z - height) > reach.maybe) return APART;
  const farthest = (x + width) * (x + width) + (y + depth) * (y + depth) + (z + height) * (z + height);
  return farthest <= reach.surely ? WHOLLY : PARTLY;
}

/** 0 where boxes overlap, without a branch that the processor would often guess wrong. */
function squaredGap(gap: number): number {
  return gap * (gap + Math.abs(gap)) * 0.5;
}
