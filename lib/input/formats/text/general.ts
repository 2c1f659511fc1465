/** The general reader: it takes any row, slowly. The kernel takes the ordinary ones, and must agree with it. */
import { counted } from "../../../util/words.ts";
import { MALFORMED, SEE_TEXT, type TypedColumn } from "../../columns.ts";
import { roleColumns, type Table, type TextLayout } from "../../table.ts";
import { parseValue } from "../../values/typed.ts";
import { isBlank, type TextRow } from "./rows.ts";

/** A table, and what is read of it. */
export interface TextColumns {
  table: Table<TextLayout>;
  columns: TypedColumn[];
}

export interface RowValues {
  /** One for each column. A text is yet to be given its code. */
  values: number[];
  /** What is wrong with the row's shape. */
  misfit?: string;
  /** The worst among the values that a row needs. A header is malformed, or has a word for an id. */
  state: "malformed" | "incomplete" | "worded" | "whole";
}

/** Undefined for a blank line or a repeated header, which are not rows. */
export function interpretRow(row: TextRow, { table, columns }: TextColumns): RowValues | undefined {
  if (isBlank(row)) return undefined;
  const { fields } = row;
  const misfit = misfitOf(fields, table);
  const values = columns.map(({ index, type, format }) =>
    misfit || type === "text" ? 0 : parseValue(fields[index] ?? "", type, format),
  );
  const state = misfit ? "malformed" : stateOf(values, columns);
  const isText = state === "malformed" || state === "worded";
  return isText && isHeader(fields, table, columns) ? undefined : { values, misfit, state };
}

function stateOf(values: number[], columns: TypedColumn[]): RowValues["state"] {
  const any = (test: (value: number, column: TypedColumn) => boolean): boolean =>
    columns.some((column, place) => !column.optional && test(values[place], column));
  if (any((value) => value === MALFORMED)) return "malformed";
  if (any(Number.isNaN)) return "incomplete";
  return any((value, { type }) => value === SEE_TEXT && type === "id") ? "worded" : "whole";
}

/** Only the columns that are read are compared: if their names are in place, the rows below can be read. */
function isHeader(fields: string[], { layout, names }: Table<TextLayout>, columns: TypedColumn[]): boolean {
  return layout.hasHeader && columns.every(({ index }) => fields[index]?.toLowerCase() === names[index].toLowerCase());
}

/** A short row will do if it goes on beyond the last field with a role, which is then known to be whole. */
function misfitOf(fields: string[], table: Table): string | undefined {
  const width = table.names.length;
  if (fields.length === width) return undefined;
  const used = fields.length < width ? fields.length : fields.findLastIndex((field) => field !== "") + 1;
  const fits = fields.length < width ? roleColumns(table).every(({ index }) => index < used - 1) : used <= width;
  return fits ? undefined : `it has ${counted(used, "field")} where the table has ${width}`;
}
