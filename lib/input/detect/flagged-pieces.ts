/** The pieces of a time as `--time` lists them. */
import { InputError } from "../../errors.ts";
import { listed, quoted } from "../../util/words.ts";
import type { PieceUnit } from "../table.ts";
import { isWeekdayName } from "../values/months.ts";
import { holdsHalves, holdsHours } from "./clocks.ts";
import { holdsPieces, joinedDate, yearUnitOf } from "./date-pieces.ts";
import { namedPieceOf, namedPieces } from "./piece-names.ts";
import { type Evidence, type Field, mostly, shown } from "./sample.ts";
import type { ClockPieces } from "./time-candidates.ts";

const ORDER = ["year", "yearMonth", "month", "day", "dayOfYear", "hour", "minute", "second"];

const FORMS =
  "List the pieces as YEAR,MONTH,DAY,HOUR,MINUTE,SECOND, as far as they go. A date may stand for the first three, and a time of day for the rest.";

const UNIT_NAMES: Partial<Record<PieceUnit, string>> = {
  month: "a month",
  day: "a day of the month",
  dayOfYear: "a day of the year",
  minute: "a minute",
  second: "a second",
};

/** The date, joined if it is in pieces, then the time of day or the hour, and what is added to that. */
export function flaggedPieces(evidence: Evidence, given: Field[]): { fields: Field[]; clockPieces: ClockPieces } {
  const half = given.slice(1).find(holdsHalves);
  const named = inOrder(given.filter((field) => field !== half));
  const [date, ...rest] = withDateJoined(evidence, named);
  const [clock, minute, second] = rest;
  if (rest.length > 3 || (minute && clock.values.length > 0 && !holdsHours(clock)))
    throw notPiecesError(evidence, given);
  if (minute) requirePiece(evidence, minute, "minute");
  if (second) requirePiece(evidence, second, "second");
  return { fields: clock ? [date, clock] : [date], clockPieces: { minute, second, half } };
}

/** Names that all tell their piece may come in any order. */
function inOrder(fields: Field[]): Field[] {
  const pieces = namedPieces(fields).filter(({ unit }) => ORDER.includes(unit));
  const isClear = new Set(pieces.map(({ unit }) => unit)).size === fields.length;
  if (!isClear || !pieces.some(({ unit }) => unit === "year")) return fields;
  return pieces.sort((a, b) => ORDER.indexOf(a.unit) - ORDER.indexOf(b.unit)).map(({ field }) => field);
}

function withDateJoined(evidence: Evidence, fields: Field[]): Field[] {
  const [year, ...rest] = fields;
  const nameOf = (field: Field) => namedPieceOf(field)?.unit;
  const unit = year.values.length === 0 && nameOf(year) === "year" ? "year" : yearUnitOf(year);
  const isClock = (field: Field) => nameOf(field) === "hour" || field.values.some((value) => value.includes(":"));
  // Two numbers may as well be a clock and its date, and six digits a whole date.
  if (!unit || rest.length === 0 || (unit === "shortYear" && rest.length === 1 && nameOf(year) !== "year"))
    return fields;
  if (unit === "yearMonth" && (isClock(rest[0]) || rest[0].values.some((value) => /^\d{3}/.test(value)))) return fields;
  if (unit !== "yearMonth") {
    if (isClock(rest[0])) throw noDayError(evidence, rest[0]);
    const isDays = ["day", "dayOfYear"].includes(nameOf(rest[0]) ?? "") || nameOf(rest[0]) === "weekday";
    if (isDays || (!holdsPieces(rest[0], "month") && holdsPieces(rest[0], "dayOfYear") && !nameOf(rest[0]))) {
      // A day of the month with no month would all fall in January.
      if (nameOf(rest[0]) === "day" && holdsPieces(rest[0], "day")) throw notPiecesError(evidence, fields);
      return [joinedDate({ unit, year, dayOfYear: requirePiece(evidence, rest[0], "dayOfYear") }), ...rest.slice(1)];
    }
  }
  const month = unit === "yearMonth" ? undefined : requirePiece(evidence, rest[0], "month");
  const [day, ...clock] = month ? rest.slice(1) : rest;
  if (day && isClock(day)) throw noDayError(evidence, day);
  return [joinedDate({ unit, year, month, day: day && requirePiece(evidence, day, "day") }), ...clock];
}

function requirePiece({ name }: Evidence, field: Field, unit: PieceUnit): Field {
  const isDay = unit === "day" || unit === "dayOfYear";
  if (isDay && (namedPieceOf(field)?.unit === "weekday" || mostly(field.values, isWeekdayName))) {
    throw new InputError(
      `In ${name}, ${shown(field.name)} is of the week, and does not give ${UNIT_NAMES[unit]}.`,
      "Give --time only the year and the month, for steps of a month or more.",
    );
  }
  if (field.values.length === 0 || holdsPieces(field, unit)) return field;
  const example = field.values.find((value) => !holdsPieces({ ...field, values: [value] }, unit)) ?? field.values[0];
  throw new InputError(
    `In ${name}, ${shown(field.name)} holds ${quoted(example)}, which is not ${UNIT_NAMES[unit]}.`,
    FORMS,
  );
}

function noDayError({ name }: Evidence, clock: Field): InputError {
  return new InputError(
    `--time gives ${shown(clock.name)} of ${name} no day for its time of day.`,
    `${FORMS} To choose events by the hour alone, use --where.`,
  );
}

export function notPiecesError({ name }: Evidence, fields: Field[]): InputError {
  return new InputError(
    `--time cannot make a time of ${listed(fields.map((field) => shown(field.name)))} of ${name}.`,
    FORMS,
  );
}
