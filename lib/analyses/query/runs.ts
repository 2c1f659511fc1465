/** Rows in order of distance, sorted in runs that fit in memory and merged as they are printed. */

import type { Outputs } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import { insertDescending } from "./descending.ts";
import { type PageWriter, readPages } from "./pages.ts";

const BATCH_ROWS = 1024;

export interface Candidate {
  distance: number;
  /** As `recordEncoder` gives it. */
  json: string;
}

/** Sorted rows in a mapper's pages `from` up to `to`. */
export interface SortedRun {
  from: number;
  to: number;
  /** The distance of its first row. JSON turns one that overflowed into null. */
  least: number | null;
}

export async function writeRun(pages: PageWriter, sorted: readonly Candidate[]): Promise<SortedRun> {
  const from = pages.pages;
  for (const { json } of sorted) {
    pages.add(json);
    if (pages.isFull) await pages.turn();
  }
  await pages.turn();
  return { from, to: pages.pages, least: sorted[0].distance };
}

/** A run being read. `page` holds what is left of its latest page, the next row last. */
interface Cursor extends SortedRun {
  task: number;
  /** Its place among the runs, which follow the order of the inputs. */
  order: number;
  page: Row[];
}

/** The first `count` rows of all the runs. Equal distances keep the order of the inputs. */
export async function* mergeRuns(mapped: Outputs<{ runs: SortedRun[] }>, count: number): AsyncGenerator<Row[]> {
  const cursors = (await mapped.reports())
    .flatMap(({ runs }, task) => runs.map((run) => ({ ...run, task })))
    .map((run, order): Cursor => ({ ...run, order, page: [] }))
    .sort((a, b) => (precedes(a, b) ? 1 : -1));
  let rows: Row[] = [];
  for (let left = count; left > 0; left--) {
    const cursor = cursors.pop() as Cursor;
    if (cursor.page.length === 0) await readOn(cursor, mapped);
    if (rows.push(cursor.page.pop() as Row) === BATCH_ROWS) {
      yield rows;
      rows = [];
    }
    if (cursor.page.length === 0 && cursor.from < cursor.to) await readOn(cursor, mapped);
    if (cursor.page.length === 0) continue;
    cursor.least = cursor.page[cursor.page.length - 1].at(-3) as number | null;
    insertDescending(cursors, cursor, precedes);
  }
  if (rows.length > 0) yield rows;
}

async function readOn(cursor: Cursor, mapped: Outputs<unknown>): Promise<void> {
  for await (const page of readPages(mapped.blocksOf(cursor.task, cursor.from, ++cursor.from))) {
    cursor.page = page.reverse();
  }
}

function precedes(a: Cursor, b: Cursor): boolean {
  return a.least === b.least ? a.order < b.order : (a.least ?? Infinity) < (b.least ?? Infinity);
}
