import type { Store } from "../../../store/store.ts";
import { indexes } from "../../../util/numbers.ts";
import { counted } from "../../../util/words.ts";
import type { Source } from "../../codecs/container.ts";
import { headOf } from "../../codecs/unpack.ts";
import { isComment, isValue } from "../../detect/first-rows.ts";
import { findHeading } from "../../detect/header.ts";
import type { TableSource } from "../format.ts";
import { type Cell, cellText, type Opened, type Reading, type RecordReader, type Row } from "../records/reader.ts";
import type { TextRow } from "../text/rows.ts";
import { sheetRows } from "./cells.ts";
import { type Book, openBook } from "./package.ts";

interface SheetLayout {
  /** How many rows that are not empty lie above the first event. */
  above: number;
  hasHeader: boolean;
}

/** The header is looked for above so many rows that hold values. */
const FIRST_ROWS = { withValues: 24, most: 1000 };

export const workbookReader: RecordReader<SheetLayout> = {
  list: async (store, source) => (await bookOf(store, source)).sheets.map(({ name }) => name),
  open,
  rows,
};

async function bookOf(store: Store, source: Source): Promise<Book> {
  return openBook(store, source, await headOf(store, source));
}

async function sheetOf(store: Store, source: TableSource): Promise<{ book: Book; sheet: Source }> {
  const book = await bookOf(store, source);
  return { book, sheet: await (book.sheets.find(({ name }) => name === source.part) ?? book.sheets[0]).open() };
}

/** Titles, notes and the header are told apart as they are in a CSV. */
async function open(store: Store, source: TableSource): Promise<Opened<SheetLayout> | undefined> {
  const first = await firstRows(sheetRows(store, await sheetOf(store, source)));
  if (first.length === 0) return undefined;
  const width = Math.max(...first.map(({ fields }) => fields.length));
  const even = first.map((row) => ({ ...row, fields: indexes(width).map((index) => row.fields[index] ?? "") }));
  const { dataStart: above, hasHeader, names, titleLines } = findHeading(new Uint8Array(), even);
  const warnings =
    titleLines > 0 ? [`Took the first ${counted(titleLines, "row")} of ${source.name} for a title.`] : [];
  return { layout: { above, hasHeader }, names, hasHeader, warnings };
}

async function firstRows(batches: AsyncIterable<Cell[][]>): Promise<TextRow[]> {
  const first: TextRow[] = [];
  let [start, withValues] = [0, 0];
  for await (const batch of batches) {
    for (const cells of batch) {
      const row = {
        start,
        end: ++start,
        fields: Array.from(cells, (cell) => cellText(cell)),
        terminated: true,
        multiline: false,
      };
      if (row.fields.some((field) => field !== "")) first.push(row);
      if (row.fields.some(isValue) && !isComment(row)) withValues++;
      if (withValues === FIRST_ROWS.withValues || first.length === FIRST_ROWS.most) return first;
    }
  }
  return first;
}

async function* rows({ store, source, layout, names, wanted, progress }: Reading<SheetLayout>): AsyncGenerator<Row[]> {
  const isBlank = (cells: Cell[]): boolean => cells.every((cell) => typeof cell === "string" && cell.trim() === "");
  const isHeader = (cells: Cell[]): boolean =>
    layout.hasHeader &&
    wanted.every((index) => typeof cells[index] === "string" && cellText(cells[index]) === names[index]);
  let above = layout.above;
  for await (const batch of sheetRows(store, { ...(await sheetOf(store, source)), wanted, progress })) {
    above -= batch.splice(0, above).length;
    yield batch.filter((cells) => !isBlank(cells) && !isHeader(cells));
  }
}
