/** The columns that Hive's `key=value` folders add take a role only where the file has nothing for it. */
import { InputError } from "../../errors.ts";
import type { Place } from "./coordinates.ts";
import type { Evidence, Field } from "./sample.ts";
import type { Time } from "./time.ts";
import { timeCandidateOf } from "./time-candidates.ts";

/** A choice with what it warned of, or why none could be made. */
type Attempt<T> = { chosen: T; warnings: string[] } | { chosen?: undefined; refusal: InputError };

function attempt<T>(evidence: Evidence, fields: Field[], choose: (evidence: Evidence) => T): Attempt<T> {
  const warnings: string[] = [];
  try {
    return { chosen: choose({ ...evidence, fields, warnings }), warnings };
  } catch (refusal) {
    if (refusal instanceof InputError) return { refusal };
    throw refusal;
  }
}

function settle<T>(evidence: Evidence, outcome: Attempt<T>): T {
  if ("refusal" in outcome) throw outcome.refusal;
  evidence.warnings.push(...outcome.warnings);
  return outcome.chosen;
}

function ownFields({ fields }: Evidence): Field[] {
  return fields.filter(({ isFolder }) => !isFolder);
}

export function ownPlaceFirst(evidence: Evidence, choose: (evidence: Evidence) => Place): Place {
  const fields = ownFields(evidence);
  if (fields.length === evidence.fields.length) return choose(evidence);
  const own = attempt(evidence, fields, choose);
  return own.chosen ? settle(evidence, own) : choose(evidence);
}

/** Folders may add an hour to the file's own date. They go before bare years or months, and before a time of mere upkeep. */
export function ownTimeFirst(evidence: Evidence, choose: (evidence: Evidence) => Time): Time {
  const fields = ownFields(evidence);
  if (fields.length === evidence.fields.length || evidence.settings.time !== undefined) return choose(evidence);
  const [own, all] = [fields, evidence.fields].map((some) => attempt(evidence, some, choose));
  if (!own.chosen) {
    // A doubt among the file's own times is for the user to settle.
    const hasTimes = fields.some(holdsDates);
    return settle(evidence, hasTimes ? own : all);
  }
  const { columns, form } = own.chosen;
  const time = fields.find(({ index }) => index === columns.time?.index);
  const isYears = form.bareYears === true && time?.values.every((value) => value.length <= 6);
  const isWeak = isYears || (columns.month && !columns.day) || time?.standing === "upkeep";
  const isAddedTo = all.chosen?.columns.time?.index === columns.time?.index;
  return settle(evidence, all.chosen && (isWeak || isAddedTo) ? all : own);
}

function holdsDates(field: Field): boolean {
  const candidate = timeCandidateOf(field, false);
  return candidate !== undefined && candidate.years !== "all" && field.standing !== "upkeep";
}
