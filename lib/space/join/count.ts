import { APART, compareBoxes, compareSpot, type Reach, WHOLLY } from "./reach.ts";
import { isWithin, leafStart, NODE_LENGTH, NODE_ROWS, ROOT, SPOT_LENGTH, type Tree } from "./tree.ts";

/** Counts the pairs of rows within reach by walking two trees at once. Nodes wholly within reach count in one step. */
export class PairCounter {
  /** Pairs of nodes and of points that were compared: the work done. */
  comparisons = 0;
  readonly #reach: Reach;
  /** A hundred million rows on each side can make more pairs than a double holds exactly. */
  #carried = 0n;
  #pairs = 0;

  constructor(reach: Reach) {
    this.#reach = reach;
  }

  get pairs(): bigint {
    return this.#carried + BigInt(this.#pairs);
  }

  /** Counts every pair of so many rows with so many others. */
  addAll(rows: number, others: number): void {
    const pairs = this.#pairs + rows * others;
    if (pairs <= Number.MAX_SAFE_INTEGER) {
      this.#pairs = pairs;
    } else {
      this.#carried = this.pairs + BigInt(rows) * BigInt(others);
      this.#pairs = 0;
    }
  }

  /** Counts each pair of a row in `a` and a row in `b`, `times` over. */
  addTrees(a: Tree, b: Tree, times: number): void {
    this.#walk(a, ROOT, b, ROOT, times);
  }

  #walk(a: Tree, i: number, b: Tree, j: number, times: number): void {
    this.comparisons++;
    const p = i * NODE_LENGTH;
    const q = j * NODE_LENGTH;
    const lie = compareBoxes(this.#reach, a.nodes, p, b.nodes, q);
    if (lie === APART) return;
    if (lie === WHOLLY) {
      this.addAll(times * a.nodes[p + NODE_ROWS], b.nodes[q + NODE_ROWS]);
    } else if (i >= a.leaves && j >= b.leaves) {
      this.#addLeaves(a, i, b, j, times);
    } else if (a === b && i === j) {
      // Distance is symmetric, so one walk across the two halves counts both directions.
      this.#walk(a, 2 * i, a, 2 * i, times);
      this.#walk(a, 2 * i, a, 2 * i + 1, 2 * times);
      this.#walk(a, 2 * i + 1, a, 2 * i + 1, times);
    } else if (j >= b.leaves || (i < a.leaves && girth(a.nodes, p) > girth(b.nodes, q))) {
      this.#walk(a, 2 * i, b, j, times);
      this.#walk(a, 2 * i + 1, b, j, times);
    } else {
      this.#walk(a, i, b, 2 * j, times);
      this.#walk(a, i, b, 2 * j + 1, times);
    }
  }

  #addLeaves(a: Tree, leaf: number, b: Tree, other: number, times: number): void {
    const reach = this.#reach;
    const first = leafStart(b, other);
    const stop = leafStart(b, other + 1);
    for (let i = leafStart(a, leaf), end = leafStart(a, leaf + 1); i < end; i++) {
      const lie = compareSpot(reach, a.spots, i * SPOT_LENGTH, b.nodes, other * NODE_LENGTH);
      if (lie === APART) continue;
      const rows = lie === WHOLLY ? b.nodes[other * NODE_LENGTH + NODE_ROWS] : rowsNear(reach, a, i, b, first, stop);
      this.comparisons += lie === WHOLLY ? 1 : stop - first;
      this.addAll(times * a.spots[i * SPOT_LENGTH + 3], rows);
    }
  }
}

/** The hot loop. Half its comparisons go each way, so it adds their outcomes up and does not branch on them. */
function rowsNear(reach: Reach, a: Tree, i: number, b: Tree, first: number, stop: number): number {
  const { surely, maybe } = reach;
  const { spots } = b;
  const x = a.spots[i * SPOT_LENGTH];
  const y = a.spots[i * SPOT_LENGTH + 1];
  const z = a.spots[i * SPOT_LENGTH + 2];
  let rows = 0;
  let closeCalls = 0;
  for (let at = first * SPOT_LENGTH, end = stop * SPOT_LENGTH; at < end; at += SPOT_LENGTH) {
    const dx = x - spots[at];
    const dy = y - spots[at + 1];
    const dz = z - spots[at + 2];
    const squared = dx * dx + dy * dy + dz * dz;
    const sure = +(squared <= surely);
    rows += sure * spots[at + 3];
    closeCalls |= +(squared <= maybe) ^ sure;
  }
  if (closeCalls === 0) return rows;
  rows = 0;
  for (let j = first; j < stop; j++) if (isWithin(reach, a, i, b, j)) rows += spots[j * SPOT_LENGTH + 3];
  return rows;
}

function girth(nodes: Float64Array, at: number): number {
  return nodes[at + 3] + nodes[at + 4] + nodes[at + 5];
}
