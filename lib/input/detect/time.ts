import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";
import type { Column, Columns, PieceUnit, TimeRole } from "../table.ts";
import { isUnknownClock } from "../values/time.ts";
import { clockPiecesOf, holdsClocks, holdsHours, warnOfUnusedClock, withClocks } from "./clocks.ts";
import { agree, isSlight, refines, rowsOfBoth, standingOf, withoutSequels } from "./compare-times.ts";
import { joinedDates } from "./date-pieces.ts";
import { holdsDayFractions } from "./day-numbers.ts";
import { flaggedPieces, notPiecesError } from "./flagged-pieces.ts";
import { isHours, isNamedLikeTime, isOfThing, isOwn, isPartOfYear, isYear, STANDINGS, says, stemOf } from "./names.ts";
import { noTimeError, notTimeError, requireNoFinerDate } from "./no-time.ts";
import { asNumber } from "./place-candidates.ts";
import { breakTie, describe, highest, timeFlag } from "./rank.ts";
import {
  columnOf,
  columnsOfField,
  type Evidence,
  type Field,
  findField,
  flaggedField,
  lacksDay,
  mostly,
  offer,
  shown,
} from "./sample.ts";
import {
  isTimeNamed,
  isWholeDays,
  possibleDayNumbers,
  type TimeCandidate,
  timeCandidateOf,
  timesOf,
  yearsOf,
} from "./time-candidates.ts";
import { blankEnd, warnOfChoice, warnOfDays } from "./time-doubts.ts";
import { type TimeForm, timeFormOf } from "./time-format.ts";

export interface Time {
  columns: Pick<Columns, TimeRole>;
  form: TimeForm;
}

/** More than any real table has. It bounds the work on a very wide one. */
const MOST_TIMES = 100;

const PIECE_NAMES = {
  month: "month",
  day: "day",
  dayOfYear: "day of the year",
  minute: "minute",
  second: "second",
  half: "AM or PM",
};

/** The event's own time. `place` is the columns that give its place. */
export function chooseTime(evidence: Evidence, place: Field[]): Time {
  const [candidate, reason] = chooseCandidate(evidence, place);
  const [time, clock] = candidate.fields;
  const form = timeFormOf(evidence, candidate);
  const unit = form.epoch ? `${form.epoch} since 1970` : form.dayNumbers ? "a spreadsheet's days" : form.digits;
  const { pieces } = time;
  const columns: Time["columns"] = {
    time: pieces
      ? pieceColumn(pieces.year, pieces.unit, reason)
      : columnOf(time, unit ? `${reason}, as ${unit}` : reason),
  };
  const added = { ...pieces, ...clockPiecesOf(evidence, candidate) };
  function add(role: keyof typeof PIECE_NAMES, to: Field): void {
    const field = added[role];
    if (field) columns[role] = pieceColumn(field, role, `it holds the ${PIECE_NAMES[role]} for ${to.name}`);
  }
  for (const role of ["month", "day", "dayOfYear"] as const) add(role, time);
  if (clock)
    columns.clock = columnOf(clock, `it holds the ${candidate.hours ? "hour" : "time of day"} for ${time.name}`);
  for (const role of ["minute", "second", "half"] as const) add(role, clock ?? time);
  warnOfDays(evidence, candidate);
  warnOfUnusedClock(evidence, candidate);
  return { columns, form };
}

function pieceColumn(field: Field, unit: PieceUnit, reason: string): Column {
  const hasWords = unit === "half" || field.values.some((value) => !/^-?\d+(?:\.\d\d?)?$/.test(value));
  return { ...columnOf(field, reason), piece: { unit, hasWords } };
}

function chooseCandidate(evidence: Evidence, place: Field[]): [TimeCandidate, reason: string] {
  const { settings, hasHeader, fields } = evidence;
  const others = fields.filter((field) => !place.includes(field));
  if (settings.time !== undefined) return [byFlag(evidence, settings.time, others), "named by --time"];
  const all = momentsOf(evidence, others);
  if (all.length === 0) throw noTimeError(evidence);
  return hasHeader ? byNames(evidence, all, place[0].standing === "start") : byPosition(evidence, all);
}

function momentsOf(evidence: Evidence, fields: Field[]): TimeCandidate[] {
  const joined = joinedDates(fields);
  const pieces = joined.flatMap(columnsOfField);
  const rest = fields.filter((field) => !pieces.includes(field));
  const singles = rest.flatMap((field) => singleOf(evidence, field) ?? []);
  // Under a name such as `time`, 44197.5 may as well be seconds, unless there is nothing else or its like is beside it.
  if (singles.every(({ dayNumbers }) => dayNumbers) && joined.length === 0) {
    const open = rest.filter((field) => !singles.some((single) => single.fields[0] === field));
    const isNamed = ({ words }: Field) => isNamedLikeTime(words);
    const hasFractions = ({ values }: Field) => mostly(values, (value) => /^[34]\d{4}[.,]\d/.test(value));
    singles.push(
      ...open
        .filter((field) => isNamed(field) && hasFractions(field))
        .flatMap((field) => possibleDayNumbers(field) ?? []),
    );
  }
  return withClocks(evidence, [...singles, ...joined.map((date) => ({ fields: [date] }))].slice(0, MOST_TIMES), rest);
}

function singleOf({ hasHeader, thorough }: Evidence, field: Field): TimeCandidate | undefined {
  const { values, cells, words } = field;
  const isNamed = isTimeNamed(field);
  if (values.length === 0) return isNamed && (!thorough || cells.length === 0) ? { fields: [field] } : undefined;
  // Under a name such as `case_id`, a long number is not a time.
  if (hasHeader && !isNamed && asNumber(values[0]) !== undefined && !mayBeTime(field) && !isYear(words))
    return undefined;
  const candidate = timeCandidateOf(field, isNamed && !says(words, "duration"));
  return candidate?.years === "all" && isOfThing(field) ? undefined : candidate;
}

/** Such as `t`, `created` or `started_at`. */
function mayBeTime({ words }: Field): boolean {
  return (
    words.join() === "t" ||
    words.every((word) => says([word], "event", "start", "end", "recorded", "created", "filler"))
  );
}

/** A date finds its clock, and a clock its date. `Date,Time` names both, and a longer list every piece. */
function byFlag(evidence: Evidence, given: string, others: Field[]): TimeCandidate {
  const parts = findField(evidence, given).length > 0 ? [given] : given.split(given.includes(",") ? "," : "+");
  const isList = parts.every((part) => findField(evidence, part).length > 0);
  const named = (parts.length === 2 || isList ? parts : [given]).map((part) => flaggedField(evidence, "--time", part));
  if (named.length > 1) {
    const { fields, clockPieces } = flaggedPieces(evidence, named);
    const candidate = fields.length > 1 ? namedPair(evidence, fields) : flaggedCandidate(fields[0]);
    if (!candidate) throw notTimeError(evidence, fields[0]);
    return { ...candidate, clockPieces };
  }
  const [field] = named;
  const alone = flaggedCandidate(field);
  if (alone && !isWholeDays(alone)) return alone;
  const paired = momentsOf(evidence, others).filter(({ fields }) => fields.length === 2 && fields.includes(field));
  const best = highest(paired, (each) => rankOf(evidence, each, false));
  if (best.length > 0) return untie(evidence, best);
  if (alone) return alone;
  throw notTimeError(evidence, field);
}

function flaggedCandidate(field: Field): TimeCandidate | undefined {
  return field.values.length === 0
    ? { fields: [field] }
    : (timeCandidateOf(field, true) ?? yearsOf(field) ?? possibleDayNumbers(field));
}

function namedPair(evidence: Evidence, named: Field[]): TimeCandidate {
  const isDate = (field: Field) => field.values.length > 0 && timeCandidateOf(field, true) !== undefined;
  const [date, clock] = !isDate(named[0]) && isDate(named[1]) ? named.toReversed() : named;
  const candidate = flaggedCandidate(date);
  if (
    candidate?.years === "all" ||
    (isPartOfYear(clock.words) && !says(clock.words, "clock") && !/^h/i.test(clock.name) && holdsHours(clock))
  ) {
    throw notPiecesError(evidence, named);
  }
  if (!candidate) throw notTimeError(evidence, date);
  const hours = holdsHours(clock) || (clock.values.every(isUnknownClock) && isHours(clock.words));
  const fractions = holdsDayFractions(clock, true);
  if (
    hours ||
    fractions ||
    clock.values.length === 0 ||
    holdsClocks(clock, true) ||
    clock.values.some((value) => holdsClocks({ ...clock, values: [value] }, true))
  ) {
    return { ...candidate, fields: [date, clock], hours, fractions };
  }
  throw new InputError(
    `In ${evidence.name}, ${shown(clock.name)} holds ${quoted(clock.values[0])}, which is not a time of day.`,
    `Write it as 18:00, or name another column. ${offer(evidence)}`,
  );
}

function rankOf({ settings }: Evidence, candidate: TimeCandidate, isTrip: boolean): (number | boolean)[] {
  const standing = standingOf(candidate);
  const { words } = candidate.fields[0];
  const isOwnStart = standing === "start" && (isTrip || says(words, "event"));
  const rank = isOwnStart ? STANDINGS.length : STANDINGS.indexOf(standing);
  // A year comes after every other time of the event, and before housekeeping if it is the event's own.
  const ceiling = STANDINGS.indexOf("created") + (isOwn(standing) || stemOf(words) === "" ? 0.5 : -0.5);
  return [
    settings.event === "dropoff" && standing === "end",
    isSlight(candidate) ? Math.min(rank, ceiling) : rank,
    rank,
    candidate.years !== "all",
    words.includes("pickup") || words.includes("dropoff"),
    isTimeNamed(candidate.fields[0]),
  ];
}

function byNames(evidence: Evidence, all: TimeCandidate[], isTrip: boolean): [TimeCandidate, string] {
  const rank = (each: TimeCandidate) => rankOf(evidence, each, isTrip);
  function finest(coarse: TimeCandidate, others: TimeCandidate[]): TimeCandidate[] {
    // Pieces add nothing to a column of dates where the time of day has no bearing.
    const hasDays = () => timesOf(coarse).some((time) => time !== undefined && new Date(time).getUTCDate() !== 1);
    const isNeedless = (other: TimeCandidate) => other.fields[0].pieces && evidence.wholeDays && hasDays();
    const finer = isWholeDays(coarse) ? others.filter((other) => !isNeedless(other) && refines(other, coarse)) : [];
    const best = highest(finer, rank);
    const rest = finer.filter((other) => !best.includes(other));
    return best.length > 0 ? best.flatMap((each) => finest(each, rest)) : [coarse];
  }
  const first = highest(withoutSequels(all), rank);
  const candidate = untie(evidence, [...new Set(first.flatMap((each) => finest(each, all)))]);
  const blank = blankEnd(evidence, candidate);
  if (blank) return [blank, "its name fits, though it has shown no values"];
  if (candidate.years === "all" || lacksDay(candidate.fields[0])) requireNoFinerDate(evidence, candidate);
  const rivals = all.filter((other) => other.fields[0] !== candidate.fields[0]);
  // A time that only adds the hours to the event's own date needs no excuse.
  if (first.includes(candidate) || first[0].years || evidence.settings.event === "dropoff")
    warnOfChoice(evidence, candidate, rivals);
  const basis = isTimeNamed(candidate.fields[0]) ? "its name and its values fit" : "its values are times";
  const before = rivals.slice(0, 2).map(describe).join(" and ");
  return [candidate, before ? `${basis}, and it goes before ${before}` : basis];
}

function untie(evidence: Evidence, tied: TimeCandidate[]): TimeCandidate {
  const flags = ({ fields }: TimeCandidate) => timeFlag(evidence, fields);
  return breakTie(evidence, tied, { role: "time", agree, flags });
}

/** With no header, two times in order are a trip's start and end. */
function byPosition(evidence: Evidence, all: TimeCandidate[]): [TimeCandidate, string] {
  const isNumber = ({ fields }: TimeCandidate) => asNumber(fields[0].values[0]) !== undefined;
  const candidates = highest(all, (each) => [!isNumber(each)]);
  const [first, second] = candidates;
  if (candidates.length === 2 && mostly(rowsOfBoth(first, second), ([start, end]) => start <= end)) {
    const [candidate, nth] = evidence.settings.event === "pickup" ? [first, "first"] : [second, "second"];
    return [candidate, `the ${nth} of two times in each row`];
  }
  return [untie(evidence, candidates), "only its values are times"];
}
