/** Why a table gives no time, and what to do about it. */
import { InputError } from "../../errors.ts";
import { listed, quoted } from "../../util/words.ts";
import { isClock } from "./clocks.ts";
import { dayNumbersIn } from "./day-numbers.ts";
import { isAside, isPartOfYear, isYear, says, stemOf } from "./names.ts";
import { namedPieceOf } from "./piece-names.ts";
import { asNumber } from "./place-candidates.ts";
import { timeFlag } from "./rank.ts";
import { columnsOfField, type Evidence, type Field, offer, shown } from "./sample.ts";
import { isTimeNamed, type TimeCandidate, timeCandidateOf } from "./time-candidates.ts";

const WITHOUT_TIME = "--step all needs no time, in hotspots and areas";

export function noTimeError(evidence: Evidence): InputError {
  const { name, fields } = evidence;
  const year = fields.find(({ words }) => isYear(words));
  const parts = year ? partsBeside(evidence, year) : [];
  if (year && parts.length > 0) return datePartsError(evidence, year, parts);
  const named = fields.find((field) => isTimeNamed(field) && !says(field.words, "duration") && field.values.length > 0);
  if (named) return notTimeError(evidence, named);
  return new InputError(
    `${name} has no column that looks like a time.`,
    `Name one with --time; ${WITHOUT_TIME}. ${offer(evidence)}`,
  );
}

/** Refuses to take bare years or months where the table has more of the date. */
export function requireNoFinerDate(evidence: Evidence, { fields: [year] }: TimeCandidate): void {
  const { fields } = evidence;
  const parts = year.pieces ? [] : partsBeside(evidence, year);
  if (parts.length > 0) throw datePartsError(evidence, year, parts);
  const unread = fields.find(
    (field) => !columnsOfField(year).includes(field) && isUnreadDate(field) && !isAside(field.standing),
  );
  if (unread) throw notTimeError(evidence, unread);
}

/** Whether a column is named as a date and has digits, but cannot be read as one. */
export function isUnreadDate(field: Field): boolean {
  const { words, values } = field;
  const isNamed =
    says(words, "date", "moment") &&
    !isPartOfYear(words) &&
    !says(words, "duration") &&
    namedPieceOf(field)?.unit !== "weekday";
  return (
    isNamed &&
    /\d.*\d/.test(values[0] ?? "") &&
    values[0].length > 3 &&
    !timeCandidateOf(field, true) &&
    !isClock(field)
  );
}

function partsBeside({ fields }: Evidence, year: Field): Field[] {
  const isAlike = ({ words }: Field) =>
    [stemOf(words), stemOf(year.words)].includes("") || stemOf(words) === stemOf(year.words);
  return fields.filter(
    (field) =>
      field !== year &&
      field.values.length > 0 &&
      isPartOfYear(field.words) &&
      !isAside(field.standing) &&
      isAlike(field),
  );
}

function datePartsError(evidence: Evidence, year: Field, parts: Field[]): InputError {
  const names = listed([year, ...parts].slice(0, 4).map((field) => shown(field.name)));
  const yearly = timeCandidateOf(year, true) ? ` For whole years, pass ${timeFlag(evidence, [year])}.` : "";
  return new InputError(
    `${evidence.name} has its date in separate columns (${names}), which do not clearly make a date.`,
    `Name its pieces, as in --time YEAR,MONTH,DAY, or join them into one column such as 2015-01-31; ${WITHOUT_TIME}.${yearly}`,
  );
}

export function notTimeError(evidence: Evidence, field: Field): InputError {
  const [value] = field.values;
  const number = asNumber(value) ?? 0;
  const problem = `In ${evidence.name}, ${shown(field.name)} holds ${quoted(value)}`;
  if (number > 20_000 && number < 80_000) {
    return new InputError(
      `${problem}, which may be a spreadsheet's number for a date.`,
      `${dayNumbersIn(field) && evidence.settings.time === undefined ? `If it is, pass ${timeFlag(evidence, [field])}. Otherwise write` : "Write"} times as 2015-01-31 18:00.`,
    );
  }
  const [, time, zone] = /^(.*\d:\d\d(?:\s*[ap]m)?)\s+([a-z][\w /]*)$/i.exec(value) ?? [];
  if (time && timeCandidateOf({ ...field, values: [time] }, true)) {
    return new InputError(
      `${problem}, whose time zone is not known.`,
      `In place of ${quoted(zone)}, write an offset such as -05:00, or an IANA zone such as America/New_York.`,
    );
  }
  const isLoneClock = value.includes(":") && isClock(field);
  return new InputError(
    `${problem}, which is ${isLoneClock ? "a time of day with no date" : "not a date or a time"}.`,
    `Write times as 2015-01-31 18:00, or name another column with --time; ${WITHOUT_TIME}. ${offer(evidence)}`,
  );
}
