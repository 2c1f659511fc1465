/** Columns of times of day, and the dates that they go with. */

import { DAY, HOUR } from "../values/calendar.ts";
import { isUnknownClock, parseClock } from "../values/time.ts";
import { parsePiece } from "../values/time-pieces.ts";
import { holdsPieces } from "./date-pieces.ts";
import { holdsDayFractions } from "./day-numbers.ts";
import { isAside, isHours, isOwn, qualifiersOf, says, stemOf } from "./names.ts";
import { namedPieceOf, namedPieces } from "./piece-names.ts";
import { describe, highest, timeFlag } from "./rank.ts";
import { columnsOfField, type Evidence, type Field, lacksDay, mostly, shown } from "./sample.ts";
import { type ClockPieces, isWholeDays, lacksClock, type TimeCandidate, timesOf } from "./time-candidates.ts";

/** More than any real table has. It bounds the work on a very wide one. */
const MOST_CLOCKS = 100;

/** With no name to say otherwise, times that all fall short of this are durations. */
const LONGEST_DURATION = 4 * HOUR;

/** Among numbers, these stand for a time that is not known. */
const UNKNOWN = /^(?:9{4,6}|unk(?:nown)?|[-?]+)$/i;

function clockIn(value: string): number | undefined {
  return parseClock(value, "ranges");
}

/** `trip_time` is a duration, and `trip_start_time` is not. */
function isDuration({ words }: Field): boolean {
  const isEndOfTrip = says(words, "start", "end");
  return words.some((word) => says([word], "duration") && !(isEndOfTrip && /^(?:trip|ride|travel)$/.test(word)));
}

function isClockNamed({ words }: Field): boolean {
  return says(words, "clock", "moment") || isHours(words);
}

/** Whether the values are times of day, whatever they mean. Bare numbers are so only if `named`. */
export function holdsClocks(field: Field, named: boolean): boolean {
  const { values } = field;
  if (named && holdsDayFractions(field)) return true;
  if (!mostly(values, (value) => /^\d+(?:[.,]\d+)?$/.test(value))) {
    return mostly(values, (value) => (named || /[:m]|h\s?\d/i.test(value)) && clockIn(value) !== undefined);
  }
  if (!named) return false;
  // 830 and 8.30 are 8:30 only if hardly any number has minutes above 59.
  const known = values.map((value) => value.replace(/[.,]0$/, "")).filter((value) => !UNKNOWN.test(value));
  const form = holdsSeconds(field) ? "hhmmss" : undefined;
  const times = known.flatMap((value) => parseClock(value.padStart(4, "0"), form) ?? []);
  const isAmount = known.some((value) => value.includes(".")) && times.every((time) => time < LONGEST_DURATION);
  return times.length >= 0.95 * known.length && known.some((value) => value.length > 2) && !isAmount;
}

/** Whether a column of clocks holds numbers such as 83000, which is 8:30:00. */
export function holdsSeconds({ values }: Field): boolean {
  return mostly(values, (value) => /^\d{5,6}(?:[.,]0)?$/.test(value));
}

/** Whether the values are whole hours. 99 stands for an unknown one. */
export function holdsHours({ values }: Field): boolean {
  const isHour = (value: string) => /^\d\d?(?:[.,]0)?$/.test(value) && parseClock(value, "hours") !== undefined;
  return values.some(isHour) && values.every((value) => isHour(value) || isUnknownClock(value));
}

/** Whether name and values say that a column holds times of day, and it is filled well enough to rely on. */
export function isClock(field: Field): boolean {
  const { words, values, cells } = field;
  const isNamed = isClockNamed(field) && !isDuration(field);
  return (isNamed || words.length === 0) && 2 * values.length >= cells.length && holdsClocks(field, isNamed);
}

/** The times that `singles` give once each date has its clock among `fields`. */
export function withClocks(evidence: Evidence, singles: TimeCandidate[], fields: Field[]): TimeCandidate[] {
  const days = singles.filter(isWholeDays).map((candidate) => candidate.fields[0]);
  if (days.length === 0) return singles;
  const clocks = fields.filter((field) => !days.includes(field) && isClock(field)).slice(0, MOST_CLOCKS);
  // A time of day with a made-up date, such as 1899-12-30, is no time of its own.
  const dated = singles.filter((candidate) => !clocks.includes(candidate.fields[0]));
  const dates = dated.filter(({ years }) => years !== "all").map((candidate) => candidate.fields[0]);
  const own = dates.filter(({ standing, values }) => !isAside(standing) && values.length > 0);
  const spare = fields.filter((field) => !dates.includes(field));
  return dated.flatMap((candidate) => {
    const [date] = candidate.fields;
    if (!days.includes(date) || !dates.includes(date) || lacksDay(date)) return [candidate];
    const partners = clocksFor(date, clocks, dates);
    if (partners.length > 0) return partners.map((clock) => ({ ...candidate, fields: [date, clock] }));
    if (!lacksClock(candidate)) return [candidate];
    const isOnlyDate = (own.length > 0 ? own : dates).every((other) => other === date);
    const only = isOnlyDate ? onlyClock(date, spare) : undefined;
    if (only) return [{ ...candidate, fields: [date, only] }];
    const hours = hoursFor(date, spare, isOnlyDate);
    // Hours that run from 1 to 24 would move a date, so they are left alone where they do not matter.
    const isPiece = hours && (date.pieces || pieceBeside(fields, hours, "minute"));
    const isTaken = hours && (!evidence.wholeDays || (isPiece && !hours.values.some((value) => /^24/.test(value))));
    return [isTaken ? { ...candidate, fields: [date, hours], hours: true } : candidate];
  });
}

/** The columns of times of day that may go with a column of dates by their names. */
function clocksFor(date: Field, clocks: Field[], dates: Field[]): Field[] {
  const stem = ({ words }: Field) => qualifiersOf(words).join();
  const isNext = (clock: Field) => clock.index === date.index + 1;
  if (date.words.length === 0) return clocks.filter(isNext);
  const namesakes = clocks.filter((clock) => stem(clock) === stem(date));
  if (namesakes.length > 0) return namesakes.some(isNext) ? namesakes.filter(isNext) : namesakes;
  const free = clocks.filter((clock) => !dates.some((other) => stem(other) === stem(clock)));
  return free.filter((clock) => {
    if (stem(clock) === "") return isNext(clock) || dates.length === 1;
    if (clock.standing === "other") return stem(date) === "" && isNext(clock);
    return clock.standing === date.standing || (stem(date) === "" && !isAside(clock.standing));
  });
}

/** The table's one column of times of day, whatever it is called and however often it is blank. */
function onlyClock(date: Field, fields: Field[]): Field | undefined {
  const clocks = fields.filter((field) => {
    const isNamed = isClockNamed(field);
    if (isDuration(field) || isAside(field.standing) || !holdsClocks(field, isNamed)) return false;
    const times = field.values.map(clockIn);
    const isSound = times.filter((time) => time !== undefined).length >= 0.9 * times.length;
    return isNamed || (isSound && times.some((time = 0) => time >= LONGEST_DURATION));
  });
  const [clock, another] = highest(clocks, (field) => [isClockNamed(field)]);
  const ends = [date.standing, clock?.standing];
  return another || (ends.includes("start") && ends.includes("end")) ? undefined : clock;
}

function hoursFor(date: Field, fields: Field[], isOnlyDate: boolean): Field | undefined {
  // In Danish and Norwegian, `time` is the hour.
  const isNamed = (field: Field) =>
    isHours(field.words) ||
    (date.pieces && namedPieceOf(field)?.unit === "hour") ||
    (field.words.join() === "time" && pieceBeside(fields, field, "minute"));
  const all = fields.filter((field) => isNamed(field) && !isDuration(field) && holdsHours(field));
  const stems = [stemOf(date.words), ...(isOnlyDate ? [""] : [])];
  const isNamesake = (field: Field, stem: string) => [stemOf(field.words), namedPieceOf(field)?.stem].includes(stem);
  const namesake = stems.map((stem) => all.find((field) => isNamesake(field, stem))).find((field) => field);
  const isLoose = date.pieces && isOnlyDate && stems[0] === "";
  return namesake ?? (isLoose ? all.find(({ standing }) => isOwn(standing)) : undefined);
}

/** The minute or the second that is named like an hour. */
function pieceBeside(fields: Field[], hours: Field, unit: "minute" | "second"): Field | undefined {
  const stem = namedPieceOf(hours)?.stem ?? "";
  const fits = (field: Field) => holdsPieces(field, unit);
  return namedPieces(fields).find((piece) => piece.unit === unit && piece.stem === stem && fits(piece.field))?.field;
}

export function holdsHalves(field: Field): boolean {
  return holdsPieces(field, "half") && field.values.some((value) => Number.isFinite(parsePiece(value, "half")));
}

/** The columns that go with a candidate's time of day: those that `--time` lists, or else those named like it. */
export function clockPiecesOf(evidence: Evidence, candidate: TimeCandidate): ClockPieces {
  const { fields } = evidence;
  const { clockPieces, hours } = candidate;
  const half = clockPieces?.half ?? halvesFor(evidence, candidate);
  if (clockPieces || !hours) return { ...clockPieces, half };
  const minute = pieceBeside(fields, candidate.fields[1], "minute");
  return { minute, second: minute && pieceBeside(fields, candidate.fields[1], "second"), half };
}

/** The column that has the AM or PM of times on a 12-hour clock. */
function halvesFor(evidence: Evidence, candidate: TimeCandidate): Field | undefined {
  const clock = candidate.fields[candidate.fields.length - 1];
  const all = evidence.fields.filter((field) => /^[ap]\W*m/i.test(field.values[0] ?? "") && holdsHalves(field));
  if (all.length === 0 || lacksClock(candidate) || (evidence.wholeDays && candidate.fields.length === 1))
    return undefined;
  if (candidate.epoch || clock.values.some((value) => /\d\s*[ap]\.?m|:\d\d.*(?:z|[-+]\d\d)/i.test(value)))
    return undefined;
  const isAfternoon = (time = 0) => ((time % DAY) + DAY) % DAY >= 13 * HOUR;
  // The column may only say which shift it was, so the times must show that they stop at 12:59.
  if (timesOf(candidate).some(isAfternoon)) return undefined;
  const isNamed = ({ name }: Field) => /am\W?_?pm|meridi/i.test(name);
  const likely = all.filter((field) => isNamed(field) || field.values.some((half) => /p/i.test(half)));
  const shared = ({ words }: Field) => qualifiersOf(words).filter((word) => clock.words.includes(word)).length;
  return highest(likely, (field) => [
    shared(field),
    field.index > clock.index,
    -Math.abs(field.index - clock.index),
  ])[0];
}

/** Where the time of day matters, warns of a column that may hold it and is not read. */
export function warnOfUnusedClock(evidence: Evidence, candidate: TimeCandidate): void {
  const { name, fields, wholeDays, warnings } = evidence;
  const [date, clock] = candidate.fields;
  if (wholeDays) return;
  const others = fields.filter((field) => !columnsOfField(date).includes(field) && field.values.length > 0);
  const minutes = candidate.hours ? pieceBeside(fields, clock, "minute") : undefined;
  if (minutes && candidate.clockPieces && !candidate.clockPieces.minute) {
    warnings.push(`${shown(clock.name)} of ${name} holds whole hours. ${shown(minutes.name)} is not read.`);
  } else if (
    minutes?.cells.some((cell, row) => !isUnknownClock(clock.cells[row]) && clock.cells[row] && isUnknownClock(cell))
  ) {
    warnings.push(
      `Some rows of ${name} have an hour and no known minute in ${shown(minutes.name)}. Each counts at the start of its hour.`,
    );
  }
  if (clock && date.values.length > 0 && date.values.every((value) => /^\d{4}[-/]\d\d$/.test(value))) {
    warnings.push(
      `${shown(date.name)} of ${name} gives no day, so the times in ${shown(clock.name)} count on the first of each month.`,
    );
  }
  if (candidate.years === "all" || !lacksClock(candidate)) return;
  const lead = `${describe(candidate)} of ${name} holds whole days.`;
  const readable = others.filter((field) => {
    const isNamed = isClockNamed(field) && !isDuration(field);
    // Under a name such as `time_precision`, small numbers are codes.
    const isTimeOfDay =
      says(field.words.slice(-1), "clock", "moment") || field.values.some((value) => Number(value) > 9);
    const mayBeHours = isHours(field.words) || (isNamed && isTimeOfDay);
    return holdsClocks(field, isNamed) || (mayBeHours && holdsHours(field));
  });
  const [likeliest] = highest(readable, (field) => [!isDuration(field), !isAside(field.standing), isClockNamed(field)]);
  const unreadable = others.find(
    (field) => isHours(field.words) || (says(field.words, "clock") && stemOf(field.words) === stemOf(date.words)),
  );
  const unused = likeliest ?? unreadable;
  if (lacksDay(date)) {
    if (unused) warnings.push(`${describe(candidate)} of ${name} gives no day, so ${shown(unused.name)} is not read.`);
  } else if (likeliest) {
    const flag = timeFlag(evidence, [date, likeliest]);
    warnings.push(`${lead} If ${shown(likeliest.name)} holds the events' time of day, pass ${flag}.`);
  } else if (unreadable) {
    warnings.push(`${lead} The hours in ${shown(unreadable.name)} are not read: write them as 18:00.`);
  }
}
