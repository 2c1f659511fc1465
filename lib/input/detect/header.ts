/** The separator of a text, and where its header and its rows begin. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import type { TextLayout } from "../table.ts";
import { type Excerpt, rowsOf, type TextRow } from "../text/rows.ts";
import { isMissing } from "../values/missing.ts";
import { says, senseOf, wordsOf } from "./names.ts";
import { highest } from "./rank.ts";
import { asNumber } from "./sites.ts";

type Separator = TextLayout["separator"];

export interface Heading extends Pick<TextLayout, "separator" | "dataStart" | "hasHeader"> {
  names: string[];
  /** The rows that were read on the way, from the first on. */
  rows: TextRow[];
  /** How many lines of a text with no header were taken for its title. */
  titleLines: number;
}

const SEPARATORS: Separator[] = [",", ";", "\t", "|"];

/** Reading goes on until this many rows hold values, so that a long preamble does not pass for the table. */
const ROWS = { withValues: 40, most: 1000 };

const NUMBER = String.raw`[-+−]?(?:\d+(?:[.,]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?`;
const AFTER_DATE = String.raw`(?:, |[\d :./+TZAPMUCG-])*`;

/** Text that looks like a number, a point, a date or a time. Whether it is one is judged later. */
const VALUE = new RegExp(
  `^(?:${[
    `${NUMBER}(?: +${NUMBER})?`,
    String.raw`[-+]?\d+\.\d+, ?[-+]?\d+\.\d+`,
    String.raw`(?:point ?)?[([][-+\d .,;e]+[)\]]`,
    String.raw`\d+[-/.:] ?\d${AFTER_DATE}`,
    String.raw`(?:[a-z]+,? )?(?:\d+[ -]?[a-z]{3,9}[ ,-]*|[a-z]{3,9}\.? \d\d?,? )\d\d${AFTER_DATE}`,
  ].join("|")})$`,
  "i",
);

function isValue(field: string): boolean {
  return field.length < 100 && VALUE.test(field);
}

/** `#17` may be an id. */
function isComment({ fields }: TextRow): boolean {
  return /^#(?!\w+$)/.test(fields[0]);
}

/** Undefined for a text of nothing but blank lines. The excerpt ends with a whole line. */
export function findHeading(excerpt: Excerpt, encoding: TextLayout["encoding"]): Heading | undefined {
  const { separator, rows } = chooseSeparator(excerpt, encoding);
  if (rows.length === 0) return undefined;
  if (rows.some(({ fields }) => usedWidth(fields) > LIMITS.columns)) {
    throw new InputError(
      `${excerpt.name} has more than ${grouped(LIMITS.columns)} columns.`,
      "Check that it has one row on each line, or keep only the columns that are needed.",
    );
  }
  const shape = shapeOf(rows);
  const header = findHeader(rows, shape);
  if (header) {
    const below = rows.slice(rows.indexOf(header) + 1);
    const names = namesOf(header, below, excerpt);
    return { separator, dataStart: header.end, hasHeader: true, names, rows: below, titleLines: 0 };
  }
  const titleLines = Math.max(
    0,
    rows.findIndex((row) => !isTitle(row, shape)),
  );
  const below = rows.slice(titleLines);
  const isBare = shape.used === 2 && below.some(({ fields }) => fields.slice(0, 2).every(isNumber));
  const names = isBare ? ["x", "y"] : indexes(Math.min(shape.width, LIMITS.columns)).map((at) => `column${at + 1}`);
  return { separator, dataStart: below[0].start, hasHeader: false, names, rows: below, titleLines };
}

/** The separator that leaves the most text in clean values. Counting fields would mistake decimal commas for it. */
function chooseSeparator(
  excerpt: Excerpt,
  encoding: TextLayout["encoding"],
): { separator: Separator; rows: TextRow[] } {
  const { bytes } = excerpt;
  const start = Buffer.from(bytes.subarray(0, 256)).toString("latin1");
  const declared = /^(?:\xef\xbb\xbf)?"?sep=([,;\t|])"?[,;\t| ]*(?:\r\n?|\n)/i.exec(start);
  const present = SEPARATORS.filter((each) => Buffer.prototype.includes.call(bytes, each));
  const choices = declared ? [declared[1] as Separator] : present.length > 0 ? present : SEPARATORS.slice(0, 1);
  // One column of (lon,lat) has commas that separate nothing.
  if (/^[([][-+\d\s.,]+[)\]]\r?$/m.test(start) && !declared && !choices.includes(";")) choices.push(";");
  const readings = choices.map((separator) => {
    const rows = firstRows(excerpt, declared?.[0].length ?? 0, { separator, encoding });
    return { separator, rows, score: choices.length > 1 ? scoreOf(rows) : 0 };
  });
  return highest(readings, ({ score }) => [score])[0];
}

function firstRows(excerpt: Excerpt, start: number, dialect: Pick<TextLayout, "separator" | "encoding">): TextRow[] {
  const rows: TextRow[] = [];
  let withValues = 0;
  for (const row of rowsOf(excerpt, start, dialect)) {
    rows.push(row);
    if (row.fields.length > LIMITS.columns || rows.length === ROWS.most) break;
    if (row.fields.some(isValue) && !isComment(row) && ++withValues === ROWS.withValues) break;
  }
  return rows;
}

/** The share of the text that lies in values. Where there are none, the number of fields decides. */
function scoreOf(rows: TextRow[]): number {
  const inValues = ({ fields }: TextRow) =>
    fields.length > LIMITS.columns || (fields.length === 1 && !/^[([]/.test(fields[0]))
      ? 0
      : sum(fields.filter(isValue).map((field) => field.length + 1));
  const bytes = sum(rows.map(({ start, end }) => end - start));
  const fields = sum(rows.map((row) => row.fields.length));
  return rows.length === 0 ? 0 : (sum(rows.map(inValues)) + fields / 1000) / bytes;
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
  const last = (withValues.length > 0 ? withValues : rows).slice(-ROWS.withValues / 2);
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
  for (const row of rows) {
    const { values, labels } = tally(row, shape);
    // Beside lon and lat, a header may have years or dates for names.
    const isLabels = half === 0 || labels > half || (labels > 1 && namesAxes(row, shape));
    if (isLabels && 2 * row.fields.length > shape.used) candidates.push(row);
    else if (values > half && row.fields.length >= shape.used - 1 && !isComment(row)) break;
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

function namesOf({ fields }: TextRow, rows: TextRow[], { bytes }: Excerpt): string[] {
  // R's write.table gives the quoted row names no name.
  const hasRowNames = (row: TextRow) =>
    row.fields.length === fields.length + 1 && bytes[row.start] === 0x22 && /^\d+$/.test(row.fields[0]);
  if (rows.every(hasRowNames) && rows.some((row) => row.fields.at(-1) !== "")) return ["", ...fields];
  return fields.slice(0, Math.max(usedWidth(fields), ...rows.map((row) => usedWidth(row.fields))));
}

function usedWidth(fields: string[]): number {
  return fields.findLastIndex((field) => field !== "") + 1;
}
