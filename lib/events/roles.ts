/** The typed columns from which a table's events are made. */
import type { ColumnType, TypedColumn } from "../input/columns.ts";
import type { Columns, PieceUnit, Table, TimeRole } from "../input/table.ts";
import type { ReadSkip } from "./batch.ts";

export type Part = "lon" | "lat" | "zone" | TimeRole | "weight";

export interface RoleColumn extends TypedColumn {
  /** What it gives an event. */
  part: Part;
  /** Why a row without it is skipped. */
  skip: ReadSkip;
  /** The piece of a time that its numbers or texts are. */
  unit?: PieceUnit;
}

/** In the order in which a fault counts. */
const ROLES: [role: keyof Columns, Part, ColumnType, ReadSkip][] = [
  ["lon", "lon", "number", "missingLocation"],
  ["lat", "lat", "number", "missingLocation"],
  ["point", "lon", "pointX", "missingLocation"],
  ["point", "lat", "pointY", "missingLocation"],
  ["zone", "zone", "id", "missingLocation"],
  ["time", "time", "time", "missingTime"],
  ["month", "month", "number", "missingTime"],
  ["day", "day", "number", "missingTime"],
  ["dayOfYear", "dayOfYear", "number", "missingTime"],
  ["clock", "clock", "clock", "missingTime"],
  ["minute", "minute", "number", "missingTime"],
  ["second", "second", "number", "missingTime"],
  ["half", "half", "text", "missingTime"],
  ["weight", "weight", "number", "missingWeight"],
];

const OF_CLOCK: Part[] = ["clock", "minute", "second", "half"];

export function typedRoles({ columns, values: format }: Table): RoleColumn[] {
  return ROLES.flatMap(([role, part, type, skip]) => {
    const column = columns[role];
    if (!column) return [];
    const { index, name, piece, numbers } = column;
    const optional = OF_CLOCK.includes(part) && format.optionalClock;
    const whole = type === "time" && columns.clock ? "date" : type;
    const read = piece ? (piece.hasWords ? "text" : "number") : whole;
    return { index, name, type: read, format: { ...format, ...numbers }, optional, part, skip, unit: piece?.unit };
  });
}

/** What a malformed value of a column is not. */
export function expectedOf({ type, unit }: TypedColumn & Pick<RoleColumn, "unit">): string {
  return NAMES[unit ?? type];
}

const NAMES: Record<ColumnType | PieceUnit, string> = {
  number: "a number",
  id: "a zone id",
  pointX: "a point",
  pointY: "a point",
  time: "a time",
  date: "a date",
  clock: "a time of day",
  text: "text",
  year: "a year",
  shortYear: "a year",
  yearMonth: "a year and a month",
  month: "a month",
  day: "a day of its month",
  dayOfYear: "a day of its year",
  minute: "a minute",
  second: "a second",
  half: "the AM or PM of its hour",
};
