/** What detection sees of a table of records: text, so that it chooses columns as it does for a CSV. */
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import { indexes } from "../../../util/numbers.ts";
import { grouped } from "../../../util/words.ts";
import type { Sampled } from "../../detect/sample.ts";
import type { TableSource } from "../format.ts";
import { type Cell, cellText, isPolygons, type RecordReader, type RecordsLayout } from "./reader.ts";

/** So many rows are taken, spread over the first. If they do not tell, every so many of the next are looked at. */
const ROWS = { taken: 200, among: 2_000, further: 200_000, stride: 20 };
/** Of a longer text, such as an outline, the start tells enough. */
const LONGEST_TEXT = 1_000;
const POSITION_CHARACTERS = 36;

export async function sampleRecords(
  store: Store,
  source: TableSource,
  { format, reader }: { format: string; reader: RecordReader },
): Promise<Sampled | undefined> {
  const opened = await reader.open(store, source);
  if (!opened) return undefined;
  const { name, object, container, part, companions, everyColumn } = source;
  const { names, geometry, hasHeader = true, warnings = [] } = opened;
  checkWidth(name, names.length);
  const layout: RecordsLayout = { ...(opened.layout as object), format, container, part, companions, everyColumn };
  const all = indexes(names.length);
  const piece = { start: 0, end: object.size, exact: true };
  async function* rowsOf(wanted: number[]): AsyncGenerator<Cell[][]> {
    for await (const rows of reader.rows({ store, source, layout, names, wanted, piece, progress() {} })) {
      yield rows.filter((row) => typeof row !== "string");
    }
  }
  const textsOf = (row: Cell[]): string[] => all.map((index) => cellText(row[index], true).slice(0, LONGEST_TEXT));

  let first: Cell[][] = [];
  let characters = 0;
  for await (const rows of rowsOf(all)) {
    first = first.concat(rows.slice(0, ROWS.among - first.length));
    for (const row of rows) for (const cell of row) characters += lengthOf(cell);
    if (first.length === ROWS.among || characters > LIMITS.rowBytes) break;
  }
  const stride = Math.ceil(first.length / ROWS.taken);
  const taken = first.filter((_, row) => row % stride === 0);
  const holdsText = (index: number): boolean =>
    taken.some((row) => typeof row[index] === "string" || isPolygons(row[index]));
  return {
    name,
    object,
    layout,
    names,
    hasHeader,
    rows: taken.map(textsOf),
    typed: new Set(all.filter((index) => !holdsText(index))),
    geometry,
    warnings,
    async *moreRows() {
      let seen = 0;
      for await (const rows of rowsOf(all)) {
        for (const row of rows) if (seen++ < ROWS.among || seen % ROWS.stride === 0) yield textsOf(row);
        if (seen >= ROWS.further) return;
      }
    },
    async *column(index) {
      for await (const rows of rowsOf([index])) yield rows.map((row) => cellText(row[index]));
    },
  };
}

/** About that of its text, if it is one. */
function lengthOf(cell: Cell): number {
  if (isPolygons(cell)) return POSITION_CHARACTERS * cell.positions;
  return typeof cell === "string" ? cell.length : 0;
}

export function checkWidth(name: string, columns: number): void {
  if (columns <= LIMITS.columns) return;
  throw new InputError(
    `${name} has more than ${grouped(LIMITS.columns)} columns.`,
    "Check that it has one record for each event, or keep only the columns that are needed.",
  );
}
