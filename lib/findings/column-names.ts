/**
 * `--names` with a column. Beside the cube's cells, a mapper counts each cell's events by their label. Such a record has a
 * tag in place of its t, and the block before it gives the step and the label of each tag.
 */
import type { Mapper, SectionWriter } from "../analysis.ts";
import { Cells, EVENTS, T, X, Y } from "../cube/cells.ts";
import { CellTable } from "../cube/counters.ts";
import type { CountedCube } from "../cube/cube.ts";
import { type CubeJob, clockFor, gridOf, LABELS, type MapReport } from "../cube/job.ts";
import { PlaceNumbers } from "../cube/place-numbers.ts";
import type { Batch } from "../events/batch.ts";
import { type Axis, FARTHEST, type Locator, withinReach } from "../grids/grid.ts";
import { isMissing } from "../input/values/missing.ts";
import { decodeJson, encodeJson, withRoom } from "../util/bytes.ts";
import type { Subject } from "./subject.ts";

/** The counts are written out at this many, so that a column of ids takes no more memory. */
const MOST_RECORDS = 200_000;
const LONGEST_LABEL = 200;

interface Tags {
  labels: string[];
  /** For each tag, its step and its index of `labels`. */
  pairs: number[];
}

class LabelCounter {
  readonly table = new CellTable(false);
  readonly #tags: Tags = { labels: [], pairs: [] };
  /** Null for a text that stands for no value. */
  readonly #known = new Map<string | null, { index: number; tags: Map<number, number> } | null>([[null, null]]);

  /** −1 where there is no label. */
  tagOf(text: string | null, step: number): number {
    let label = this.#known.get(text);
    if (label === undefined) {
      const trimmed = (text as string).trim().replace(/\s+/g, " ").slice(0, LONGEST_LABEL);
      label = isMissing(trimmed) ? null : { index: this.#tags.labels.push(trimmed) - 1, tags: new Map() };
      this.#known.set(text, label);
    }
    if (label === null) return -1;
    let tag = label.tags.get(step);
    if (tag === undefined) {
      tag = this.#tags.pairs.push(step, label.index) / 2 - 1;
      label.tags.set(step, tag);
    }
    return tag;
  }

  async write(output: SectionWriter): Promise<void> {
    const { cells, size } = this.table;
    const packed = Cells.allocate(size, false);
    for (let at = 0, to = 0; at < cells.words.length; at += cells.stride) {
      if (cells.words[at + EVENTS] === 0) continue;
      cells.copy(at, packed, to);
      to += cells.stride;
    }
    if (size === 0) return;
    await output.write(LABELS, encodeJson(this.#tags));
    await output.write(LABELS, packed.bytes());
  }
}

export async function withLabels(
  mapper: Mapper<MapReport>,
  job: CubeJob,
  output: SectionWriter,
): Promise<Mapper<MapReport>> {
  const [grid, clock] = [await gridOf(job), clockFor(job.settings)];
  const { from = -Infinity, to = Infinity } = job.prepared;
  let counter = new LabelCounter();
  let locate: Locator | undefined;
  let [xs, ys, tags] = [X, Y, T].map(() => new Int32Array());

  function count(batch: Batch): void {
    const { length, time } = batch;
    [xs, ys, tags] = [xs, ys, tags].map((array) => withRoom(array, length));
    locate?.(batch, xs, ys);
    for (let row = 0; row < length; row++) {
      const isOutside = xs[row] < -FARTHEST || time[row] < from || time[row] > to;
      tags[row] = isOutside ? -1 : counter.tagOf(batch.label(row), clock ? withinReach(clock.stepOf(time[row])) : 0);
    }
    counter.table.expect(xs, ys, tags, length);
    for (let row = 0; row < length; row++) if (tags[row] >= 0) counter.table.add(xs[row], ys[row], tags[row]);
  }
  return {
    begin(table) {
      locate = grid.locator(table);
      mapper.begin?.(table);
    },
    async add(batch) {
      count(batch);
      await mapper.add(batch);
      if (counter.table.size < MOST_RECORDS) return;
      await counter.write(output);
      counter = new LabelCounter();
    },
    async finish() {
      const report = await mapper.finish();
      await counter.write(output);
      return report;
    },
  };
}

/** The commonest label among each subject's events. Of equals it is the first in the order of their characters. */
export async function commonestLabels(
  job: CubeJob,
  { extent, period }: CountedCube,
  subjects: Subject[],
): Promise<(string | undefined)[]> {
  const numbers = new PlaceNumbers(extent);
  const rowsAt: number[][] = [];
  for (const [row, subject] of subjects.entries()) {
    for (const place of subject.places()) {
      const number = numbers.meet(...place);
      rowsAt[number] ??= [];
      rowsAt[number].push(row);
    }
  }
  const holds = ([first, last]: Axis, value: number): boolean => value >= first && value <= last;
  const counts = subjects.map(() => new Map<string, number>());
  function add(cells: Cells, { labels, pairs }: Tags): void {
    const { words, stride } = cells;
    for (let at = 0; at < words.length; at += stride) {
      const [x, y, step] = [words[at + X], words[at + Y], pairs[2 * words[at + T]]];
      if (!holds(extent.x, x) || !holds(extent.y, y) || !holds(period, step)) continue;
      const label = labels[pairs[2 * words[at + T] + 1]];
      for (const row of rowsAt[numbers.find(x, y)] ?? []) {
        const { steps } = subjects[row];
        if (!steps || holds(steps, step - period[0]))
          counts[row].set(label, (counts[row].get(label) ?? 0) + cells.events(at));
      }
    }
  }
  let tags: Tags | undefined;
  for await (const { bytes } of job.mapped.blocks(LABELS)) {
    if (tags) add(new Cells(bytes, false), tags);
    tags = tags ? undefined : decodeJson<Tags>(bytes);
  }
  return counts.map((ofRow) => [...ofRow].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1))[0]?.[0]);
}
