import { POINT_LENGTH, type Points } from "./points.ts";
import { APART, compareSpot, type Reach } from "./reach.ts";
import { isWithin, leafStart, NODE_LENGTH, ROOT, SPOT_LENGTH, type Tree } from "./tree.ts";

/** Sorts indexes of points by x, then y. */
export function sortByPlace(points: Points, indexes: number[]): number[] {
  return indexes.sort((i, j) => {
    const p = i * POINT_LENGTH;
    const q = j * POINT_LENGTH;
    return (points[p] === points[q] ? points[p + 1] < points[q + 1] : points[p] < points[q]) ? -1 : 1;
  });
}

/** The indexes of the points of `b` that are within reach of point `i` of `a`, by x, then y. */
export function neighboursOf(reach: Reach, a: Tree, i: number, b: Tree): number[] {
  const found: number[] = [];
  const waiting = [ROOT];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (compareSpot(reach, a.spots, i * SPOT_LENGTH, b.nodes, node * NODE_LENGTH) === APART) continue;
    if (node < b.leaves) {
      waiting.push(2 * node + 1, 2 * node);
    } else {
      for (let j = leafStart(b, node), stop = leafStart(b, node + 1); j < stop; j++) {
        if (isWithin(reach, a, i, b, j)) found.push(j);
      }
    }
  }
  return sortByPlace(b.points, found);
}
