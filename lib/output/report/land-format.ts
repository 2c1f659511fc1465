/**
 * The asset of the world's coasts, lakes and borders. A path is its kind, its bytes, its span, and then the moves from one
 * position to the next. Each is a whole number in seven bits to a byte, with its sign in the lowest bit.
 */
import { boxAround } from "../../space/box.ts";
import type { Land } from "./data.ts";

export const LAND_ASSET = "land.bin.gz";
/** About 20 m. */
export const PARTS_OF_DEGREE = 5000;
const KINDS = ["coasts", "lakes", "borders"] as const;

function encoded(numbers: number[]): Uint8Array {
  const bytes: number[] = [];
  for (const number of numbers) {
    let rest = (number << 1) ^ (number >> 31);
    for (; rest > 127; rest >>>= 7) bytes.push((rest & 127) | 128);
    bytes.push(rest);
  }
  return Uint8Array.from(bytes);
}

export function packLand(land: Land): Uint8Array {
  const parts = KINDS.flatMap((kind, index) =>
    land[kind].flatMap((path) => {
      const whole = path.map((degrees) => Math.round(degrees * PARTS_OF_DEGREE));
      const moves = encoded(whole.map((value, at) => value - (at < 2 ? 0 : whole[at - 2])));
      const [west, south, east, north] = boxAround(whole);
      return [encoded([index, moves.length, Math.max(east - west, north - south)]), moves];
    }),
  );
  return Buffer.concat(parts);
}

export interface PathReader {
  /** From where a path begins, and its longer side. */
  wants(x: number, y: number, span: number): boolean;
  /** The positions last until the next call. */
  take(kind: keyof Land, path: Float64Array): void;
}

export function readLand(bytes: Uint8Array, { wants, take }: PathReader): void {
  let at = 0;
  function next(): number {
    let value = 0;
    let shift = 0;
    for (; bytes[at] > 127; shift += 7) value |= (bytes[at++] & 127) << shift;
    value |= bytes[at++] << shift;
    return (value >>> 1) ^ -(value & 1);
  }
  let path = new Float64Array();
  while (at < bytes.length) {
    const kind = next();
    const length = next();
    const span = next() / PARTS_OF_DEGREE;
    const end = at + length;
    if (path.length < length) path = new Float64Array(2 * length);
    path[0] = next() / PARTS_OF_DEGREE;
    path[1] = next() / PARTS_OF_DEGREE;
    if (wants(path[0], path[1], span)) {
      let count = 2;
      for (; at < end; count++) path[count] = path[count - 2] + next() / PARTS_OF_DEGREE;
      take(KINDS[kind], path.subarray(0, count));
    }
    at = end;
  }
}
