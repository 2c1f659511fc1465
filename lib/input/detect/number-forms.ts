/** How a column writes its numbers: which mark is the decimal one, and whether digits come in groups. */
import { listed, quoted } from "../../util/words.ts";
import type { NumberForm, ShownNumbers } from "../table.ts";
import { amountOf, parseFormatted, unformatted } from "../values/formatted.ts";
import { parseNumber } from "../values/number.ts";
import { says } from "./names.ts";
import { type Evidence, type Field, findField, mostly, shown } from "./sample.ts";

/** `1,234` and `1.234` may be thousands as well as fractions. */
const DOUBTFUL = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** Whether a field is a number with either decimal mark, formatted or not. */
export function isAnyNumber(text: string): boolean {
  return (
    (parseNumber(text, text.includes(",")) ?? parseFormatted(text, false) ?? parseFormatted(text, true)) !== undefined
  );
}

export function judgeNumbers(values: string[]): ShownNumbers {
  const amounts = values.flatMap((value) => {
    const amount = amountOf(value);
    if (!amount) return [];
    const [withPoint, withComma] = [false, true].map((decimalComma) => unformatted(value, decimalComma) !== undefined);
    return [{ value, withPoint, withComma, ...amount }];
  });
  const commas = amounts.some(({ withPoint, withComma }) => withComma && !withPoint);
  const points = amounts.some(({ withPoint, withComma }) => withPoint && !withComma);
  const doubtful = amounts.filter(({ digits }) => DOUBTFUL.test(digits));
  const hasWholes = amounts.some(({ digits }) => /^\d{2,3}$/.test(digits));
  return {
    marks: commas && points ? "both" : commas ? "comma" : points ? "point" : undefined,
    isFormatted: values.some((value) => parseNumber(value, value.includes(",")) === undefined && isAnyNumber(value)),
    doubtful: commas || points ? undefined : doubtful[0]?.value,
    // A program that writes 950 does not write 1.200 for 1.2, and few prices have three decimals.
    looksGrouped: doubtful.some(({ digits, currency }) => currency || (hasWholes && digits.endsWith("0"))),
    currencies: [...new Set(amounts.flatMap(({ currency }) => currency ?? []))].slice(0, 4),
  };
}

/** What a table's other numbers show. */
interface TableMark {
  decimalComma: boolean;
  /** False if no number has shown a mark. */
  isShown: boolean;
}

/** By the column's own values, or else as the table writes its decimals. `subject` names the column in a warning. */
export function settleNumbers(
  { marks, isFormatted, doubtful, looksGrouped, currencies }: ShownNumbers,
  table: TableMark,
  subject: string,
): { form?: NumberForm; warnings: string[] } {
  const warnings: string[] = [];
  if (currencies.length > 1) {
    warnings.push(`${subject} has amounts in ${listed(currencies)}. They are read as they stand, and not converted.`);
  }
  const decimalComma = marks === "comma" || (marks !== "point" && table.decimalComma);
  if (doubtful) {
    const isGrouped = amountOf(doubtful)?.digits.includes(decimalComma ? "." : ",");
    if (isGrouped || looksGrouped) warnings.push(doubtAbout(subject, doubtful, decimalComma));
  }
  if (marks === "comma" && table.isShown && !table.decimalComma && !isFormatted) {
    warnings.push(`Read the commas in ${subject} as decimal marks, though its other numbers have points.`);
  }
  const isKnown = marks === undefined ? table.isShown || isFormatted || doubtful : marks !== "both" || isFormatted;
  return { form: isKnown ? { decimalComma, formatted: true } : undefined, warnings };
}

function doubtAbout(subject: string, example: string, decimalComma: boolean): string {
  const [taken, other] = [decimalComma, !decimalComma].map((each) => parseFormatted(example, each));
  return `Read ${quoted(example)} in ${subject} as ${taken}. If it means ${other}, save the column with no thousands separators, and not with three decimals.`;
}

/**
 * Writes the sampled values of formatted x and y columns plainly, so that they are judged as places like any others.
 * Returns how those columns are to be read, by their indexes. Degrees have no thousands.
 */
export function unformatCoordinates(
  evidence: Evidence,
  typed: Set<number> | undefined,
  tableMark: () => number,
): Map<number, NumberForm> {
  const { name, fields, settings, warnings } = evidence;
  const flagged = [settings.lon, settings.lat].flatMap((flag) => (flag === undefined ? [] : findField(evidence, flag)));
  const isPlane = (field: Field) =>
    (flagged.includes(field) || says(field.words, "x", "y")) &&
    (settings.crs !== undefined || !says(field.words, "lon", "lat"));
  const axes = fields.filter(
    (field) => isPlane(field) && !typed?.has(field.index) && mostly(field.values, isAnyNumber),
  );
  const values = axes.flatMap((field) => field.values);
  const { marks, isFormatted, doubtful } = judgeNumbers(values);
  let decimalComma = marks === "comma";
  if (doubtful) {
    const hasComma = doubtful.includes(",");
    const mayBeDegrees =
      settings.crs === undefined && values.every((value) => Math.abs(parseFormatted(value, hasComma) ?? 0) <= 180);
    const lead = mayBeDegrees ? 0 : tableMark();
    // No map has its metres in the hundreds, so with a system a comma that nothing contradicts is one of thousands.
    const isNamedAsMap = axes.some(
      ({ words }) => says(words, "x", "y") && !words.includes("x") && !words.includes("y"),
    );
    const isMap = !mayBeDegrees && (settings.crs !== undefined || isNamedAsMap);
    const isGrouped = hasComma ? lead < 0 || (isMap && lead === 0) : isMap && lead > 0;
    decimalComma = hasComma !== isGrouped;
    const subject = `${shown(axes.find((field) => field.values.includes(doubtful))?.name ?? "")} of ${name}`;
    if (isGrouped || (isMap && hasComma)) warnings.push(doubtAbout(subject, doubtful, decimalComma));
    if (!isGrouped && !isFormatted) return signedDegrees(fields, typed);
  } else if (
    marks === "both" ||
    !(isFormatted || values.some((value) => parseNumber(value, decimalComma) === undefined && isAnyNumber(value)))
  ) {
    return signedDegrees(fields, typed);
  }
  return unformat(axes, decimalComma);
}

const ACCOUNTING_MINUS = /^(?:\(\d{1,3}[.,]\d+\)|\d{1,3}[.,]\d+-)$/;

/** Longitudes and latitudes of which some are written `(73.98)` or `73.98-`. */
function signedDegrees(fields: Field[], typed: Set<number> | undefined): Map<number, NumberForm> {
  const axes = fields.filter(({ words, index }) => says(words, "lon", "lat") && !typed?.has(index));
  // In a column for both, `(40,75)` may be a point.
  const single = axes.filter(({ words }) => !(says(words, "lon") && says(words, "lat")));
  const example = single.flatMap(({ values }) => values).find((value) => ACCOUNTING_MINUS.test(value));
  return example ? unformat(single, example.includes(",")) : new Map();
}

function unformat(axes: Field[], decimalComma: boolean): Map<number, NumberForm> {
  const plain = (cell: string) => unformatted(cell, decimalComma) ?? cell;
  for (const field of axes) [field.cells, field.values] = [field.cells.map(plain), field.values.map(plain)];
  return new Map(axes.map(({ index }) => [index, { decimalComma, formatted: true }]));
}
