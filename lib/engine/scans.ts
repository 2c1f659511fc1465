import { InputError } from "../errors.ts";
import type { ScanReport } from "../events/batch.ts";
import { FAULTS_SHOWN, type Position } from "../input/columns.ts";

import { withoutFolders } from "../input/formats/folders.ts";
import { isText, type Table } from "../input/table.ts";
import type { Summary } from "../result.ts";
import { readJson } from "../store/store.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { counted, grouped, quoted } from "../util/words.ts";
import type { JobFolder } from "./job.ts";
import type { Slot } from "./split.ts";
import { type JobState, locate } from "./state.ts";

const WARNINGS_SHOWN = 10;

export interface ScanTotals extends Pick<Summary, "rowsRead" | "skipped" | "generalReaderRows" | "badRows"> {
  /** What the readers met that the user should know. */
  warnings: string[];
}

/** A position among all the rows of an input. */
type InInput<T extends Position> = T & { input: string };

/**
 * Adds up what the readers said, over the mappers whose outputs count. A header that changes is refused here and not by
 * its reader, so that it is the first one however the inputs were cut.
 */
export async function totalScans(folder: JobFolder, state: JobState): Promise<ScanTotals> {
  const scans = await scansOf(folder, state);
  const totals: ScanTotals = {
    rowsRead: sum(scans.map(({ rowsRead }) => rowsRead)),
    skipped: sumByKey(scans.map(({ skipped }) => skipped)),
    generalReaderRows: sum(scans.map(({ generalReaderRows }) => generalReaderRows)),
    badRows: [],
    warnings: [],
  };
  const { malformed } = totals.skipped;
  if (!malformed && !scans.some((scan) => scan.changedHeader || scan.quotedRows)) return totals;

  const settled = { job: folder.location, round: state.rounds.findLastIndex(({ stage }) => stage === "map") + 1 };
  const parts = (await readJson<Slot[]>(folder.store, locate(settled, "slots.json"))).flatMap((slot) => slot.parts);
  const tables = await folder.tables();
  function firstFew<T extends Position>(positionsIn: (scan: ScanReport) => T[]): InInput<T>[] {
    let rowsBefore = 0;
    const all = scans.flatMap((scan, index) => {
      const { table } = parts[index];
      rowsBefore = parts[index - 1]?.table === table ? rowsBefore + scans[index - 1].rowsRead : 0;
      return positionsIn(scan).map((each) => ({ input: tables[table].name, ...each, row: rowsBefore + each.row }));
    });
    return all.slice(0, FAULTS_SHOWN);
  }

  const [header] = firstFew(({ changedHeader }) => (changedHeader ? [changedHeader] : []));
  if (header) throw changedHeaderError(header, tables[parts[scans.findIndex((scan) => scan.changedHeader)].table]);
  totals.badRows = firstFew(({ badRows }) => badRows);
  if (malformed) totals.warnings.push(`Skipped ${counted(malformed, "malformed row")}:${listOf(totals.badRows)}`);
  const fields = firstFew(({ quotedRows }) => quotedRows?.shown ?? []);
  if (fields.length > 0) totals.warnings.push(quotedRowsWarning(scans, fields));
  return totals;
}

export async function scansOf(folder: JobFolder, { mapped = [] }: JobState): Promise<ScanReport[]> {
  return (await folder.outputs(mapped)).flatMap(({ note }) => note.scans ?? []);
}

function changedHeaderError(
  { input, row, byte, names }: InInput<Position & { names: string[] }>,
  table: Table,
): InputError {
  const first = Math.max(
    0,
    names.findIndex((name, index) => name.toLowerCase() !== table.names[index]?.toLowerCase()),
  );
  // A wide header is shown from just before its first change.
  const from = Math.max(0, first - 2);
  const shown = (all: string[]): string => quoted(`${from > 0 ? "…," : ""}${all.slice(from).join(",")}`);
  const hadHeader = isText(table) && table.layout.hasHeader;
  return new InputError(
    `In ${input}, the header changes above row ${grouped(row)} (byte ${grouped(byte ?? 0)}): ` +
      `from ${hadHeader ? shown(withoutFolders(table).names) : "none"} to ${shown(names)}. The rows below it would be misread.`,
    "Split the file so that each header begins a file of its own, and name all those files.",
  );
}

function quotedRowsWarning(scans: ScanReport[], shown: InInput<Position & { text: string }>[]): string {
  const fields = sum(scans.map(({ quotedRows }) => quotedRows?.fields ?? 0));
  const lines = sum(scans.map(({ quotedRows }) => quotedRows?.lines ?? 0));
  return (
    `${fields === 1 ? "A quoted field holds" : `${grouped(fields)} quoted fields hold`} ` +
    `${counted(lines, "line shaped like a row", "lines shaped like rows")}, read as text and not counted. ` +
    "If the quotes are stray, remove the one at each end of the field:" +
    listOf(shown.map((field) => ({ ...field, problem: `it begins ${quoted(field.text, 60)}` })))
  );
}

function listOf(rows: Summary["badRows"]): string {
  return rows.map((row) => `\n  ${describeBadRow(row)}`).join("");
}

export function describeBadRow({ input, row, byte, problem }: Summary["badRows"][number]): string {
  return `${input}, row ${grouped(row)}${byte === undefined ? "" : ` (byte ${grouped(byte)})`}: ${problem}`;
}

export function inputWarnings(tables: Table[]): string[] {
  const all = [...new Set(tables.flatMap(({ warnings }) => warnings))];
  const warnings = all.slice(0, WARNINGS_SHOWN);
  if (all.length > WARNINGS_SHOWN) {
    warnings.push(`gistar inspect shows ${counted(all.length - WARNINGS_SHOWN, "more warning")} about the inputs.`);
  }
  return warnings;
}
