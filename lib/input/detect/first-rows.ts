/** The separator of a text, and its first rows as that cuts them. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { sum } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import { type Dialect, type Excerpt, isBlank, readRow, type TextRow } from "../formats/text/rows.ts";
import type { TextLayout } from "../table.ts";
import { isEmptyPoint } from "../values/point.ts";
import { senseOf, wordsOf } from "./names.ts";
import { highest } from "./rank.ts";

type Separator = TextLayout["separator"];

export interface FirstRows {
  separator: Separator;
  /** Without the blank lines. */
  rows: TextRow[];
  /** Whether the excerpt ended before there were enough to judge by. */
  starved: boolean;
}

const SEPARATORS: Separator[] = [",", ";", "\t", "|"];

/** Rows are counted once they hold values, so that a long preamble does not pass for the table. */
const WITH_VALUES = { least: 4, enough: 24 };
const MOST = { rows: 1000, lines: 200_000 };

const NUMBER = String.raw`[-+\u2212]?(?:\d+(?:[.,]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?`;
const AFTER_DATE = String.raw`(?:, |[\d :./+TZAPMUCG-])*(?: [a-z]+/[\w/+-]+)?`;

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

const OUTLINE = /^(?:srid=\d+;)?(?:(?:multi)?(?:polygon|linestring)|geometrycollection)[ zm]*\(/i;

export function isValue(field: string): boolean {
  if (field.endsWith(")") && OUTLINE.test(field)) return true;
  return field.length < 100 && (VALUE.test(field) || isEmptyPoint(field));
}

/** `#17` may be an id. */
export function isComment({ fields }: TextRow): boolean {
  return /^#(?!\w+$)/.test(fields[0]);
}

export function usedWidth(fields: string[]): number {
  return fields.findLastIndex((field) => field !== "") + 1;
}

/** By the separator that leaves the most text in clean values. Counting fields would take decimal commas for it. */
export function readFirstRows(excerpt: Excerpt & { bytes: Buffer }, encoding: TextLayout["encoding"]): FirstRows {
  const { name, bytes } = excerpt;
  const start = bytes.toString("latin1", 0, 256);
  const declared = /^(?:\xef\xbb\xbf)?"?sep=([,;\t|])"?[,;\t| ]*(?:\r\n?|\n)/i.exec(start);
  // One column of (lon,lat) has commas that separate nothing, so a separator that is absent is tried too.
  const isOnePair = /^[([][-+\d .,]+[)\]]$/m.test(start);
  const present = SEPARATORS.filter((each) => bytes.includes(each) || (each === ";" && isOnePair));
  const choices = declared ? [declared[1] as Separator] : present.length > 0 ? present : SEPARATORS.slice(0, 1);
  const readings = choices.map((separator) => readWith(excerpt, declared?.[0].length ?? 0, { separator, encoding }));
  const [best] = readings.length > 1 ? highest(readings, ({ rows }) => [hasHeader(rows), scoreOf(rows)]) : readings;
  if (best.rows.some(({ fields }) => usedWidth(fields) > LIMITS.columns)) {
    throw new InputError(
      `${name} has more than ${grouped(LIMITS.columns)} columns.`,
      "Check that it has one row on each line, or keep only the columns that are needed.",
    );
  }
  return { ...best, starved: readings.some(({ starved }) => starved) };
}

function readWith(excerpt: Excerpt, start: number, dialect: Dialect): FirstRows {
  const { separator } = dialect;
  const rows: TextRow[] = [];
  let withValues = 0;
  for (let at = start, lines = 0; withValues < WITH_VALUES.enough && rows.length < MOST.rows; lines++) {
    if (lines === MOST.lines) {
      if (rows.length > 0) break;
      throw new InputError(`${excerpt.name} begins with ${grouped(lines)} blank lines.`, "Check that it is a table.");
    }
    const row = readRow(excerpt, at, dialect);
    if (!row) return { separator, rows, starved: !excerpt.final && withValues < WITH_VALUES.least };
    at = row.end;
    if (isBlank(row)) continue;
    rows.push(row);
    if (usedWidth(row.fields) > LIMITS.columns) break;
    if (row.fields.some(isValue) && !isComment(row)) withValues++;
  }
  return { separator, rows, starved: false };
}

/** Whether a row of known names stands right above a row with values that is as wide. */
function hasHeader(rows: TextRow[]): boolean {
  const first = rows.findIndex((row) => row.fields.some(isValue) && !isComment(row));
  const names = rows[first - 1]?.fields ?? [];
  const known = names.filter((name) => wordsOf(name).some(senseOf));
  return (
    known.length > 1 && rows[first].fields.length >= usedWidth(names) && usedWidth(rows[first].fields) <= names.length
  );
}

/** The share of the text that lies in values, in rows of an even width. Where there are none, the most fields win. */
function scoreOf(rows: TextRow[]): number {
  function inValues({ fields }: TextRow, index: number): number {
    const isEven = rows.length < 3 || [index - 1, index + 1].some((at) => rows[at]?.fields.length === fields.length);
    const isCut = fields.length > 1 || /^[([]/.test(fields[0]);
    if (!isEven || !isCut || fields.length > LIMITS.columns) return 0;
    return sum(fields.filter(isValue).map((field) => field.length + 1));
  }
  const bytes = sum(rows.map(({ start, end }) => end - start));
  const fields = sum(rows.map((row) => row.fields.length));
  return rows.length === 0 ? 0 : (sum(rows.map(inValues)) + fields / 1000) / bytes;
}
