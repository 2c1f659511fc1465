import { LIMITS } from "../../../limits.ts";
import { clamp, indexes } from "../../../util/numbers.ts";
import { isSeekable, readText, textSize } from "../../codecs/open.ts";
import type { Scan } from "../../columns.ts";
import type { Piece, Table, TextLayout } from "../../table.ts";
import { type Dialect, guessRowStart } from "./rows.ts";

/** How much text on either side of a piece's start tells whether it lies inside quotes. A wrong guess costs a rescan. */
const CONTEXT_BYTES = { least: 2 ** 10, most: 2 ** 15 };

export function cutText(table: Table<TextLayout>, splitSize: number): Piece[] {
  const { object, layout } = table;
  if (!isSeekable(layout)) return [{ start: 0, end: object.size, exact: true }];
  const size = textSize(table);
  const count = Math.max(1, Math.ceil((size - layout.dataStart) / splitSize));
  return indexes(count).map((index) => {
    const start = layout.dataStart + index * splitSize;
    return { start, end: Math.min(start + splitSize, size), exact: index === 0 };
  });
}

export function dialectOf({ layout, names }: Table<TextLayout>): Dialect {
  return { separator: layout.separator, encoding: layout.encoding, width: names.length };
}

/** Where in the text a piece's first row starts, or seems to. Undefined if none does. */
export async function findFirstRow({ store, table, piece }: Scan<TextLayout>): Promise<number | undefined> {
  const { name, layout } = table;
  if (!isSeekable(layout)) return layout.dataStart;
  if (piece.exact) return piece.start;
  const context = clamp(piece.end - piece.start, CONTEXT_BYTES.least, CONTEXT_BYTES.most);
  // The line break before the first row shows where that one starts.
  const from = Math.max(0, layout.dataStart - 1, piece.start - context);
  for (let ahead = context; ; ahead *= 4) {
    const bytes = await readText(store, table, from, piece.start + ahead);
    const guess = guessRowStart({ name, bytes, final: false }, piece.start - from, dialectOf(table));
    if (guess !== undefined) return from + guess < piece.end ? from + guess : undefined;
    if (piece.start + ahead >= piece.end || ahead >= LIMITS.rowBytes) return undefined;
  }
}
