/** What shapes a cube's counts. Analyses that differ in nothing else can use each other's. */
import type { Block, Keeping, Times } from "../analysis.ts";
import { type Axis, BUCKETS, FARTHEST, lengthOf } from "../grids/grid.ts";
import type { Table } from "../input/table.ts";
import { LIMITS } from "../limits.ts";
import { Cells, T, X, Y } from "./cells.ts";
import { type CubeJob, EVENT_LIST, listsEvents, MOST_LISTED, stepOf } from "./job.ts";
import { Merger } from "./merge.ts";
import { monthsNamed } from "./plan.ts";
import { cube } from "./settings.ts";

/** These come into play only when the counts are scored. */
const SCORING = ["radius", "timeRadius", "inference", "correction"];
const SHAPING = [...Object.keys(cube).filter((name) => !SCORING.includes(name)), "splitAt"];

export function cubeKeeping(job: CubeJob): Keeping {
  const { settings, prepared } = job;
  const { pass, grid, named, from = -Infinity, to = Infinity } = prepared;
  const values: Record<string, unknown> = { ...settings, step: stepOf(settings) };
  function ownTimes({ name }: Table): Times {
    const { first = from, last = to } = monthsNamed([name]) ?? {};
    return [
      settings.start === undefined ? Math.max(from, first) : -Infinity,
      settings.end === undefined ? Math.min(to, last) : Infinity,
    ];
  }
  return {
    basis: [pass === "sample", grid, SHAPING.map((name) => values[name]), named || [from, to]],
    files: [settings.mask, settings.zones],
    compact: pass === "sample" ? undefined : (blocks) => mergeCells(blocks, settings.weight !== undefined),
    extra: listsEvents(job)
      ? { section: EVENT_LIST, isRead: settings.readsEvents === true, mostEvents: MOST_LISTED }
      : undefined,
    period: named ? { whole: [from, to], ownTimes } : undefined,
  };
}

/** The ranges of one file mostly have the same cells, which every later run would otherwise merge again. */
async function mergeCells(blocks: Block[], weighted: boolean): Promise<Block[]> {
  const cells = blocks.filter(isCells);
  const [x, y, t] = [X, Y, T].map((axis) => reachAlong(axis, cells, weighted));
  // A wild stray may stretch them beyond any cube.
  if (cells.length === 0 || lengthOf(t) > LIMITS.steps || lengthOf(x) * lengthOf(y) > LIMITS.cells) return blocks;
  const buckets = [...new Set(cells.map(({ section }) => section))];
  const merged: Block[] = [];
  for await (const each of new Merger({ x, y, t }, weighted, () => {}).merge(cells))
    merged.push({ task: 0, section: buckets[merged.length], bytes: each.bytes().slice() });
  return [...merged, ...blocks.filter((block) => !isCells(block))];
}

function isCells({ section }: Block): boolean {
  return section >= 0 && section < BUCKETS;
}

function reachAlong(axis: number, blocks: Block[], weighted: boolean): Axis {
  let [least, most] = [FARTHEST, -FARTHEST];
  for (const { bytes } of blocks) {
    const { words, stride } = new Cells(bytes, weighted);
    for (let at = axis; at < words.length; at += stride) {
      if (words[at] < least) least = words[at];
      if (words[at] > most) most = words[at];
    }
  }
  return [least, most];
}
