import { RADIANS_PER_DEGREE } from "../trigonometry.ts";
import { countPoints, POINT_LENGTH, type Points } from "./points.ts";
import { type Reach, SLACK } from "./reach.ts";

const LEAF_POINTS = 16;
/** So many of a node's points show well enough which way it is longer. */
const AXIS_SAMPLE = 32;

/** x, y and z in the space that `Reach` describes, and the rows there. */
export const SPOT_LENGTH = 4;
/** A box as `compareBoxes` takes it, and the rows in it. */
export const NODE_LENGTH = 7;
export const NODE_ROWS = 6;
export const ROOT = 1;

/**
 * A packed binary R-tree. Node n has the children 2n and 2n + 1, the nodes from `leaves` on are leaves, and each leaf
 * holds an equal run of the points. So the order of the points is all that has to be stored.
 */
export interface Tree {
  points: Points;
  /** One for each point. */
  spots: Float64Array;
  nodes: Float64Array;
  leaves: number;
}

function leavesFor(points: Points): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(countPoints(points) / LEAF_POINTS)));
}

/** The index of a leaf's first point, which is also where the leaf before it ends. */
export function leafStart({ points, leaves }: Pick<Tree, "points" | "leaves">, leaf: number): number {
  return Math.floor(((leaf - leaves) * countPoints(points)) / leaves) | 0;
}

/** Reorders points so that each node's lie together, by halving them again and again across their longer side. */
export function sortForTree(points: Points, { onGlobe }: Reach): void {
  const shape = { points, leaves: leavesFor(points) };
  for (let span = shape.leaves; span > 1; span /= 2) {
    for (let leaf = shape.leaves; leaf < 2 * shape.leaves; leaf += span) {
      const [start, end] = [leafStart(shape, leaf), leafStart(shape, leaf + span)];
      const axis = longerAxis(points, start, end, onGlobe);
      select(points, axis, start, leafStart(shape, leaf + span / 2), end);
    }
  }
}

function longerAxis(points: Points, start: number, end: number, onGlobe: boolean): number {
  let west = points[start * POINT_LENGTH];
  let south = points[start * POINT_LENGTH + 1];
  let east = west;
  let north = south;
  const stride = (1 + (((end - start) / AXIS_SAMPLE) | 0)) * POINT_LENGTH;
  for (let at = start * POINT_LENGTH; at < end * POINT_LENGTH; at += stride) {
    if (points[at] < west) west = points[at];
    if (points[at] > east) east = points[at];
    if (points[at + 1] < south) south = points[at + 1];
    if (points[at + 1] > north) north = points[at + 1];
  }
  const narrowing = onGlobe ? Math.cos(((south + north) / 2) * RADIANS_PER_DEGREE) : 1;
  return (east - west) * narrowing > north - south ? 0 : 1;
}

/** Quickselect: afterwards no point before `middle` lies further along the axis than one from `middle` on. */
function select(points: Points, axis: number, start: number, middle: number, end: number): void {
  let low = start;
  let high = end;
  let seed = end;
  while (low < middle && middle < high) {
    // A scattered pivot, since files often come sorted or as a sweep there and back.
    seed = (Math.imul(seed, 1103515245) + 12345) & 0x7fffffff;
    const pivot = (low + ((seed >> 4) % (high - low))) * POINT_LENGTH;
    const split = partition(points, axis, low, high, pivot);
    if (split > middle) high = split;
    else low = split;
  }
}

/**
 * Lomuto's partition, which always swaps and so has no branch for the processor to guess wrong. Points level with the
 * pivot go to each side in turn. Returns where the second side begins.
 */
function partition(points: Points, axis: number, low: number, high: number, pivot: number): number {
  const limit = points[pivot + axis];
  let split = low;
  for (let index = low; index < high; index++) {
    const at = index * POINT_LENGTH;
    const to = split * POINT_LENGTH;
    const along = points[at + axis];
    const x = points[at];
    const y = points[at + 1];
    const rows = points[at + 2];
    points[at] = points[to];
    points[at + 1] = points[to + 1];
    points[at + 2] = points[to + 2];
    points[to] = x;
    points[to + 1] = y;
    points[to + 2] = rows;
    split += +(along < limit) | (+(along === limit) & index);
  }
  return split;
}

/** A tree over at least one point. It is right in any order, and quick in that of `sortForTree`. */
export function packTree(points: Points, reach: Reach, leaves = leavesFor(points)): Tree {
  const tree = { points, spots: toSpots(points, reach), nodes: new Float64Array(2 * leaves * NODE_LENGTH), leaves };
  // Until the last step a node holds its least and its greatest corner, which merge without rounding.
  for (let leaf = leaves; leaf < 2 * leaves; leaf++) enclosePoints(tree, leaf);
  for (let node = leaves - 1; node >= ROOT; node--) encloseChildren(tree.nodes, node);
  for (let node = ROOT; node < 2 * leaves; node++) centre(tree.nodes, node * NODE_LENGTH);
  return tree;
}

/** A tree of one leaf with no bounds, so that every pair is tested. */
export function withoutIndex(points: Points, reach: Reach): Tree {
  const nodes = new Float64Array(2 * NODE_LENGTH).fill(Number.MAX_VALUE, ROOT * NODE_LENGTH + 3);
  return { points, spots: toSpots(points, reach), nodes, leaves: 1 };
}

function toSpots(points: Points, { onGlobe }: Reach): Float64Array {
  const spots = new Float64Array(countPoints(points) * SPOT_LENGTH);
  for (let at = 0, spot = 0; at < points.length; at += POINT_LENGTH, spot += SPOT_LENGTH) {
    if (onGlobe) {
      const fromAxis = Math.cos(points[at + 1] * RADIANS_PER_DEGREE);
      spots[spot] = fromAxis * Math.cos(points[at] * RADIANS_PER_DEGREE);
      spots[spot + 1] = fromAxis * Math.sin(points[at] * RADIANS_PER_DEGREE);
      spots[spot + 2] = Math.sin(points[at + 1] * RADIANS_PER_DEGREE);
    } else {
      spots[spot] = points[at];
      spots[spot + 1] = points[at + 1];
    }
    spots[spot + 3] = points[at + 2];
  }
  return spots;
}

function enclosePoints(tree: Tree, leaf: number): void {
  const { spots, nodes } = tree;
  const start = leafStart(tree, leaf) * SPOT_LENGTH;
  const end = leafStart(tree, leaf + 1) * SPOT_LENGTH;
  const at = leaf * NODE_LENGTH;
  for (let axis = 0; axis < 3; axis++) {
    let least = spots[start + axis];
    let greatest = least;
    for (let spot = start + axis; spot < end; spot += SPOT_LENGTH) {
      least = Math.min(least, spots[spot]);
      greatest = Math.max(greatest, spots[spot]);
    }
    nodes[at + axis] = least;
    nodes[at + axis + 3] = greatest;
  }
  for (let spot = start; spot < end; spot += SPOT_LENGTH) nodes[at + NODE_ROWS] += spots[spot + 3];
}

function encloseChildren(nodes: Float64Array, node: number): void {
  const at = node * NODE_LENGTH;
  const left = 2 * at;
  const right = left + NODE_LENGTH;
  for (let axis = 0; axis < 3; axis++) {
    nodes[at + axis] = Math.min(nodes[left + axis], nodes[right + axis]);
    nodes[at + axis + 3] = Math.max(nodes[left + axis + 3], nodes[right + axis + 3]);
  }
  nodes[at + NODE_ROWS] = nodes[left + NODE_ROWS] + nodes[right + NODE_ROWS];
}

/** Turns two corners into a centre and half sides, grown by more than rounding could take from them. */
function centre(nodes: Float64Array, at: number): void {
  for (let axis = at; axis < at + 3; axis++) {
    const middle = nodes[axis] / 2 + nodes[axis + 3] / 2;
    const half = Math.max(middle - nodes[axis], nodes[axis + 3] - middle);
    nodes[axis] = middle;
    nodes[axis + 3] = Math.min(half * (1 + SLACK), Number.MAX_VALUE);
  }
}

/** The exact test of point `i` of one tree and point `j` of another. */
export function isWithin(reach: Reach, a: Tree, i: number, b: Tree, j: number): boolean {
  const dx = a.spots[i * SPOT_LENGTH] - b.spots[j * SPOT_LENGTH];
  const dy = a.spots[i * SPOT_LENGTH + 1] - b.spots[j * SPOT_LENGTH + 1];
  const dz = a.spots[i * SPOT_LENGTH + 2] - b.spots[j * SPOT_LENGTH + 2];
  const squared = dx * dx + dy * dy + dz * dz;
  if (squared > reach.maybe) return false;
  if (squared <= reach.surely) return true;
  const [p, q] = [i * POINT_LENGTH, j * POINT_LENGTH];
  return reach.measure(a.points[p], a.points[p + 1], b.points[q], b.points[q + 1]) <= reach.within;
}

/** The box around some points, and their rows. */
export function rootOf(points: Points, reach: Reach): number[] {
  return Array.from(packTree(points, reach, 1).nodes.subarray(ROOT * NODE_LENGTH));
}
