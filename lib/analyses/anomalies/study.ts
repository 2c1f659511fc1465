/** What a scan works on. The first step of its round builds it, and saves it for the tasks. */
import { bytesOf, viewAs } from "../../util/bytes.ts";

/** Places are the occupied ones, numbered by x and then y. Steps count from the period's first. */
export interface Counts {
  xs: Int32Array;
  ys: Int32Array;
  /** The cells of place i are those from `cellStarts[i]` up to `cellStarts[i + 1]`. */
  cellStarts: Int32Array;
  cellSteps: Int32Array;
  cellEvents: Int32Array;
  /** For each step. Strata are numbered from 0. */
  strata: Int32Array;
}

export interface Discs {
  /** The members around centre i are those from `memberStarts[i]` up to `memberStarts[i + 1]`, the nearest first. */
  memberStarts: Int32Array;
  /** A place, with `ENDS_DISC` added where the next is farther away. */
  members: Int32Array;
}

export const ENDS_DISC = 1 << 31;

export type Study = Counts & Discs;

const ARRAYS = ["xs", "ys", "cellStarts", "cellSteps", "cellEvents", "strata", "memberStarts", "members"] as const;

export function packStudy(study: Study): Uint8Array {
  const arrays = ARRAYS.map((name) => study[name]);
  return Buffer.concat([Int32Array.from(arrays, ({ length }) => length), ...arrays].map(bytesOf));
}

export function unpackStudy(bytes: Uint8Array): Study {
  const words = viewAs(Int32Array, bytes);
  let end: number = ARRAYS.length;
  const entries = ARRAYS.map((name, index) => {
    end += words[index];
    return [name, words.subarray(end - words[index], end)];
  });
  return Object.fromEntries(entries);
}

export function placeOf({ xs, ys }: Counts, place: number): [x: number, y: number] {
  return [xs[place], ys[place]];
}

/** The places of the disc of that size around a centre. */
export function discPlaces({ memberStarts, members }: Discs, centre: number, size: number): number[] {
  return Array.from(
    members.subarray(memberStarts[centre], memberStarts[centre] + size),
    (member) => member & ~ENDS_DISC,
  );
}

export function eachCell(
  { cellStarts, cellSteps, cellEvents }: Counts,
  place: number,
  visit: (step: number, events: number) => void,
): void {
  for (let cell = cellStarts[place]; cell < cellStarts[place + 1]; cell++) visit(cellSteps[cell], cellEvents[cell]);
}
