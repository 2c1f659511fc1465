/**
 * The asset of the world's coasts, lakes and borders, laid out so that a reader can pass over what is too small to show.
 * Paths that begin in one square form a group, and a path is cut into stretches. Each number is whole, in seven bits to a
 * byte, with its sign in the lowest bit.
 * - A group: its kind, its bytes, its largest span and the middle of its square; then its paths, the largest first.
 * - A path: its bytes, its span and its first position; then its stretches.
 * - A stretch: its bytes, its width plus its height, and the move to its end; then the moves from one position to the next.
 */
import { boxAround } from "../../space/box.ts";
import type { Land } from "./data.ts";

/** About 20 m. */
export const PARTS_OF_DEGREE = 5000;
const KINDS = ["coasts", "lakes", "borders"] as const;
const SQUARE = 4 * PARTS_OF_DEGREE;
const STRETCH_POSITIONS = 32;

function encoded(numbers: number[]): number[] {
  const bytes: number[] = [];
  for (const number of numbers) {
    let rest = (number << 1) ^ (number >> 31);
    for (; rest > 127; rest >>>= 7) bytes.push((rest & 127) | 128);
    bytes.push(rest);
  }
  return bytes;
}

export function packLand(land: Land): Uint8Array {
  const groups = new Map<string, { span: number; bytes: Uint8Array }[]>();
  for (const [index, kind] of KINDS.entries()) {
    for (const path of land[kind]) {
      const whole = path.map((degrees) => Math.round(degrees * PARTS_OF_DEGREE));
      const key = `${[index, ...whole.slice(0, 2).map((along) => SQUARE * Math.round(along / SQUARE))]}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(packPath(whole));
    }
  }
  const parts = [...groups].flatMap(([key, paths]) => {
    const [kind, x, y] = key.split(",").map(Number);
    const bytes = Buffer.concat(paths.sort((a, b) => b.span - a.span).map((path) => path.bytes));
    return [Uint8Array.from(encoded([kind, bytes.length, paths[0].span, x, y])), bytes];
  });
  return Buffer.concat(parts);
}

function packPath(path: number[]): { span: number; bytes: Uint8Array } {
  const bytes: number[] = [];
  for (let first = 0; first + 2 < path.length; first += 2 * STRETCH_POSITIONS) {
    const stretch = path.slice(first, first + 2 * STRETCH_POSITIONS + 2);
    const moves = encoded(stretch.slice(2).map((value, at) => value - stretch[at]));
    const [west, south, east, north] = boxAround(stretch);
    const [x, y] = stretch.slice(-2);
    bytes.push(...encoded([moves.length, east - west + north - south, x - stretch[0], y - stretch[1]]), ...moves);
  }
  const [west, south, east, north] = boxAround(path);
  const span = Math.max(east - west, north - south);
  return { span, bytes: Uint8Array.from(encoded([bytes.length, span, path[0], path[1]]).concat(bytes)) };
}

export interface PathReader {
  /** In degrees: the least that shows at a position, or anywhere within `slack` of it. */
  toleranceAt(x: number, y: number, slack: number): number;
  /** The positions last until the next call. */
  take(kind: keyof Land, path: Float64Array): void;
}

export function readLand(bytes: Uint8Array, { toleranceAt, take }: PathReader): void {
  let at = 0;
  let path = new Float64Array();
  function next(): number {
    let value = 0;
    let shift = 0;
    for (; bytes[at] > 127; shift += 7) value |= (bytes[at++] & 127) << shift;
    value |= bytes[at++] << shift;
    return (value >>> 1) ^ -(value & 1);
  }
  const degrees = (): number => next() / PARTS_OF_DEGREE;

  /** Returns how many numbers the path then has. */
  function readStretches(end: number): number {
    let count = 2;
    while (at < end) {
      const length = next();
      const isShown = degrees() > toleranceAt(path[count - 2], path[count - 1], 0);
      path[count] = path[count - 2] + degrees();
      path[count + 1] = path[count - 1] + degrees();
      const stretchEnd = at + length;
      if (isShown) for (; at < stretchEnd; count++) path[count] = path[count - 2] + next() / PARTS_OF_DEGREE;
      else count += 2;
      at = stretchEnd;
    }
    return count;
  }

  while (at < bytes.length) {
    const kind = KINDS[next()];
    const groupBytes = next();
    let span = degrees();
    const least = toleranceAt(degrees(), degrees(), SQUARE / PARTS_OF_DEGREE / 2);
    const groupEnd = at + groupBytes;
    while (at < groupEnd && span >= least) {
      const length = next();
      span = degrees();
      if (path.length < length + 2) path = new Float64Array(2 * length + 2);
      path[0] = degrees();
      path[1] = degrees();
      const end = at + length;
      if (span >= toleranceAt(path[0], path[1], 0)) take(kind, path.subarray(0, readStretches(end)));
      at = end;
    }
    at = groupEnd;
  }
}
