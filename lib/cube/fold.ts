/** Folds the mappers' steps onto a cycle, or onto one step. That waits for the reducers, since the data may give the period. */
import type { Block } from "../analysis.ts";
import { InputError } from "../errors.ts";
import { type Axis, lengthOf } from "../grids/grid.ts";
import { type Cycle, folded } from "../time/cycle.ts";
import { shortTime } from "./bound-flags.ts";
import { Cells, T, X, Y } from "./cells.ts";
import type { Extent } from "./job.ts";
import type { Totals } from "./totals.ts";

/** The steps of the whole cycles from a period's start. Throws if there is none. */
export function wholeCycles({ name, steps, clock }: Cycle, period: Axis): Axis {
  const cycles = Math.floor(lengthOf(period) / steps);
  if (cycles > 0) return [period[0], period[0] + cycles * steps - 1];
  const [from, until] = [period[0], Math.max(period[0], period[1] + 1)].map((step) => shortTime(clock.startOf(step)));
  const shorter = { day: "", week: "--cycle day, ", year: "--cycle week, " }[name];
  throw new InputError(
    `--cycle ${name} needs a whole ${name}, and the period runs only from ${from} until ${until}.`,
    `Use ${shorter}more data, or no cycle. If the data do cover a whole ${name}, say so with --start and --end.`,
  );
}

interface Folding {
  /** Before folding. */
  extent: Extent;
  /** Without it all steps become one. */
  cycle?: Cycle;
  weighted: boolean;
  totals: Totals;
}

/** Leaves out the strays and what follows the last whole cycle, and tells `totals` of them. */
export async function* foldBlocks(blocks: AsyncIterable<Block>, folding: Folding): AsyncGenerator<Block> {
  for await (const block of blocks) {
    yield { ...block, bytes: foldCells(new Cells(new Uint8Array(block.bytes), folding.weighted), folding) };
  }
}

function foldCells(cells: Cells, { extent: { x, y, t }, cycle, totals }: Folding): Uint8Array {
  const { words, stride } = cells;
  const [, last] = cycle ? wholeCycles(cycle, t) : t;
  const isWithin = (word: number, axis: Axis): boolean => words[word] >= axis[0] && words[word] <= axis[1];
  let kept = 0;
  for (let at = 0; at < words.length; at += stride) {
    if (!(isWithin(at + X, x) && isWithin(at + Y, y) && isWithin(at + T, t))) {
      totals.addStray(cells, at);
    } else if (words[at + T] > last) {
      totals.afterCycles += cells.events(at);
    } else {
      words[at + T] = cycle ? folded(words[at + T], cycle.steps) : 0;
      cells.copy(at, cells, kept);
      kept += stride;
    }
  }
  return cells.bytes(0, kept);
}
