/** Where the time that ranks first may not be the event's. */
import { quoted } from "../../util/words.ts";
import { agree, isSlight, refines, standingOf } from "./compare-times.ts";
import { isAside, isNamedLikeTime, isOwn, says, stemOf } from "./names.ts";
import { isUnreadDate } from "./no-time.ts";
import { namedPieces } from "./piece-names.ts";
import { describe, timeFlag } from "./rank.ts";
import { columnsOfField, type Evidence, type Field, lacksDay, shown } from "./sample.ts";
import { isTimeNamed, type TimeCandidate } from "./time-candidates.ts";

/** One end of a trip never stands in for the other: where the wanted end's column is empty, that column is the time. */
export function blankEnd(evidence: Evidence, taken: TimeCandidate): TimeCandidate | undefined {
  const { name, fields, settings, warnings } = evidence;
  const wanted = settings.event === "dropoff" ? "end" : "start";
  if ((standingOf(taken) === "end") === (wanted === "end")) return undefined;
  const blank = fields.find((field) => field.standing === wanted && isEmptyTime(field));
  if (!blank) return undefined;
  warnings.push(
    `${shown(blank.name)} of ${name} looks empty. To take ${describe(taken)} instead, pass ${timeFlag(evidence, taken.fields)}.`,
  );
  const [date, clock] = taken.fields;
  return clock && date.standing === "plain" ? { ...taken, fields: [date, blank] } : { fields: [blank] };
}

function isEmptyTime({ words, values, cells }: Field): boolean {
  return values.length === 0 && cells.length > 0 && isNamedLikeTime(words);
}

/** Says so where the time taken may not be the event's. */
export function warnOfChoice(evidence: Evidence, candidate: TimeCandidate, rivals: TimeCandidate[]): void {
  const { name, fields, settings, warnings } = evidence;
  const standing = standingOf(candidate);
  if (settings.event === "dropoff" && standing !== "end") {
    warnings.push(`${name} shows no drop-off time, so ${describe(candidate)} is taken.`);
    return;
  }
  const rival = doubtfulRival(candidate, rivals);
  const isGuess =
    isAside(standing) || (isSlight(candidate) && standing === "other" && stemOf(candidate.fields[0].words) !== "");
  const passed =
    isOwn(standing) || standing === "end"
      ? undefined
      : fields.find(
          (field) =>
            isOwn(field.standing) &&
            !candidate.fields.flatMap(columnsOfField).includes(field) &&
            (isUnreadDate(field) || (isEmptyTime(field) && says(field.words, "date", "moment", "event"))),
        );
  if (!rival && !isGuess && !passed) return;
  const why = passed
    ? `, since ${shown(passed.name)} ${passed.values.length > 0 ? `holds ${quoted(passed.values[0])}, which is not read as a time` : "looks empty"}`
    : "";
  const remedy = rival
    ? `If it is not, pass ${timeFlag(evidence, rival.fields)}.`
    : "If it is not, name another with --time, or pass --step all.";
  warnings.push(`Took ${describe(candidate)} of ${name} for the event's time${why}. ${remedy}`);
}

/** Another time that is about as likely to be the event's. */
function doubtfulRival(candidate: TimeCandidate, rivals: TimeCandidate[]): TimeCandidate | undefined {
  const standing = standingOf(candidate);
  function isAsLikely(other: TimeCandidate): boolean {
    const its = standingOf(other);
    if (other.fields[0].pieces?.day && its === "event" && !isOwn(standing) && standing !== "end") return true;
    if (candidate.years === "all" || isSlight(candidate))
      return its !== "upkeep" && its !== "later" && !isSlight(other);
    if (standing === "other") return its === "created";
    if (standing === "created") return (its === "other" || isSlight(other)) && !refines(candidate, other);
    return standing === "recorded" && its === "other" && isTimeNamed(other.fields[0]) && !isSlight(other);
  }
  return rivals.find((other) => other.fields[0].values.length > 0 && isAsLikely(other) && !agree(candidate, other));
}

/** Says so where a column that is named as a day may be the day of the month or the day of the week. */
export function warnOfDays(evidence: Evidence, { fields: [date] }: TimeCandidate): void {
  const { name, fields, settings, warnings } = evidence;
  const { year, month, day, doubtful } = date.pieces ?? {};
  if (!year || settings.time !== undefined) return;
  const months = month ? [year, month] : [year];
  if (doubtful) {
    const lead = `${shown(doubtful.name)} of ${name} shows no number above 7, and was taken for the day of the`;
    warnings.push(
      day
        ? `${lead} month. If it is the day of the week, pass ${timeFlag(evidence, months)}.`
        : `${lead} week, so each event counts in its month. If it is the day of the month, pass ${timeFlag(evidence, [...months, doubtful])}.`,
    );
  } else if (lacksDay(date)) {
    const isUnused = (field: Field) => !isAside(field.standing) && /^\d\d?(?!\d|\W\w)/.test(field.values[0] ?? "");
    const unused = namedPieces(fields).find(({ unit, field }) => unit === "day" && isUnused(field))?.field;
    if (!unused) return;
    warnings.push(
      `Each event of ${name} counts in its month. If ${shown(unused.name)} is its day of the month, pass ${timeFlag(evidence, [...months, unused])}.`,
    );
  }
}
