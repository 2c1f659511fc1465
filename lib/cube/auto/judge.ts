/** Whether a scale gives the top cells of a sample enough events. */

import type { Area, Places } from "../../grids/grid.ts";
import { folded } from "../../time/cycle.ts";
import { Tally } from "../../util/tally.ts";
import { PlaceNumbers } from "../place-numbers.ts";

/** Of the top 50 cells, the first 10 and at least 40 must hold five events, and have 24 in their neighbourhoods. */
const RULE = { top: 50, first: 10, most: 40, events: 5, around: 24 };

/** A sample's records at one scale. */
export interface Binned {
  xs: Int32Array;
  ys: Int32Array;
  /** From 0 up to `steps`. A record with a negative one is left out. */
  ts: Int32Array;
  events: Float64Array;
  steps: number;
  isCyclic: boolean;
  /** Holds every place. Neighbours are those that touch. */
  area: Area;
  places: Places;
  occupiedOnly: boolean;
}

/** From 0, for a scale at which no top cell has enough, to 1 for one that meets the rule. Less than `beyond` may be 0. `around` replaces the rule's 24. */
export function fitnessOf(binned: Binned, beyond: number, around = RULE.around): number {
  const { xs, ys, ts, events, steps, area } = binned;
  const numbers = new PlaceNumbers(area);
  const cells = new Tally();
  for (let row = 0; row < xs.length; row++) {
    if (ts[row] >= 0) cells.add(numbers.meet(xs[row], ys[row]) * steps + ts[row], events[row]);
  }
  const pairs = cells.pairs();
  let full = 0;
  for (let at = 1; at < pairs.length; at += 2) if (pairs[at] >= RULE.events) full++;
  if (scoreOf(full, full) < beyond || full === 0) return 0;
  const enough = topCells(binned, numbers, cells).map(
    ({ cell, sum }) => cells.get(cell) >= RULE.events && sum >= around,
  );
  return scoreOf(enough.slice(0, RULE.first).filter(Boolean).length, enough.filter(Boolean).length);
}

function scoreOf(amongFirst: number, amongTop: number): number {
  return (Math.min(1, amongFirst / RULE.first) + Math.min(1, amongTop / RULE.most)) / 2;
}

/** Nearly in the order of Gi*. A cell is its place's number times the steps, plus its step. */
function topCells(
  { steps, isCyclic, places, occupiedOnly }: Binned,
  numbers: PlaceNumbers,
  cells: Tally,
): { cell: number; sum: number }[] {
  const pairs = cells.pairs();
  const near: number[][] = [];
  numbers.each((x, y) => {
    const around: number[] = [];
    places.eachNeighbour(x, y, (i, j) => around.push(occupiedOnly ? numbers.find(i, j) : numbers.meet(i, j)));
    near[numbers.find(x, y)] = around.filter((place) => place >= 0);
  });
  const sums = new Tally();
  for (let at = 0; at < pairs.length; at += 2) {
    const t = pairs[at] % steps;
    const [first, last] = isCyclic && steps > 2 ? [t - 1, t + 1] : [Math.max(0, t - 1), Math.min(steps - 1, t + 1)];
    for (const place of near[(pairs[at] - t) / steps]) {
      for (let step = first; step <= last; step++) sums.add(place * steps + folded(step, steps), pairs[at + 1]);
    }
  }
  const all = sums.pairs();
  const isEnd = (cell: number): boolean => !isCyclic && (cell % steps === 0 || cell % steps === steps - 1);
  const scores = new Float64Array(all.length / 2).map(
    (_, at) => all[2 * at + 1] / Math.sqrt(isEnd(all[2 * at]) ? 2 : 3),
  );
  const least = scores.toSorted().at(-RULE.top) ?? 0;
  const top = [...scores.keys()].filter((at) => scores[at] >= least);
  // Among equals the emptiest comes first, which is the same for any order of the records.
  top.sort((a, b) => scores[b] - scores[a] || cells.get(all[2 * a]) - cells.get(all[2 * b]));
  return top.slice(0, RULE.top).map((at) => ({ cell: all[2 * at], sum: all[2 * at + 1] }));
}
