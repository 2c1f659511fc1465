import { takeTurn } from "./interruption.ts";

/** So many are sorted or merged in a few hundredths of a second. */
const AT_ONCE = 2 ** 16;

/** A merge sort during which a signal is heard, for lists of millions. It may overwrite `items`. */
export async function sortInTurns(items: Uint32Array, compare: (a: number, b: number) => number): Promise<Uint32Array> {
  const { length } = items;
  for (let start = 0; start < length; start += AT_ONCE) {
    items.subarray(start, start + AT_ONCE).sort(compare);
    await takeTurn();
  }
  let from = items;
  let to: Uint32Array = new Uint32Array(length);
  for (let width = AT_ONCE; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const [middle, end] = [Math.min(start + width, length), Math.min(start + 2 * width, length)];
      for (let at = start, left = start, right = middle; at < end; at++) {
        const isLeft = right === end || (left < middle && compare(from[left], from[right]) <= 0);
        to[at] = from[isLeft ? left++ : right++];
        if (at % AT_ONCE === 0) await takeTurn();
      }
    }
    [from, to] = [to, from];
  }
  return from;
}

/** Where each record of `width` numbers starts, among `length` numbers. */
export function recordStarts(length: number, width: number): Uint32Array {
  return new Uint32Array(length / width).map((_, index) => index * width);
}
