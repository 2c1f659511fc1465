import { BAD_ROWS_SHOWN } from "../input/batch.ts";
import type { Table } from "../input/table.ts";
import type { Summary } from "../result.ts";
import { readJson } from "../store/store.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { counted, grouped } from "../util/words.ts";
import type { JobFolder } from "./job.ts";
import type { Slot } from "./split.ts";
import { type JobState, locate } from "./state.ts";

const WARNINGS_SHOWN = 10;

export type ScanTotals = Pick<Summary, "rowsRead" | "skipped" | "generalReaderRows" | "badRows">;

/** Adds up what the readers said, over the mappers whose outputs count. */
export async function totalScans(folder: JobFolder, state: JobState): Promise<ScanTotals> {
  const scans = (await folder.outputs(state.mapped ?? [])).flatMap(({ note }) => note.scans ?? []);
  const totals: ScanTotals = {
    rowsRead: sum(scans.map(({ rowsRead }) => rowsRead)),
    skipped: sumByKey(scans.map(({ skipped }) => skipped)),
    generalReaderRows: sum(scans.map(({ generalReaderRows }) => generalReaderRows)),
    badRows: [],
  };
  if (!totals.skipped.malformed) return totals;

  const settled = { job: folder.location, round: state.rounds.findLastIndex(({ stage }) => stage === "map") + 1 };
  const parts = (await readJson<Slot[]>(folder.store, locate(settled, "slots.json"))).flatMap((slot) => slot.parts);
  const tables = await folder.tables();
  let rowsBefore = 0;
  const badRows = scans.flatMap((scan, index) => {
    const { table } = parts[index];
    rowsBefore = parts[index - 1]?.table === table ? rowsBefore + scans[index - 1].rowsRead : 0;
    return scan.badRows.map((bad) => ({ input: tables[table].name, ...bad, row: rowsBefore + bad.row }));
  });
  return { ...totals, badRows: badRows.slice(0, BAD_ROWS_SHOWN) };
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
