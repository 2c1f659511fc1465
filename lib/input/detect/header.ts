/** Where a text's header and its rows begin. */

import { LIMITS } from "../../limits.ts";
import { QUOTE } from "../../util/ascii.ts";
import { indexes } from "../../util/numbers.ts";
import type { TextRow } from "../formats/text/rows.ts";
import type { TextLayout } from "../table.ts";
import { isMissing } from "../values/missing.ts";
import { isComment, isValue, usedWidth } from "./first-rows.ts";
import { says, senseOf, wordsOf } from "./names.ts";
import { asNumber } from "./place-candidates.ts";
import { highest } from "./rank.ts";

export interface Heading extends Pick<TextLayout, "dataStart" | "hasHeader"> {
  names: string[];
  /** The rows below it. */
  rows: TextRow[];
  /** How many lines of a text with no header were taken for its title. */
  titleLines: number;
}

/** How many of the last rows are taken to be data. */
const SHAPE_ROWS = 12;

/** From a text's first bytes, and the rows in them. */
export function findHeading(bytes: Uint8Array, rows: TextRow[]): Heading {
  const shape = shapeOf(rows);
  const header = findHeader(rows, shape);
  if (header) {
    const below = rows.slice(rows.indexOf(header) + 1);
    const names = namesOf(header, below, bytes);
    return { dataStart: header.end, hasHeader: true, names, rows: below, titleLines: 0 };
  }
  const titleLines = Math.max(
    0,
    rows.findIndex((row) => !isTitle(row, shape)),
  );
  const below = rows.slice(titleLines);
  const isBare = shape.used === 2 && below.some(({ fields }) => fields.slice(0, 2).every(isNumber));
  const names = isBare ? ["x", "y"] : indexes(Math.min(shape.width, LIMITS.columns)).map((at) => `column${at + 1}`);
  return { dataStart: below[0].start, hasHeader: false, names, rows: below, titleLines };
}

/** What the rows of data look like. */
interface Shape {
  /** The usual number of fields, and the number without those at the end that are always empty. */
  width: number;
  used: number;
  /** The columns that mostly hold values. */
  typed: number[];
}

function shapeOf(rows: TextRow[]): Shape {
  const withValues = rows.filter((row) => row.fields.some(isValue) && !isComment(row));
  const last = (withValues.length > 0 ? withValues : rows).slice(-SHAPE_ROWS);
  const widths = last.map(({ fields }) => fields.length);
  const [width] = highest(widths, (each) => [widths.filter((other) => other === each).length, each]);
  const data = last.filter(({ fields }) => fields.length === width);
  const used = Math.max(...data.map(({ fields }) => usedWidth(fields)));
  const typed = indexes(used).filter((index) => {
    const present = data.map(({ fields }) => fields[index]).filter((field) => !isMissing(field));
    return present.length > 0 && 2 * present.filter(isValue).length >= present.length;
  });
  return { width, used, typed };
}

/** How many of the columns that should hold values do, and how many hold other text. */
function tally({ fields }: TextRow, { typed }: Shape): { values: number; labels: number } {
  const present = typed.map((index) => fields[index] ?? "").filter((field) => !isMissing(field));
  const values = present.filter(isValue).length;
  return { values, labels: present.length - values };
}

/** Of the lines above the first row of data, the one most like a header. Others are titles, notes or units. */
function findHeader(rows: TextRow[], shape: Shape): TextRow | undefined {
  const half = shape.typed.length / 2;
  const candidates: TextRow[] = [];
  let mixed = 0;
  for (const row of rows) {
    const { values, labels } = tally(row, shape);
    // Beside lon and lat, a header may have years or dates for names.
    const isLabels = half === 0 || labels > half || (labels > 1 && namesAxes(row, shape));
    if (isLabels && 2 * row.fields.length > shape.used) candidates.push(row);
    if (isLabels || values <= half || row.fields.length < shape.used - 1 || isComment(row)) continue;
    // A title may have numbers among its words, but not for long.
    if (labels === 0 || ++mixed === 3) break;
  }
  if (candidates.length < 2) return candidates[0];
  return highest(candidates, ({ fields }) => {
    const filled = fields.slice(0, shape.width).filter((field) => field !== "");
    return [filled.length + filled.filter((field) => wordsOf(field).some(senseOf)).length];
  })[0];
}

function namesAxes({ fields }: TextRow, { typed }: Shape): boolean {
  const words = typed.flatMap((index) => wordsOf(fields[index] ?? ""));
  return says(words, "lon", "x") && says(words, "lat", "y");
}

function isTitle(row: TextRow, shape: Shape): boolean {
  const texts = row.fields.filter((field) => !isMissing(field));
  const isSparse = texts.length > 0 && 2 * usedWidth(row.fields) <= shape.used;
  return isComment(row) || (isSparse && !isValue(texts[0]));
}

function isNumber(field: string): boolean {
  return asNumber(field) !== undefined;
}

function namesOf({ fields }: TextRow, rows: TextRow[], bytes: Uint8Array): string[] {
  // R's write.table gives the quoted row names no name.
  const hasRowNames = (row: TextRow) =>
    row.fields.length === fields.length + 1 && bytes[row.start] === QUOTE && /^\d+$/.test(row.fields[0]);
  if (rows.every(hasRowNames) && rows.some((row) => row.fields.at(-1) !== "")) return ["", ...fields];
  return fields.slice(0, Math.max(usedWidth(fields), ...rows.map((row) => usedWidth(row.fields))));
}
