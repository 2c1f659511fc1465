/** The general reader: it takes any row, slowly. The kernel takes the ordinary ones, and must agree with it. */
import { counted, quoted } from "../../../util/words.ts";
import type { ReadSkip } from "../../batch.ts";
import type { Column, Table } from "../../table.ts";
import { isMissing } from "../../values/missing.ts";
import { parseNumber } from "../../values/number.ts";
import { isEmptyPoint, parsePoint } from "../../values/point.ts";
import { parseDateAndClock, parseTime } from "../../values/time.ts";
import { isBlank, type TextRow } from "./rows.ts";

/** A usable row's values, as in a `Batch`. */
export type Values = Record<"lon" | "lat" | "time" | "weight" | "zone", number>;

export interface Skip {
  skip: ReadSkip;
  /** What is wrong with a malformed row. */
  problem?: string;
}

/** Undefined for a blank line or a repeated header, which are not rows. */
export function interpretRow(row: TextRow, table: Table): Values | Skip | undefined {
  if (isBlank(row)) return undefined;
  const problem = misfit(row.fields, table);
  const outcome: Values | Skip = problem ? { skip: "malformed", problem } : readValues(row.fields, table);
  const isText = "skip" in outcome ? outcome.skip === "malformed" : Number.isNaN(outcome.zone);
  if (isText && isHeader(row.fields, table)) return undefined;
  if ("skip" in outcome && outcome.problem && !row.terminated) {
    outcome.problem += "; the file ends in this row, as a download that was cut short would";
  }
  return outcome;
}

/** The columns that are read, from left to right. */
export function neededColumns({ columns }: Table): Column[] {
  return Object.values(columns)
    .filter((column) => column !== undefined)
    .sort((a, b) => a.index - b.index);
}

/** Only the needed columns are compared: if their names are in place, the rows below can be read. */
function isHeader(fields: string[], table: Table): boolean {
  const { layout, names } = table;
  if (layout.format !== "text" || !layout.hasHeader) return false;
  return neededColumns(table).every(({ index }) => fields[index]?.toLowerCase() === names[index].toLowerCase());
}

/** A short row will do if it goes on beyond the last needed field, which is then known to be whole. */
function misfit(fields: string[], table: Table): string | undefined {
  const width = table.names.length;
  if (fields.length === width) return undefined;
  const used = fields.length < width ? fields.length : fields.findLastIndex((field) => field !== "") + 1;
  const fits = fields.length < width ? neededColumns(table).every(({ index }) => index < used - 1) : used <= width;
  return fits ? undefined : `it has ${counted(used, "field")} where the table has ${width}`;
}

function readValues(fields: string[], { columns, values: format }: Table): Values | Skip {
  const { lon, lat, point, zone, time, clock, weight } = columns;
  const values: Values = { lon: 0, lat: 0, time: 0, weight: 0, zone: 0 };
  let malformed: Skip | undefined;
  let missing: Skip | undefined;

  function read<T>(column: Column, skip: ReadSkip, kind: string, parse: (text: string) => T | undefined) {
    const text = fields[column.index];
    const value = parse(text);
    if (value !== undefined) return value;
    if (isMissing(text) || (column === point && isEmptyPoint(text))) missing ??= { skip };
    else malformed ??= { skip: "malformed", problem: `${column.name} is ${quoted(text)}, which is not ${kind}` };
    return undefined;
  }
  const asNumber = (text: string) => parseNumber(text, format.decimalComma);
  const asZone = (text: string) => (isMissing(text) ? undefined : (asNumber(text) ?? Number.NaN));

  if (lon) values.lon = read(lon, "missingLocation", "a number", asNumber) ?? 0;
  if (lat) values.lat = read(lat, "missingLocation", "a number", asNumber) ?? 0;
  if (point) {
    [values.lon, values.lat] = read(point, "missingLocation", "a point", (text) => parsePoint(text, format)) ?? [0, 0];
  }
  if (zone) values.zone = read(zone, "missingLocation", "a zone id", asZone) ?? 0;
  if (time && clock) {
    const at = (date: string, clockText: string) => parseDateAndClock(date, clockText, format);
    const whole = at(fields[time.index], fields[clock.index]);
    if (whole === undefined) {
      // Each of the two is read beside a valid stand-in for the other, to tell which is at fault.
      const date = read(time, "missingTime", "a date", (text) => at(text, "00:00"));
      const partner = date === undefined ? "2000-01-01" : fields[time.index];
      read(clock, "missingTime", "a time of day", (text) => at(partner, text));
    }
    values.time = whole ?? 0;
  } else if (time) {
    values.time = read(time, "missingTime", "a time", (text) => parseTime(text, format)) ?? 0;
  }
  if (weight) values.weight = read(weight, "missingWeight", "a number", asNumber) ?? 0;
  return malformed ?? missing ?? values;
}
