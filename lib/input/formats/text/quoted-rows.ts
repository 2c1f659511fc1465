/** Two stray quotes in one column make valid CSV, in which all the rows between them are one field. */
import { CR, LF } from "../../../util/ascii.ts";
import { roleColumns } from "../../table.ts";
import { interpretRow, type TextColumns } from "./general.ts";
import { dialectOf } from "./pieces.ts";
import { type Excerpt, isBlank, readRow, type TextRow } from "./rows.ts";

/**
 * How many rows would be gained if each line of a row were a row itself. One such line is the row's own, as where a
 * last column holds a note. Only lines with all the separators count, so the kernel can tell which rows to hand over.
 */
export function countQuotedRows({ name, bytes }: Excerpt, row: TextRow, read: TextColumns): number {
  const { table } = read;
  const dialect = dialectOf(table);
  const width = Math.min(table.names.length, row.fields.length);
  let lines = 0;
  let withNumbers = 0;
  let withWords = 0;
  for (let start = row.start, end = start; start < row.end; start = ++end) {
    while (end < row.end && bytes[end] !== LF && bytes[end] !== CR) end++;
    const line = readRow({ name, bytes: bytes.subarray(0, end), final: true }, start, dialect);
    if (!line || isBlank(line)) continue;
    lines++;
    const outcome = line.fields.length >= width && interpretRow(line, read);
    if (!outcome || outcome.state === "malformed") continue;
    if (outcome.state === "worded" && roleColumns(table).length === 1) withWords++;
    else withNumbers++;
  }
  // Any words may be a zone's id, and an address has a comma on a line or two.
  const shaped = withWords > 2 && withNumbers + withWords === lines ? lines : withNumbers;
  return Math.max(0, shaped - 1);
}
