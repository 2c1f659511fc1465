/** Which piece of a time a column's name speaks of, and of which time. */
import { isUnitWord, qualifiersOf, type Unit, unitOfWord } from "./names.ts";
import type { Field } from "./sample.ts";

export type NamedUnit = Unit | "yearMonth" | "weekday";

export interface NamedPiece {
  field: Field;
  unit: NamedUnit;
  /** The words that say which time is meant. It is empty for `year` and `day_of_month`. */
  stem: string;
  /** Whether the name says `day of month`, and not only `day`. */
  isExplicit: boolean;
}

const WEEK =
  /^(?:week|wk|dow|wday|woche|semaine|semana|sem|settimana|tygodnia|tydnu|недели)$|week?da[yg]|ofweek|wochentag|ukedag|ugedag|veckodag|viikonpaiva|dias?semana|joursem/;
const GLUED = /^(.{3,}?)(year|month|day|hour|minute|jahr|monat|tag|stunde|jaar|maand|dag|uur)$/;
const YEAR_MONTH = /^(?:yyyymm|yearmo|yearmon|yrmo|yrmon|ym|anomes|aniomes|aaaamm)$/;
/** Words that say how a piece is written, or only link two others. */
const IDLE = /^(?:name|num|number|no|nr|nro|numero|code|cod|du|des|del|della|dell|do|da|la|l|im|in|w|v|van)$/;

function unglued(word: string): string[] {
  if (unitOfWord(word)) return [word];
  if (YEAR_MONTH.test(word)) return ["year", "month"];
  if (word === "dayof") return ["day"];
  if (word === "dom") return ["day", "month"];
  return GLUED.exec(word)?.slice(1).flatMap(unglued) ?? [word];
}

export function namedPieceOf(field: Field): NamedPiece | undefined {
  const words = field.words.flatMap(unglued);
  const stem = qualifiersOf(words)
    .filter((word) => !isUnitWord(word) && !IDLE.test(word))
    .join();
  const units = new Set(words.map(unitOfWord));
  const isWeekday = [...field.words, ...words].some((word) => WEEK.test(word));
  // Beside a year and a month, `date` may hold the day.
  const unit = isWeekday ? "weekday" : (unitOf(units) ?? (words.includes("date") ? "day" : undefined));
  return unit && { field, unit, stem, isExplicit: units.has("day") && units.has("month") };
}

/** The shortest that is named, as in `hour_of_day`. */
function unitOf(units: Set<Unit | undefined>): NamedUnit | undefined {
  const shortest = (["second", "minute", "hour", "dayOfYear", "day", "month", "year"] as const).find((unit) =>
    units.has(unit),
  );
  if (!units.has("year")) return shortest;
  return shortest === "month" ? "yearMonth" : shortest === "day" ? "dayOfYear" : shortest;
}

/** Every column that is named as a piece. After an hour, `mm` is the minute. */
export function namedPieces(fields: Field[]): NamedPiece[] {
  const pieces = fields.flatMap((field) => namedPieceOf(field) ?? []);
  return pieces.map((piece, at) =>
    piece.field.words.at(-1) === "mm" && pieces[at - 1]?.unit === "hour" ? { ...piece, unit: "minute" } : piece,
  );
}
