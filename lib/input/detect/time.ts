import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";
import type { Columns, ValueFormat } from "../table.ts";
import { DAY } from "../values/calendar.ts";
import { clocksFor, isClock, isTimeNamed, isWholeDays, type Moment, momentOf, timesOf } from "./moments.ts";
import { isHours, qualifiersOf, STANDINGS, type Standing, says } from "./names.ts";
import { asTyped, breakTie, describe, highest } from "./rank.ts";
import { columnOf, type Evidence, type Field, findField, flaggedField, mostly, offer, shown } from "./sample.ts";
import { asNumber } from "./sites.ts";

export interface Time {
  columns: Pick<Columns, "time" | "clock">;
  epoch?: ValueFormat["epoch"];
}

/** More than any real table has. It bounds the work on a very wide one. */
const MOST_TIMES = 100;

/** The event's own time. `place` is the columns that give its place. */
export function chooseTime(evidence: Evidence, place: Field[]): Time {
  const [moment, reason] = chooseMoment(evidence, place);
  const [time, clock] = moment.fields;
  const unit = moment.epoch ? `, as ${moment.epoch} since 1970` : "";
  const columns: Time["columns"] = { time: columnOf(time, reason + unit) };
  if (clock) columns.clock = columnOf(clock, `it holds the time of day for ${time.name}`);
  else warnOfHours(evidence, moment);
  return { columns, epoch: moment.epoch };
}

function chooseMoment(evidence: Evidence, place: Field[]): [Moment, reason: string] {
  const { settings, hasHeader, fields } = evidence;
  const others = fields.filter((field) => !place.includes(field));
  if (settings.time !== undefined) return [byFlag(evidence, settings.time, others), "named by --time"];
  const all = momentsOf(evidence, others);
  if (all.length === 0) throw noTimeError(evidence);
  return hasHeader ? byNames(evidence, all, place[0].standing === "start") : byPosition(evidence, all);
}

function momentsOf(evidence: Evidence, fields: Field[]): Moment[] {
  const singles = fields.flatMap((field) => singleOf(evidence, field) ?? []).slice(0, MOST_TIMES);
  const days = singles.filter(isWholeDays).map((moment) => moment.fields[0]);
  if (days.length === 0) return singles;
  const clocks = fields.filter((field) => !days.includes(field) && isClock(field)).slice(0, MOST_TIMES);
  // A time of day with a made-up date, such as 1899-12-30, is no time of its own.
  const dated = singles.filter((moment) => !clocks.includes(moment.fields[0]));
  const dates = dated.map((moment) => moment.fields[0]);
  return dated.flatMap((moment) => {
    const [date] = moment.fields;
    const partners = days.includes(date) ? clocksFor(date, clocks, dates) : [];
    return partners.length > 0 ? partners.map((clock) => ({ ...moment, fields: [date, clock] })) : [moment];
  });
}

function singleOf({ hasHeader, thorough }: Evidence, field: Field): Moment | undefined {
  const { values, cells, words } = field;
  const isNamed = isTimeNamed(field);
  if (values.length === 0) return isNamed && (!thorough || cells.length === 0) ? { fields: [field] } : undefined;
  // Under a name such as `case_id`, a long number is not a time.
  if (hasHeader && !isNamed && asNumber(values[0]) !== undefined && !mayBeTime(field)) return undefined;
  return momentOf(field, isNamed && !says(words, "duration"));
}

/** Such as `t`, `created` or `started_at`. */
function mayBeTime({ words }: Field): boolean {
  return words.join() === "t" || words.every((word) => says([word], "event", "start", "end", "recorded", "filler"));
}

/** A date finds its clock, and a clock its date. `Date,Time` names both. */
function byFlag(evidence: Evidence, given: string, others: Field[]): Moment {
  const parts = findField(evidence, given).length === 0 ? given.split(/[,+]/) : [given];
  const [field, clock] = (parts.length === 2 ? parts : [given]).map((part) => flaggedField(evidence, "--time", part));
  const alone = field.values.length === 0 ? { fields: [field] } : momentOf(field, true);
  if (alone && clock) return { ...alone, fields: [field, clock] };
  if (alone && !isWholeDays(alone)) return alone;
  const paired = momentsOf(evidence, others).filter(({ fields }) => fields.length === 2 && fields.includes(field));
  const best = highest(paired, (each) => rankOf(evidence, each, false));
  if (best.length > 0) return untie(evidence, best);
  if (alone) return alone;
  throw notTimeError(evidence, field);
}

/** A date's own name says more than its clock's, unless it says nothing. */
function standingOf({ fields: [date, clock] }: Moment): Standing {
  return date.standing === "plain" && clock && clock.standing !== "other" ? clock.standing : date.standing;
}

function rankOf({ settings }: Evidence, moment: Moment, isTrip: boolean): (number | boolean)[] {
  const standing = standingOf(moment);
  const { words } = moment.fields[0];
  const isOwnStart = standing === "start" && (isTrip || says(words, "event"));
  return [
    settings.event === "dropoff" && standing === "end",
    isOwnStart ? STANDINGS.length : STANDINGS.indexOf(standing),
    words.includes("pickup") || words.includes("dropoff"),
    isTimeNamed(moment.fields[0]),
  ];
}

function byNames(evidence: Evidence, all: Moment[], isTrip: boolean): [Moment, string] {
  const { name, settings, warnings } = evidence;
  const rank = (each: Moment) => rankOf(evidence, each, isTrip);
  function finest(coarse: Moment, others: Moment[]): Moment[] {
    const finer = isWholeDays(coarse) ? others.filter((other) => refines(other, coarse)) : [];
    const best = highest(finer, rank);
    const rest = finer.filter((other) => !best.includes(other));
    return best.length > 0 ? best.flatMap((each) => finest(each, rest)) : [coarse];
  }
  const moment = untie(evidence, [...new Set(highest(all, rank).flatMap((each) => finest(each, all)))]);
  const standing = standingOf(moment);
  const rivals = all.filter((other) => other.fields[0] !== moment.fields[0]);
  const unknown = rivals.find((other) => standingOf(other) === "other" && isTimeNamed(other.fields[0]));
  if (settings.event === "dropoff" && standing !== "end") {
    warnings.push(`${name} shows no drop-off time, so ${describe(moment)} is taken.`);
  } else if (standing === "upkeep" || (standing === "recorded" && unknown && !agree(moment, unknown))) {
    const other = unknown ? `--time ${asTyped(evidence, unknown.fields[0])}` : "--time";
    warnings.push(`Took ${describe(moment)} of ${name} for the event's time. If it is not, pass ${other}.`);
  }
  const basis = isTimeNamed(moment.fields[0]) ? "its name and its values fit" : "its values are times";
  const before = rivals.slice(0, 2).map(describe).join(" and ");
  return [moment, before ? `${basis}, and it goes before ${before}` : basis];
}

/** Whether a time is the same as a date or a month on every row, only more exact. */
function refines(fine: Moment, coarse: Moment): boolean {
  const standing = standingOf(fine);
  if (fine === coarse || standing === "upkeep" || (standing === "end") !== (standingOf(coarse) === "end")) return false;
  const both = rowsOfBoth(fine, coarse);
  const monthOf = (time: number) => new Date(Math.floor(time / DAY) * DAY).setUTCDate(1);
  const lies = (start: (time: number) => number) => both.every(([exact, whole]) => start(exact) === whole);
  const isFilled = both.length >= coarse.fields[0].values.length * 0.9;
  return isFilled && both.some(([a, b]) => a !== b) && (lies((time) => Math.floor(time / DAY) * DAY) || lies(monthOf));
}

function rowsOfBoth(a: Moment, b: Moment): [number, number][] {
  const others = timesOf(b);
  return timesOf(a).flatMap((time, row): [number, number][] =>
    time === undefined || others[row] === undefined ? [] : [[time, others[row]]],
  );
}

function agree(a: Moment, b: Moment): boolean {
  const both = rowsOfBoth(a, b);
  const hasRows = a.fields[0].cells.length > 0;
  return !hasRows || (both.length > 0 && both.every(([first, second]) => Math.abs(first - second) < 1000));
}

function untie(evidence: Evidence, tied: Moment[]): Moment {
  const flags = ({ fields }: Moment) => `--time ${fields.map((field) => asTyped(evidence, field)).join(",")}`;
  return breakTie(evidence, tied, { role: "time", agree, flags });
}

/** With no header, two times in order are a trip's start and end. */
function byPosition(evidence: Evidence, all: Moment[]): [Moment, string] {
  const isNumber = ({ fields }: Moment) => asNumber(fields[0].values[0]) !== undefined;
  const moments = highest(all, (each) => [!isNumber(each)]);
  const [first, second] = moments;
  if (moments.length === 2 && mostly(rowsOfBoth(first, second), ([start, end]) => start <= end)) {
    const [moment, nth] = evidence.settings.event === "pickup" ? [first, "first"] : [second, "second"];
    return [moment, `the ${nth} of two times in each row`];
  }
  return [untie(evidence, moments), "only its values are times"];
}

function warnOfHours({ name, fields, warnings }: Evidence, moment: Moment): void {
  const stem = qualifiersOf(moment.fields[0].words).join();
  const hours = fields.find(
    ({ words, values, index }) =>
      index !== moment.fields[0].index &&
      (isHours(words) || (says(words, "clock") && qualifiersOf(words).join() === stem)) &&
      values.length > 0,
  );
  if (!hours || !isWholeDays(moment)) return;
  warnings.push(`${describe(moment)} of ${name} holds whole days. The hours in ${shown(hours.name)} are not read.`);
}

const WITHOUT_TIME = "--step all needs no time";

function noTimeError(evidence: Evidence): InputError {
  const { name, fields } = evidence;
  const has = (word: string) => fields.some(({ words }) => words.at(-1)?.endsWith(word));
  if (has("year") && has("month")) {
    return new InputError(
      `${name} has the year and the month in separate columns, and no column of dates.`,
      `Join them into one, such as 2015-01-31; ${WITHOUT_TIME}.`,
    );
  }
  const named = fields.find((field) => isTimeNamed(field) && !says(field.words, "duration") && field.values.length > 0);
  if (named) return notTimeError(evidence, named);
  return new InputError(
    `${name} has no column that looks like a time.`,
    `Name one with --time; ${WITHOUT_TIME}. ${offer(evidence)}`,
  );
}

function notTimeError(evidence: Evidence, field: Field): InputError {
  const [value] = field.values;
  const number = asNumber(value) ?? 0;
  const problem = `In ${evidence.name}, ${shown(field.name)} holds ${quoted(value)}`;
  if (number > 20_000 && number < 80_000) {
    return new InputError(
      `${problem}, which looks like a spreadsheet's number for a date.`,
      "Format the column as a date, such as 2015-01-31 18:00, and save the file again.",
    );
  }
  const isLoneClock = value.includes(":") && isClock(field);
  return new InputError(
    `${problem}, which is ${isLoneClock ? "a time of day with no date" : "not a date or a time"}.`,
    `Write times as 2015-01-31 18:00, or name another column with --time; ${WITHOUT_TIME}. ${offer(evidence)}`,
  );
}
