/** The words for a summary's parts that standard error and the page share. It runs in the browser too. */
import type { SkipReason } from "../answer.ts";
import type { InputSummary, Summary } from "../result.ts";
import { counted, listed } from "../util/words.ts";

/** Each follows a number of rows. */
const SKIP_REASONS: Record<SkipReason, string> = {
  malformed: "malformed",
  filtered: "filtered out",
  missingLocation: "with no location",
  missingTime: "with no time",
  missingWeight: "with no weight",
  unknownZone: "in no known zone",
  outsideArea: "outside the area",
  outsidePeriod: "outside the period",
  stray: "far from the rest",
};

const COLUMN_ROLES: Record<string, string> = {
  lon: "longitude",
  lat: "latitude",
  point: "location",
  zone: "zone",
  time: "time",
  dayOfYear: "day of the year",
  clock: "time of day",
  half: "AM or PM",
  weight: "weight",
};

/** What to call one of the roles that a table's columns have. The other pieces of a time show what its first is. */
export function roleName(role: string, { month, day, dayOfYear, clock, minute }: Record<string, unknown>): string {
  if (role === "time" && (month || dayOfYear)) return "year";
  if (role === "time" && day) return "year and month";
  if (role === "time" && clock && minute) return "date";
  return role === "clock" && minute ? "hour" : (COLUMN_ROLES[role] ?? role);
}

export function skippedRows({ skipped }: Summary): { reason: string; rows: number }[] {
  return (Object.keys(SKIP_REASONS) as SkipReason[])
    .map((reason) => ({ reason: SKIP_REASONS[reason], rows: skipped[reason] ?? 0 }))
    .filter(({ rows }) => rows > 0);
}

/** "trips.csv", or "12 files". */
export function inputsName(inputs: readonly InputSummary[]): string {
  const tables = inputs.reduce((total, input) => total + input.tables, 0);
  return tables > 2 ? counted(tables, "file") : listed([...new Set(inputs.flatMap(({ names }) => names))]);
}
