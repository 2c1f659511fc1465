/** The ways in which a table's columns could give coordinates. */
import { parseNumber } from "../values/number.ts";
import { isEmptyPoint, parsePoint } from "../values/point.ts";
import { qualifiersOf, type Sense, says } from "./names.ts";
import { isPlaceholder, withoutPlaceholders } from "./placeholders.ts";
import type { Candidate } from "./rank.ts";
import { type Field, mostly } from "./sample.ts";

export type Pair = [first: number, second: number];

/** Two columns, or one that holds both coordinates. */
export interface PlaceCandidate extends Candidate {
  /** One for each row of the sample, in the order of `fields` or as written in the one field. */
  pairs: (Pair | undefined)[];
  /** The pairs that tell something: all but the missing, placeholders and 0,0. */
  known: Pair[];
}

/** The chosen coordinates, with x first, and what the file says of them. */
export interface Coordinates extends PlaceCandidate {
  /** A system as the file wrote it. */
  declared?: string;
  /** Those that points in extended well-known text begin with. */
  srids: number[];
  /** Where the system should have been declared, and is not. */
  lacks?: string;
}

export function placeCandidateOf(...fields: Field[]): PlaceCandidate {
  const written = fields[0].cells.map((cell, row): Pair | undefined => {
    if (fields.length === 1) return asPoint(cell);
    const [first, second] = [asNumber(cell), asNumber(fields[1].cells[row])];
    return first === undefined || second === undefined ? undefined : [first, second];
  });
  const pairs = withoutPlaceholders(written);
  const known = pairs.filter((pair): pair is Pair => pair !== undefined && (pair[0] !== 0 || pair[1] !== 0));
  return { fields, pairs, known };
}

/** With either decimal mark, since the table's is not known yet. */
export function asNumber(text: string): number | undefined {
  return parseNumber(text, text.includes(","));
}

/** `40,75` is a number, not a point. */
export function asPoint(text: string): Pair | undefined {
  return parsePoint(text, { decimalComma: !/^[([]/.test(text), pointOrder: "lonlat" });
}

/** Columns named for two axes, paired by the rest of their names, or else by lying side by side. */
export function namedPairs(fields: Field[], across: Sense, up: Sense): [Field, Field][] {
  const only = (axis: Sense, other: Sense) => fields.filter(({ words }) => says(words, axis) && !says(words, other));
  const stem = ({ words }: Field) => words.filter((word) => !says([word], across, up)).join();
  const ups = new Set(only(up, across).slice(0, MOST_PAIRS));
  const pairs = new Map<Field, Field>();
  const matches = [
    (a: Field, b: Field) => stem(a) === stem(b),
    (a: Field, b: Field) => qualifiersOf(a.words).join() === qualifiersOf(b.words).join(),
    (a: Field, b: Field) => across === "lon" && a.standing === b.standing && Math.abs(a.index - b.index) === 1,
  ];
  const acrosses = only(across, up).slice(0, MOST_PAIRS);
  for (const match of matches) {
    for (const field of acrosses.filter((each) => !pairs.has(each))) {
      const partner = [...ups].find((other) => match(field, other));
      if (partner && ups.delete(partner)) pairs.set(field, partner);
    }
  }
  return [...pairs];
}

/** More than any real table has. It bounds the work on a very wide one. */
const MOST_PAIRS = 100;

const POINT_START = /^(?:[([]|point|srid=|[-+]?\d+[.,][-+\de]+[,; ])/i;

/** Columns that hold points. A pair of round numbers counts only under a name that speaks of a place. */
export function pointCandidates(fields: Field[]): PlaceCandidate[] {
  const holdsPoints = ({ values, cells }: Field) =>
    values.length === 0
      ? cells.some((cell) => /^[a-z]/i.test(cell) && isEmptyPoint(cell))
      : mostly(values.slice(0, 5), (value) => POINT_START.test(value) && !!asPoint(value));
  return fields
    .filter(holdsPoints)
    .slice(0, MOST_PAIRS)
    .map((field) => placeCandidateOf(field))
    .filter(({ fields: [{ words, values }], known }) => {
      const isNamed = words.length === 0 || says(words, "place", "lon", "lat", "x", "start", "end");
      return isNamed || isWellKnown(values[0]) || mostly(known.flat(), (value) => decimalsOf(value) >= 3);
    });
}

export function isWellKnown(text: string): boolean {
  return /^(?:point|srid=)/i.test(text);
}

/** Neighbouring columns of numbers with at least so many decimals. Three in a row give two pairs, and so a doubt. */
export function precisePairs(fields: Field[], decimals: number): PlaceCandidate[] {
  const runs: Field[][] = [];
  for (const field of fields) {
    const numbers = field.values.map(asNumber).filter((value) => value !== 0 && !isPlaceholder(value ?? 0));
    // A number may end in zeros, so a third of them is enough.
    const precise = numbers.filter((value) => value !== undefined && decimalsOf(value) >= decimals);
    if (precise.length === 0 || 3 * precise.length < numbers.length) continue;
    const run = runs.at(-1);
    if (run?.at(-1)?.index === field.index - 1) run.push(field);
    else runs.push([field]);
  }
  return runs
    .flatMap((run) => run.slice(1).flatMap((field, at) => (run.length % 2 || at % 2 === 0 ? [[run[at], field]] : [])))
    .slice(0, MOST_PAIRS)
    .map((pair) => placeCandidateOf(...pair));
}

/** Without the noise of binary fractions: 0.69999999999999996 has one decimal. */
function decimalsOf(value: number): number {
  return String(Number(value.toPrecision(12))).split(".")[1]?.length ?? 0;
}

export function isOnGlobe([lon, lat]: Pair): boolean {
  return Math.abs(lon) <= 360 && Math.abs(lat) <= 90;
}

export function flipped([first, second]: Pair): Pair {
  return [second, first];
}

/** Whether the values could be degrees, in either order. */
export function isGeographic({ known }: PlaceCandidate): boolean {
  return !mostly(known, (pair) => !isOnGlobe(pair) && !isOnGlobe(flipped(pair)));
}

/** Whether two candidates give the same places, to about ten metres, wherever both give one. */
export function coincide(a: PlaceCandidate, b: PlaceCandidate): boolean {
  const near = (p: Pair, q: Pair) => Math.abs(p[0] - q[0]) < 1e-4 && Math.abs(p[1] - q[1]) < 1e-4;
  const eitherOrder = a.fields.length === 1 || b.fields.length === 1;
  const both = a.pairs.flatMap((p, row) => (p && b.pairs[row] ? [[p, b.pairs[row]]] : []));
  return both.length > 0 && both.every(([p, q]) => near(p, q) || (eitherOrder && near(p, flipped(q))));
}
