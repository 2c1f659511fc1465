/** How the chosen time is written, where a value alone does not say. */
import { quoted } from "../../util/words.ts";
import type { ValueFormat } from "../table.ts";
import { openUsages } from "../values/abbreviations.ts";
import { HOUR, MINUTE } from "../values/calendar.ts";
import { readClock, readRange } from "../values/clock.ts";
import { fromDayNumber } from "../values/day-numbers.ts";
import { type Epoch, parseTime, startOfInterval } from "../values/time.ts";
import { holdsSeconds } from "./clocks.ts";
import { dayNumbersIn, holdsDayFractions } from "./day-numbers.ts";
import { chooseLayout, orderOfLayout } from "./digit-times.ts";
import { asNumber } from "./place-candidates.ts";
import { type Evidence, type Field, mostly, shown } from "./sample.ts";
import { isBareYear, type TimeCandidate } from "./time-candidates.ts";

export type TimeForm = Pick<
  ValueFormat,
  "epoch" | "dayNumbers" | "digits" | "bareYears" | "intervals" | "clockForm" | "optionalClock"
>;

export function timeFormOf(evidence: Evidence, candidate: TimeCandidate): TimeForm {
  const [time, clock] = candidate.fields;
  const form = numberFormOf(evidence, candidate);
  // Among times that all have a clock, `2015` is one that was cut short.
  const hasDates =
    !clock &&
    !form.epoch &&
    !form.dayNumbers &&
    !time.pieces &&
    !form.digits &&
    time.values.some((value) => /^[^:]{4,10}$/.test(value));
  if (candidate.years || hasDates) form.bareYears = true;
  if (holdsIntervals(evidence, time)) form.intervals = true;
  if (candidate.hours) form.clockForm = "hours";
  else if (clock && (candidate.fractions || holdsDayFractions(clock))) form.clockForm = "fraction";
  else if (clock && holdsSeconds(clock)) form.clockForm = "hhmmss";
  else if (holdsRanges(evidence, clock ?? time, !clock)) form.clockForm = "ranges";
  if (clock && evidence.wholeDays) form.optionalClock = true;
  warnOfSpreadsheetNumbers(evidence, candidate, form);
  if (form.epoch) warnOfOddCounts(evidence, time, form.epoch);
  warnOfCoarseDates(evidence, time);
  warnOfAbbreviations(evidence, clock ?? time);
  return form;
}

function numberFormOf(evidence: Evidence, { fields: [time], epoch, layouts, dayNumbers }: TimeCandidate): TimeForm {
  if (dayNumbers) return { dayNumbers: true };
  if (!layouts) return epoch ? { epoch } : {};
  const { name, settings, warnings } = evidence;
  const isFlagged = settings.dateOrder && layouts.map(orderOfLayout).includes(settings.dateOrder);
  if (!epoch || isFlagged) return { digits: chooseLayout(evidence, time, layouts) };
  const other = layouts.find(orderOfLayout);
  if (other) {
    warnings.push(
      `Read the numbers in ${shown(time.name)} of ${name}, such as ${quoted(time.values[0])}, as ${epoch} since 1970. ` +
        `If they are ${other}, pass --date-order ${orderOfLayout(other)}.`,
    );
  }
  return { epoch };
}

function warnOfSpreadsheetNumbers(evidence: Evidence, { fields, dayNumbers }: TimeCandidate, form: TimeForm): void {
  const { name, wholeDays, warnings } = evidence;
  const [time, clock] = fields;
  const example = time.values.find((value) => asNumber(value));
  const isVouched = evidence.settings.time !== undefined && dayNumbersIn({ ...time, words: ["date"] }) === "likely";
  if (example && dayNumbers === "possible" && !isVouched) {
    const date = new Date(fromDayNumber(asNumber(example) ?? 0) ?? 0).toISOString().slice(0, 10);
    warnings.push(
      `Read the numbers in ${shown(time.name)} of ${name} as a spreadsheet's days, so that ${quoted(example)} is on ${date}. ` +
        "If they count something else, write them as 2015-01-31 18:00.",
    );
  }
  if (form.clockForm === "fraction" && !dayNumbers && !wholeDays && evidence.settings.time === undefined) {
    warnings.push(
      `Read the numbers in ${shown(clock.name)} of ${name}, such as ${quoted(clock.values[0])}, as parts of a day. ` +
        "If they are not, write the times as 18:00.",
    );
  }
}

/** Any long number is some count since 1970, be it from another origin or rounded by a spreadsheet. */
function warnOfOddCounts({ name, warnings }: Evidence, { name: column, values }: Field, epoch: Epoch): void {
  const numbers = values.filter((value) => asNumber(value));
  const isRounded = mostly(numbers, (value) => /^\d[.,]\d{1,5}e\+?\d+$/i.test(value));
  const years = numbers.map((value) => {
    const time = parseTime(value, { epoch, decimalComma: value.includes(","), timezone: "UTC" });
    return new Date(time ?? Number.NaN).getUTCFullYear();
  });
  if (numbers.length === 0 || (!isRounded && years.some((year) => year >= 1995 && year < 2040))) return;
  const lead = `Read the numbers in ${shown(column)} of ${name}, such as ${quoted(numbers[0])}, as ${epoch} since 1970`;
  warnings.push(
    isRounded
      ? `${lead}. They seem to have lost digits in a spreadsheet: export the column again as text.`
      : `${lead}, which gives the year ${years[0]}. If they count something else, write them as 2015-01-31 18:00.`,
  );
}

function holdsIntervals({ name, warnings }: Evidence, field: Field): boolean {
  const example = field.values.find(startOfInterval);
  if (example) {
    warnings.push(
      `${shown(field.name)} of ${name} holds intervals such as ${quoted(example)}. Each counts at its start.`,
    );
  }
  return example !== undefined;
}

/** Whether `08:00-09:00` is a range. As an offset, the second part would be a real one, and shared by many times. */
function holdsRanges({ name, wholeDays, warnings }: Evidence, field: Field, hasDate: boolean): boolean {
  const ranges = field.values.flatMap((value) => {
    const text = hasDate ? /[t\s_](\d\d?(?::|h\d|\s*[ap]\.?m).*|\d{4}\D.*)$/i.exec(value)?.[1] : value;
    const ends = text && readRange(text);
    return ends ? [{ value, start: ends[0], end: ends[1], text }] : [];
  });
  if (ranges.length === 0) return false;
  const starts = new Map<number, Set<number>>();
  for (const { start, end } of ranges) starts.set(end, (starts.get(end) ?? new Set<number>()).add(start));
  const noOffsets = ranges.filter(
    ({ text, end }) => !readClock(text, { timezone: "UTC" }) || end % (30 * MINUTE) !== 0,
  );
  const isSure = 10 * noOffsets.length > ranges.length;
  // After a date, 00:00-05:00 on every row is midnight in New York. Alone, 22:00-06:00 is a night shift.
  const isSpan = ({ start, end }: { start: number; end: number }) =>
    (start < end && end - start <= 8 * HOUR) || (!hasDate && start % (30 * MINUTE) === 0);
  const isLikely =
    mostly(ranges, isSpan) &&
    !(hasDate && ranges.every(({ start }) => start === 0)) &&
    !ranges.some(({ value }) => /\dT\d/.test(value)) &&
    [...starts.values()].every(({ size }) => size < 3);
  if (!isSure && !isLikely) return false;
  const example = quoted((isSure ? noOffsets : ranges)[0].value);
  const doubt = isSure ? "" : " If the second part is an offset from UTC, write the times with their seconds.";
  if (doubt || !wholeDays) {
    warnings.push(`${shown(field.name)} of ${name} holds ranges such as ${example}. Each counts at its start.${doubt}`);
  }
  return true;
}

const BARE_MONTH = /^\d{4}[-/]\d\d$/;

function warnOfCoarseDates({ name, warnings }: Evidence, { name: column, values }: Field): void {
  const year = values.find(isBareYear);
  const month = values.find((value) => BARE_MONTH.test(value));
  const hasDays = values.some((value) => /^\d+\W\w+\W\d/.test(value));
  const coarse = year ?? month;
  if (!coarse || !(hasDays || (year && month))) return;
  const [unit, start] = year ? ["year", "1 January"] : ["month", "its first day"];
  warnings.push(
    `Some times in ${shown(column)} of ${name} give only the ${unit}, such as ${quoted(coarse)}, and count at ${start}. ` +
      `Steps shorter than a ${unit} will show a false peak there.`,
  );
}

const ABBREVIATION = /:\d\d[\d:.,]*(?:\s*[ap]\.?m\.?)?\s*[([]?([a-z]{3,4})[)\]]?(?:\s\d{4})?$/i;

function warnOfAbbreviations({ name, settings, warnings }: Evidence, field: Field): void {
  const seen = new Set(field.values.flatMap((value) => ABBREVIATION.exec(value)?.[1].toUpperCase() ?? []));
  // The column's other abbreviations may show that it is from North America.
  const isAmerican = [...seen].some((each) => /^(?:[EMPA]DT|[EM]ST)$/.test(each));
  for (const abbreviation of seen) {
    const [taken, ...others] = openUsages(abbreviation, settings.timezone);
    if (!taken || (isAmerican && taken.region === "North America")) continue;
    const offset = `UTC${taken.hours < 0 ? "-" : "+"}${Math.trunc(Math.abs(taken.hours))}${taken.hours % 1 ? ":30" : ""}`;
    warnings.push(
      `${abbreviation} in ${shown(field.name)} of ${name} has several meanings, and was read as in ${taken.region} (${offset}). ` +
        [...others, taken].map(({ region, zone }) => `For ${region}, pass --timezone ${zone}.`).join(" "),
    );
  }
}
