/** How the times of one table stand to each other. */
import { DAY } from "../values/calendar.ts";
import type { Standing } from "./names.ts";
import { type Field, mostly } from "./sample.ts";
import { isWholeDays, type TimeCandidate, timesOf } from "./time-candidates.ts";

/** A date's own name says more than its clock's, unless it says nothing. */
export function standingOf({ fields: [date, clock] }: { fields: Pick<Field, "standing">[] }): Standing {
  return date.standing === "plain" && clock && clock.standing !== "other" ? clock.standing : date.standing;
}

/** Whether it holds years, pieces or other short numbers, under a name such as `year`, `month` or `tag` that is not "date". */
export function isSlight({ fields: [{ words, pieces }], years, layouts }: TimeCandidate): boolean {
  const isNumbers = pieces !== undefined && !pieces.year.values.some((value) => /\d[-/]\d/.test(value));
  const isShort = years === "all" || isNumbers || (layouts !== undefined && layouts[0].length <= 8);
  return isShort && !words.some((word) => /^(?:dates?|datum|fecha|datetime|дата|日期|日付)$/.test(word));
}

/** Whether a time is the same as a date, a month or a year on every row, only more exact. */
export function refines(fine: TimeCandidate, coarse: TimeCandidate): boolean {
  const standing = standingOf(fine);
  if (fine === coarse || standing === "upkeep" || standing === "later") return false;
  if ((standing === "end") !== (standingOf(coarse) === "end")) return false;
  const both = rowsOfBoth(fine, coarse);
  const dayOf = (time: number) => Math.floor(time / DAY) * DAY;
  const monthOf = (time: number) => new Date(dayOf(time)).setUTCDate(1);
  const yearOf = (time: number) => new Date(dayOf(time)).setUTCMonth(0, 1);
  const lies = (start: (time: number) => number) => both.every(([exact, whole]) => start(exact) === whole);
  const isFilled = both.length >= coarse.fields[0].values.length * 0.9;
  return (
    isFilled && both.some(([a, b]) => a !== b) && (coarse.years === "all" ? [yearOf] : [dayOf, monthOf]).some(lies)
  );
}

/** A record is not made before its event, so a time of unknown meaning that always follows the making is not that. */
export function withoutSequels(all: TimeCandidate[]): TimeCandidate[] {
  const made = all.filter((candidate) => standingOf(candidate) === "created" && !isSlight(candidate));
  function follows(candidate: TimeCandidate, making: TimeCandidate): boolean {
    const both = rowsOfBoth(candidate, making);
    const slack = isWholeDays(candidate) ? DAY - 1 : 0;
    return mostly(both, ([time, start]) => time > start) && both.every(([time, start]) => time + slack >= start);
  }
  return all.filter(
    (candidate) => standingOf(candidate) !== "other" || !made.some((making) => follows(candidate, making)),
  );
}

export function rowsOfBoth(a: TimeCandidate, b: TimeCandidate): [number, number][] {
  const others = timesOf(b);
  return timesOf(a).flatMap((time, row): [number, number][] =>
    time === undefined || others[row] === undefined ? [] : [[time, others[row]]],
  );
}

export function agree(a: TimeCandidate, b: TimeCandidate): boolean {
  const both = rowsOfBoth(a, b);
  const hasRows = a.fields[0].cells.length > 0;
  return !hasRows || (both.length > 0 && both.every(([first, second]) => Math.abs(first - second) < 1000));
}
