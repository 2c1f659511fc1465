/** Dates whose year, month and day have columns of their own. */
import { MISSING } from "../columns.ts";
import type { PieceUnit } from "../table.ts";
import { checkPiece, parsePiece, startOfDate } from "../values/time-pieces.ts";
import { isAside, isMonth, isOfThing, isOwn, isUnitWord, isYear, wordsOf } from "./names.ts";
import { type NamedPiece, namedPieces } from "./piece-names.ts";
import { type DatePieces, type Field, fieldsOf, type Sampled } from "./sample.ts";

/** More than any real table has. It bounds the work on a very wide one. */
const MOST_PIECES = 200;
/** How far to look for a day after the 7th. */
const MORE_ROWS = 50_000;
const LATER_ROWS = 50;

const ACCIDENT = /^(?:unfalls?|ongeval|accidente|acidente|incidente|wypadku|nehody|ulykkes?|olycks|дтп)$/;

function numbersOf(texts: string[], unit: PieceUnit): number[] {
  return texts.map((text) => checkPiece(parsePiece(text, unit), unit));
}

/** Whether nearly all of a column's known values are such pieces. */
export function holdsPieces({ values }: Field, unit: PieceUnit): boolean {
  const known = numbersOf(values, unit).filter((value) => !Number.isNaN(value));
  const faults = known.filter((value) => !Number.isFinite(value)).length;
  return values.length > 0 && faults <= Math.max(0.1 * known.length, known.length > 2 ? 1 : 0);
}

/** How a column gives the year, if it does. */
export function yearUnitOf(field: Field): DatePieces["unit"] | undefined {
  return (["year", "yearMonth", "shortYear"] as const).find(
    (unit) => holdsPieces(field, unit) && numbersOf(field.values, unit).some(Number.isFinite),
  );
}

/** The pieces as one column of written dates, which is judged like any other. */
export function joinedDate(pieces: DatePieces, stem = ""): Field {
  const { unit, year, month, day, dayOfYear } = pieces;
  const [years, months, days] = [
    numbersOf(year.cells, unit),
    month && numbersOf(month.cells, "month"),
    day ? numbersOf(day.cells, "day") : dayOfYear && numbersOf(dayOfYear.cells, "dayOfYear"),
  ];
  const cells = years.map((first, row) => {
    const [whole, nth] = unit === "yearMonth" ? [Math.floor(first / 100), first % 100] : [first, months?.[row] ?? 0];
    const date = Number.isFinite(whole + nth) ? startOfDate(whole, nth, days?.[row] ?? 1) : MISSING;
    return Number.isFinite(date) ? new Date(date).toISOString().slice(0, days ? 10 : 7) : "";
  });
  const kept = year.words.filter((word) => !isUnitWord(word) && !/year|jahr|jaar|^ym$|^yyyymm$/.test(word));
  return {
    index: Math.max(...[year, month, day, dayOfYear].map((field) => field?.index ?? 0)),
    name: year.name,
    words: [...new Set([...kept, ...stem.split(",").filter(Boolean)]), "day"],
    standing:
      year.standing !== "other" ? year.standing : stem === "" ? "plain" : ACCIDENT.test(stem) ? "event" : "other",
    cells,
    values: cells.filter((cell) => cell !== ""),
    pieces,
  };
}

/** A quick test that spares most tables the search. */
function mayLeadDate(words: string[]): boolean {
  return (
    isYear(words) ||
    words.some((word) => /year|jahr|jaar|month|m[eo]s$|^ym$|yrmo|aaaa|yyyy/.test(word)) ||
    isMonth(words)
  );
}

/** The dates that columns make by their names. */
export function joinedDates(fields: Field[]): Field[] {
  if (!fields.some(({ words }) => mayLeadDate(words))) return [];
  const named = namedPieces(fields).slice(0, MOST_PIECES);
  const years = named.flatMap((piece) => {
    const unit = ["year", "yearMonth", "month"].includes(piece.unit) ? yearUnitOf(piece.field) : undefined;
    const fits = unit && (unit === "yearMonth" || piece.unit === "year") && !isOfThing(piece.field);
    return fits ? [{ ...piece, unit }] : [];
  });
  return years.flatMap(({ field: year, unit, stem }) => {
    // `year` goes with `crash_month`, and `crash_year` with `month`, if neither has a partner of its own.
    const isLoose = (piece: NamedPiece) =>
      !years.some((other) => other.stem === piece.stem) &&
      (stem === "" ? isOwn(piece.field.standing) : piece.stem === "" && isOwn(year.standing));
    const partners = [...named.filter((piece) => piece.stem === stem), ...named.filter(isLoose)].filter(
      ({ field }) => field !== year && (isAside(year.standing) || !isAside(field.standing)),
    );
    const pieces = withPartners({ unit, year }, partners);
    const joined = pieces && joinedDate(pieces, stem);
    return joined && joined.values.length > 0 ? [joined] : [];
  });
}

function withPartners({ unit, year }: DatePieces, partners: NamedPiece[]): DatePieces | undefined {
  const all = (wanted: PieceUnit, name = wanted) =>
    partners.filter((piece) => piece.unit === name && holdsPieces(piece.field, wanted));
  const month = unit === "yearMonth" ? undefined : all("month")[0]?.field;
  const hasMonth = month !== undefined || unit === "yearMonth";
  const hasWeekday = partners.some(
    ({ unit, field }) => unit === "weekday" && /da[yg]|dow|tag|jour|dia|giorno|dzien|den|день/.test(field.words.join()),
  );
  const days = (hasMonth ? all("day") : []).map(({ field, isExplicit }) => ({
    field,
    verdict: isExplicit || hasWeekday ? "day" : judgeDays({ unit, year, month, day: field }),
  }));
  const day = days.find(({ verdict }) => verdict === "day") ?? days.find(({ verdict }) => verdict === "likely");
  if (day) return { unit, year, month, day: day.field, doubtful: day.verdict === "likely" ? day.field : undefined };
  if (unit === "shortYear" || (unit === "yearMonth" && days.length === 0)) return undefined;
  const beyondMonth = all("dayOfYear", "day").filter(({ field }) => !holdsPieces(field, "day"));
  const dayOfYear = unit === "year" ? [...all("dayOfYear"), ...beyondMonth][0]?.field : undefined;
  if (dayOfYear) return { unit, year, dayOfYear };
  return month && { unit, year, month, doubtful: days[0]?.field };
}

/** Numbers that stop at 7 are weekdays, unless they are few, or run in order through the start of one month. */
function judgeDays(pieces: DatePieces & { day: Field }): "day" | "likely" | "weekday" {
  const days = new Set(pieces.day.values.map((value) => parsePiece(value, "day")));
  const known = [...days].filter((day) => day >= 0 && day <= 31);
  if (known.length < 2 || known.some((day) => day > 7)) return "day";
  const dates = joinedDate(pieces).values;
  const isOneMonth = new Set(dates.map((date) => date.slice(0, 7))).size === 1;
  const isInOrder = dates.every((date, row) => row === 0 || dates[row - 1] <= date);
  if (days.has(0) && known.length > 3) return "weekday";
  if (isOneMonth && isInOrder) return known.length < 7 ? "day" : "likely";
  return dates.length < 8 ? "likely" : "weekday";
}

/** The sample's rows, and for each column of days that stops at the 7th, a later row that does not. */
export async function withLaterDays(sampled: Sampled): Promise<string[][]> {
  const { rows, moreRows, names } = sampled;
  const isEarly = (cell = "") => !(checkPiece(parsePiece(cell, "day"), "day") > 7);
  const mayBeDays = (index: number) =>
    rows.every((row) => /^\d?\d?(?:[.,]0)?$/.test(row[index] ?? "") && isEarly(row[index]));
  const words = names.map(wordsOf);
  if (!moreRows || !words.some(mayLeadDate) || !words.some((_, index) => mayBeDays(index))) return rows;
  const named = namedPieces(fieldsOf(sampled));
  if (!named.some(({ unit }) => unit === "month" || unit === "yearMonth")) return rows;
  let open = named.filter(({ unit, field }) => unit === "day" && mayBeDays(field.index));
  // If there is none, the dates that the sample lacks show whether the days start again.
  const months = named.filter(({ unit }) => unit === "month" || unit === "yearMonth");
  const isOneDay = open.every(({ field }) => new Set(field.values).size < 2);
  const telling = isOneDay ? [...months, ...open] : months;
  const keyOf = (row: string[]) => telling.map(({ field }) => row[field.index]).join();
  const known = new Set(rows.map(keyOf));
  const later: string[][] = [];
  let seen = 0;
  for await (const row of open.length > 0 ? moreRows() : []) {
    const rest = open.filter(({ field }) => isEarly(row[field.index]));
    if (rest.length < open.length || (later.length < LATER_ROWS && !known.has(keyOf(row)))) later.push(row);
    known.add(keyOf(row));
    open = rest;
    if (open.length === 0 || ++seen >= MORE_ROWS) break;
  }
  return [...rows, ...later];
}
