import type { Row } from "../../answer.ts";
import { measureIn } from "../../space/distance.ts";
import { viewAs } from "../../util/bytes.ts";
import { insertDescending } from "../query/descending.ts";
import { distanceOf } from "../query/within.ts";
import type { JoinJob } from "./job.ts";
import { listRound, PAIR_LENGTH } from "./list.ts";

const BATCH_ROWS = 4096;

/** A run being read: the pair at `at` in `page` is its next, and the sections `from` up to `to` are still unread. */
interface Cursor {
  task: number;
  from: number;
  to: number;
  page: Float64Array;
  at: number;
}

/** Every pair, by x1, y1, x2, then y2. No way of cutting the work, and no order of the rows, changes that order. */
export async function* mergePairs(job: JoinJob): AsyncGenerator<Row[]> {
  const lists = job.finished(listRound);
  const measure = measureIn(distanceOf(job.settings).unit);
  // Each run opens with a pair of no rows, just before its first, so that it is not read until its turn comes.
  const cursors = (await lists.reports()).flatMap((runs, task) =>
    runs.map(({ from, to, first }): Cursor => {
      return { task, from, to, page: Float64Array.of(...first, -Infinity, -Infinity, 0), at: 0 };
    }),
  );
  cursors.sort((a, b) => (precedes(a, b) ? 1 : -1));

  let rows: Row[] = [];
  for (let cursor = cursors.pop(); cursor; cursor = cursors.pop()) {
    const { page, at } = cursor;
    const distance = measure(page[at], page[at + 1], page[at + 2], page[at + 3]);
    for (let copies = page[at + 4]; copies > 0; copies--) {
      if (rows.push([page[at], page[at + 1], page[at + 2], page[at + 3], distance]) < BATCH_ROWS) continue;
      yield rows;
      rows = [];
    }
    cursor.at += PAIR_LENGTH;
    if (cursor.at === page.length && cursor.from < cursor.to) {
      for await (const { bytes } of lists.blocksOf(cursor.task, cursor.from, ++cursor.from)) {
        Object.assign(cursor, { page: viewAs(Float64Array, bytes), at: 0 });
      }
    }
    if (cursor.at < cursor.page.length) insertDescending(cursors, cursor, precedes);
  }
  if (rows.length > 0) yield rows;
}

function precedes(a: Cursor, b: Cursor): boolean {
  for (let field = 0; field < 4; field++) {
    if (a.page[a.at + field] !== b.page[b.at + field]) return a.page[a.at + field] < b.page[b.at + field];
  }
  return false;
}
