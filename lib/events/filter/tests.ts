/** The tests of columns' values. Each makes one pass over a batch. A column is its place among those that are read. */
import { type Dictionary, MALFORMED, type ValueRange } from "../../input/columns.ts";
import type { Operator } from "../../options/where/parse.ts";
import { FALSE, type Test, TRUE, type Truth, truthOf, UNKNOWN } from "./truth.ts";

/** Whether an operator holds where its left side is less than its right, equal to it, and greater. */
const HOLDS: Record<Operator, [boolean, boolean, boolean]> = {
  "=": [false, true, false],
  "!=": [true, false, true],
  "<": [true, false, false],
  "<=": [true, true, false],
  ">": [false, false, true],
  ">=": [false, true, true],
};

/** `order` has the sign of left minus right. */
export function holds(operator: Operator, order: number): boolean {
  return HOLDS[operator][Math.sign(order) + 1];
}

/** For values whose least and greatest have these orders beside the right side. */
function mayCompare(operator: Operator, wanted: boolean, least: number, most: number): boolean {
  return HOLDS[operator].some((each, at) => each === wanted && Math.sign(least) <= at - 1 && at - 1 <= Math.sign(most));
}

/** By code points, as databases order text. */
export function compareTexts(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export function numberTest(column: number, operator: Operator, value: number): Test {
  // By two bits: at least the value, and at most. NaN has neither.
  const [less, equal, greater] = HOLDS[operator].map(truthOf);
  const table = Uint8Array.of(UNKNOWN, less, greater, equal);
  return {
    judge({ values, length, irregular }, truths) {
      compareAll(values[column], value, table, truths.subarray(0, length));
      if (irregular) markUnknown(values[column], truths.subarray(0, length));
    },
    mayBe(wanted, ranges) {
      const { bounds, mayHaveValues } = ranges(column);
      return mayHaveValues && (!bounds || mayCompare(operator, wanted, bounds[0] - value, bounds[1] - value));
    },
  };
}

function compareAll(values: Float64Array, value: number, table: Uint8Array, truths: Uint8Array): void {
  for (let row = 0; row < truths.length; row++)
    truths[row] = table[+(values[row] <= value) | (+(values[row] >= value) << 1)];
}

function markUnknown(values: Float64Array, truths: Uint8Array): void {
  for (let row = 0; row < truths.length; row++) if (values[row] === MALFORMED) truths[row] = UNKNOWN;
}

export function numberListTest(column: number, list: number[]): Test {
  const wanted = new Set(list);
  return {
    judge({ values: { [column]: values }, length }, truths) {
      for (let row = 0; row < length; row++)
        truths[row] = !Number.isFinite(values[row]) ? UNKNOWN : wanted.has(values[row]) ? TRUE : FALSE;
    },
    mayBe(isTrue, ranges) {
      const { bounds, mayHaveValues } = ranges(column);
      return mayHaveValues && (!isTrue || !bounds || list.some((value) => value >= bounds[0] && value <= bounds[1]));
    },
  };
}

export function missingTest(column: number): Test {
  return {
    judge({ values: { [column]: values }, length }, truths) {
      for (let row = 0; row < length; row++) truths[row] = Number.isNaN(values[row]) ? TRUE : FALSE;
    },
    mayBe: (wanted, ranges) => ranges(column)[wanted ? "mayHaveNulls" : "mayHaveValues"],
  };
}

export interface TextCheck {
  /** Undefined where the text counts as null. */
  passes(text: string): boolean | undefined;
  /** @default UNKNOWN */
  ifNull?: Truth;
  /** Given where all that `passes` does is to compare the text with any of these. */
  compares?: { operator: Operator; texts: string[] };
}

/** A bit that no truth has. */
const UNJUDGED = 4;

/** Tells whether any code is unjudged. */
function lookUp(codes: Float64Array, known: Uint8Array, truths: Uint8Array): boolean {
  let all = 0;
  for (let row = 0; row < truths.length; row++) {
    const truth = known[codes[row] | 0];
    truths[row] = truth;
    all |= truth;
  }
  return all >= UNJUDGED;
}

/** Judges each text of a dictionary once. */
export function textTest(column: number, { passes, ifNull = UNKNOWN, compares }: TextCheck): Test {
  let dictionary: Dictionary = [];
  let known = new Uint8Array();
  function mayPass(wanted: boolean, { textBounds }: ValueRange): boolean {
    if (!compares || !textBounds) return true;
    const order = (end: 0 | 1, text: string): number => Buffer.compare(textBounds[end], Buffer.from(text));
    return compares.texts[wanted ? "some" : "every"]((text) =>
      mayCompare(compares.operator, wanted, order(0, text), order(1, text)),
    );
  }
  return {
    judge(rows, truths) {
      const texts = rows.dictionary(column);
      if (texts !== dictionary || texts.length > known.length) {
        const before = texts === dictionary ? known : [];
        [dictionary, known] = [texts, new Uint8Array(2 * texts.length).fill(UNJUDGED)];
        known.set(before);
      }
      const codes = rows.values[column];
      if (!lookUp(codes, known, truths.subarray(0, rows.length))) return;
      for (let row = 0; row < rows.length; row++) {
        const code = codes[row] | 0;
        if (known[code] === UNJUDGED) known[code] = texts[code] === null ? ifNull : truthOf(passes(texts[code]));
        truths[row] = known[code];
      }
    },
    mayBe(wanted, ranges) {
      const range = ranges(column);
      return (range.mayHaveNulls && ifNull === truthOf(wanted)) || (range.mayHaveValues && mayPass(wanted, range));
    },
  };
}

/** Compares two columns: both of text, or neither. */
export function pairTest([left, right]: number[], operator: Operator, areTexts: boolean): Test {
  return {
    judge({ values, length, dictionary }, truths) {
      const [ours, theirs] = areTexts ? [dictionary(left), dictionary(right)] : [];
      for (let row = 0; row < length; row++) {
        const [a, b] = [values[left][row], values[right][row]];
        const order = ours && theirs ? orderOfTexts(ours[a | 0], theirs[b | 0]) : a - b;
        truths[row] = Number.isFinite(order) ? truthOf(holds(operator, order)) : UNKNOWN;
      }
    },
    mayBe: () => true,
  };
}

function orderOfTexts(a: string | null, b: string | null): number {
  return a === null || b === null ? Number.NaN : compareTexts(a, b);
}
