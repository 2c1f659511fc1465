/** The separator of a text, and where its header and its rows begin. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import type { TextLayout } from "../table.ts";
import { type Excerpt, rowsOf, type TextRow } from "../text/rows.ts";
import { isMissing } from "../values/missing.ts";
import { says, wordsOf } from "./names.ts";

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

/** Looks like a number, a date, a time or a point. Whether it is one is judged later. */
const VALUE =
  /^(?:[-+−]?[.,]?\d[\d.,]*(?:e[-+]?\d+)?|\d+[-/.:][\d-/.:+ ,TZAPMUC]+|(?:point\s*)?[([][-+\d\s.,;e]+[)\]])$/i;
const NAMED_DATE = /^(?:[a-z]+,? )?(?:\d\d?[ -]?[a-z]{3,9}[ ,-]*\d\d|[a-z]{3,9}\.? \d\d?,? \d\d)[\d :.+apmtzutcg-]*$/i;

function isValue(field: string): boolean {
  return field.length < 200 && (VALUE.test(field) || NAMED_DATE.test(field));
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
  const isBare =
    below.every(({ fields }) => fields.length !== shape.width || usedWidth(fields) <= 2) && shape.width > 1;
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
  return readings.reduce((best, each) => (each.score > best.score ? each : best));
}

function firstRows(excerpt: Excerpt, start: number, dialect: Pick<TextLayout, "separator" | "encoding">): TextRow[] {
  const rows: TextRow[] = [];
  let withValues = 0;
  for (const row of rowsOf(excerpt, start, dialect)) {
    rows.push(row);
    if (row.fields.length > LIMITS.columns || rows.length === ROWS.most) break;
    if (row.fields.some(isValue) && !row.fields[0].startsWith("#") && ++withValues === ROWS.withValues) break;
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
  width: number;
  /** The columns that mostly hold values. */
  typed: number[];
}

function shapeOf(rows: TextRow[]): Shape {
  const withValues = rows.filter(({ fields }) => fields.some(isValue));
  const last = (withValues.length > 0 ? withValues : rows).slice(-ROWS.withValues / 2);
  const widths = last.map(({ fields }) => fields.length);
  const count = (width: number) => widths.filter((each) => each === width).length;
  const width = widths.reduce((best, each) => ((count(each) - count(best) || each - best) > 0 ? each : best));
  const data = last.filter(({ fields }) => fields.length === width);
  const typed = indexes(Math.min(width, LIMITS.columns)).filter((index) => {
    const present = data.map(({ fields }) => fields[index]).filter((field) => !isMissing(field));
    return present.length > 0 && 2 * present.filter(isValue).length >= present.length;
  });
  return { width, typed };
}

/** How many of the columns that should hold values do, and how many hold other text. */
function tally({ fields }: TextRow, { typed }: Shape): { values: number; labels: number } {
  const present = typed.map((index) => fields[index] ?? "").filter((field) => !isMissing(field));
  const values = present.filter(isValue).length;
  return { values, labels: present.length - values };
}

/** Of the lines above the first row of data, the one most like a header. Others are titles, notes or units. */
function findHeader(rows: TextRow[], shape: Shape): TextRow | undefined {
  const most = shape.typed.length / 2;
  let best: { row: TextRow; score: number } | undefined;
  for (const row of rows) {
    const { values, labels } = tally(row, shape);
    const isNamed = labels > 0 || most === 0 ? namesAxes(row.fields) : false;
    if (!isNamed && values > most && row.fields.length >= shape.width - 1) break;
    const isWide = 2 * row.fields.length > shape.width;
    if (!(isWide && (isNamed || labels > most || most === 0))) continue;
    const filled = Math.min(shape.width, row.fields.filter((field) => field !== "").length);
    const score = filled + (isNamed ? shape.width : 0);
    // A header that is repeated is the same header. With no values anywhere, later lines are rows.
    const isLater = most > 0 && row.fields.join() !== best?.row.fields.join() && !isUnits(row);
    if (!best || score > best.score || (score === best.score && isLater)) best = { row, score };
  }
  return best?.row;
}

function namesAxes(fields: string[]): boolean {
  const words = fields.map(wordsOf).filter((each) => each.length <= 4);
  const has = (...senses: Parameters<typeof says>[1][]) => words.findIndex((each) => says(each, ...senses));
  const [lon, lat] = [has("lon", "x"), has("lat", "y")];
  return lon >= 0 && lat >= 0 && lon !== lat;
}

/** Such as `degrees_east` or `#geo+lon`, which some portals put below the header. */
function isUnits({ fields }: TextRow): boolean {
  return fields.some((field) => /^(?:degrees?_|#\w+\+)/.test(field));
}

function isTitle(row: TextRow, shape: Shape): boolean {
  const texts = row.fields.filter((field) => !isMissing(field));
  const isSparse = texts.length > 0 && 2 * usedWidth(row.fields) <= shape.width;
  return row.fields[0].startsWith("#") || (isSparse && !isValue(texts[0]));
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
