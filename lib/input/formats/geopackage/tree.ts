/**
 * Reads an ordinary table straight from its pages, several times as fast as SQLite in WebAssembly hands over rows, and
 * without holding the file. It must agree with SQLite.
 */

import type { InputError } from "../../../errors.ts";
import { indexes } from "../../../util/numbers.ts";
import type { Source } from "../../codecs/container.ts";
import { asObject } from "../../codecs/unpack.ts";
import { damagedError } from "../records/chunks.ts";
import type { Row } from "../records/reader.ts";
import { KIND } from "./database.ts";
import { Leaves, type TreeReading } from "./leaves.ts";
import { Cursor, LONG_ID_BYTES, PAGE, Pages, type Place, type Tree } from "./pages.ts";

const AT_ONCE = { rows: 500, bytes: 2 ** 21 };

export async function* rowsFromPages(reading: TreeReading, tree: Tree): AsyncGenerator<Row[]> {
  try {
    yield* walk(reading, tree);
  } catch (error) {
    throw error instanceof RangeError ? damaged(reading.source) : error;
  }
}

function damaged({ name }: Source): InputError {
  return damagedError(name, KIND, "is damaged (a table's pages do not fit together)");
}

/** A page, and those below it. */
interface Branch {
  page: number;
  /** Its share of the file's size, by which a leaf belongs to one piece. */
  from: number;
  to: number;
  /** The bounds of its rows' ids, by which no page can be in two pieces. */
  above: number;
  upTo: number;
}

function branchesOf({ bytes, view, start }: Place, parent: Branch): Branch[] {
  const count = view.getUint16(start + PAGE.count) + 1;
  const share = (index: number): number =>
    index === count ? parent.to : parent.from + ((parent.to - parent.from) * index) / count;
  const cursor = new Cursor();
  let { above } = parent;
  return indexes(count).map((index) => {
    const isLast = index === count - 1;
    const at = start + (isLast ? PAGE.rightmost : view.getUint16(start + PAGE.interiorHeader + 2 * index));
    const branch = { page: view.getUint32(at), from: share(index), to: share(index + 1), above, upTo: parent.upTo };
    cursor.at = at + 4;
    const id = cursor.next(bytes);
    if (isLast || cursor.at - at - 4 >= LONG_ID_BYTES) return branch;
    above = Math.max(above, id);
    return { ...branch, upTo: Math.min(id, parent.upTo) };
  });
}

async function* walk(reading: TreeReading, tree: Tree): AsyncGenerator<Row[]> {
  const { store, source, piece, progress } = reading;
  const file = await asObject(store, source);
  const pages = new Pages(file, tree);
  const leaves = new Leaves(reading, tree);
  const whole = { page: tree.root, from: 0, to: source.object.size, above: -Infinity, upTo: Infinity };
  for (const waiting: Branch[] = [whole]; waiting.length > 0; ) {
    const branch = waiting.pop() as Branch;
    const page = pages.held(branch.page) ?? (await pages.fetch(branch.page));
    if (page.bytes[page.start] === PAGE.interior) {
      const inPiece = branchesOf(page, branch).filter(({ from, to }) => to >= piece.start && from < piece.end);
      waiting.push(...inPiece.reverse());
    } else if (branch.from >= piece.start) {
      for (const long of leaves.add(page, branch)) {
        const { bytes, view } = await pages.whole(long);
        leaves.fill(long.cells, bytes, view, 0, long.length);
      }
    }
    if (leaves.rows.length < AT_ONCE.rows && leaves.bytes < AT_ONCE.bytes) continue;
    progress(Math.round((leaves.bytes * source.object.size) / file.object.size));
    yield leaves.take();
  }
  yield leaves.take();
}
