/** Each area's total in each step, from the mappers' cells. A record here has the area's index for its x. */
import type { Block, Round } from "../../analysis.ts";
import { Cells, T, X, Y } from "../../cube/cells.ts";
import type { CubeJob, Extent } from "../../cube/job.ts";
import { Merger } from "../../cube/merge.ts";
import { PlaceNumbers } from "../../cube/place-numbers.ts";
import { reduce } from "../../cube/reduce.ts";
import { mergeScores } from "../../cube/score.ts";
import { BUCKETS, lengthOf } from "../../grids/grid.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";
import { takeTurn } from "../../util/interruption.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { climb, type HotArea } from "./climb.ts";
import { hotPlaces } from "./hot-places.ts";

type AreasJob = CubeJob & { settings: { alpha: number } };

const SAVED = "areas";
/** Of mappers' cells that are added up within a moment. */
const BRIEF_BYTES = 16e6;

export function hotAreas(job: AreasJob): Promise<HotArea[]> {
  return job.cached(SAVED, async () => climb(await hotPlaces(job, job.settings.alpha), (await mergeScores(job)).cube));
}

/** The index after the last area's stands for everywhere else. */
export const series: Round<AreasJob, number, number, null> = {
  name: "series",
  stage: "reduce",
  async plan(job) {
    const areas = await hotAreas(job);
    const reduced = job.finished(reduce);
    if (lengthOf(reduced.shared.period) === 1) return { shared: areas.length, tasks: [] };
    await job.save(
      SAVED,
      bytesOf(Int32Array.from(areas.flatMap((area, index) => area.flatMap(({ x, y }) => [x, y, index])))),
    );
    const brief = sum((await job.mapped.sectionSizes()).slice(0, BUCKETS)) <= BRIEF_BYTES;
    return { shared: areas.length, tasks: indexes(reduced.count), brief };
  },
  async run(job, { shared: count, task: share, output }) {
    const { extent, cuts } = job.finished(reduce).shared;
    const members = viewAs(Int32Array, await job.load(SAVED));
    const numbers = new PlaceNumbers(extent);
    for (let at = 0; at < members.length; at += 3) numbers.meet(members[at], members[at + 1]);
    async function* byArea(): AsyncGenerator<Block> {
      for await (const block of job.mapped.blocks(cuts[share], cuts[share + 1])) {
        const cells = new Cells(new Uint8Array(block.bytes), job.settings.weight !== undefined);
        renumber(cells, extent, (x, y) => members[3 * numbers.find(x, y) + 2] ?? count);
        yield { ...block, section: 0, bytes: cells.bytes() };
      }
    }
    for await (const cells of merged(job, count, byArea())) await output.write(0, cells.bytes());
    return null;
  },
};

/** A stray gets −1, which the merger leaves out. */
function renumber(
  { words, stride }: Cells,
  { x: columns, y: rows }: Extent,
  areaAt: (x: number, y: number) => number,
): void {
  for (let at = 0; at < words.length; at += stride) {
    const x = words[at + X];
    const y = words[at + Y];
    words[at + X] = x < columns[0] || x > columns[1] || y < rows[0] || y > rows[1] ? -1 : areaAt(x, y);
    words[at + Y] = 0;
  }
}

function merged(job: CubeJob, count: number, blocks: AsyncIterable<Block>): AsyncGenerator<Cells> {
  const extent: Extent = { x: [0, count], y: [0, 0], t: job.finished(reduce).shared.period };
  return new Merger(extent, job.settings.weight !== undefined, () => {}).merge(blocks);
}

/** Gives the series of an area by its index, or of everywhere else. */
export async function readSeries(job: CubeJob): Promise<(area: number) => Float64Array> {
  const { period } = job.finished(reduce).shared;
  const done = job.finished(series);
  const pairs = indexes(done.shared + 1).map((): number[] => []);
  for await (const cells of merged(job, done.shared, done.blocks(0))) {
    const { words, stride } = cells;
    for (let at = 0; at < words.length; at += stride)
      pairs[words[at + X]].push(words[at + T] - period[0], cells.value(at));
  }
  return (area) => {
    const values = new Float64Array(lengthOf(period));
    for (let at = 0; at < pairs[area].length; at += 2) values[pairs[area][at]] = pairs[area][at + 1];
    return values;
  };
}

/** Of all `count` areas and everywhere else. */
export async function totalsByStep(seriesOf: (area: number) => Float64Array, count: number): Promise<Float64Array> {
  const totals = seriesOf(count);
  for (let area = 0; area < count; area++) {
    await takeTurn();
    const values = seriesOf(area);
    for (let t = 0; t < totals.length; t++) totals[t] += values[t];
  }
  return totals;
}
