/** The typed columns from which a table's events are made. */
import type { ColumnType, TypedColumn } from "../input/columns.ts";
import type { Columns, Table } from "../input/table.ts";
import type { ReadSkip } from "./batch.ts";

export type Part = "lon" | "lat" | "zone" | "time" | "clock" | "weight";

export interface RoleColumn extends TypedColumn {
  /** What it gives an event. */
  part: Part;
  /** Why a row without it is skipped. */
  skip: ReadSkip;
}

/** In the order in which a fault counts. */
const ROLES: [role: keyof Columns, Part, ColumnType, ReadSkip][] = [
  ["lon", "lon", "number", "missingLocation"],
  ["lat", "lat", "number", "missingLocation"],
  ["point", "lon", "pointX", "missingLocation"],
  ["point", "lat", "pointY", "missingLocation"],
  ["zone", "zone", "id", "missingLocation"],
  ["time", "time", "time", "missingTime"],
  ["clock", "clock", "clock", "missingTime"],
  ["weight", "weight", "number", "missingWeight"],
];

export function typedRoles({ columns, values: format }: Table): RoleColumn[] {
  return ROLES.flatMap(([role, part, type, skip]) => {
    const column = columns[role];
    if (!column) return [];
    const { index, name } = column;
    const optional = type === "clock" && format.optionalClock;
    return { index, name, type: type === "time" && columns.clock ? "date" : type, format, optional, part, skip };
  });
}

/** What a malformed value is not. */
export const TYPE_NAMES: Record<ColumnType, string> = {
  number: "a number",
  id: "a zone id",
  pointX: "a point",
  pointY: "a point",
  time: "a time",
  date: "a date",
  clock: "a time of day",
  text: "text",
};
