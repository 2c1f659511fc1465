import type { Block, Round, SectionWriter } from "../../analysis.ts";
import type { Point } from "../../options/quantities.ts";
import { countPoints, POINT_LENGTH, PointSet, type Points } from "../../space/join/points.ts";
import { gridTiling, rtreeTiling, type Tiling, tileOf } from "../../space/join/tiling.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";
import { clamp, indexes, sum } from "../../util/numbers.ts";
import { type JoinJob, SAMPLE_SECTION, SIDES } from "./job.ts";
import { judgeRows } from "./mapper.ts";

/** A task holds two tiles at a time. A smaller one is done before another thread would be up to speed. */
const TILE_POINTS = { least: 100_000, most: 400_000 };
/** Where every pair is tested, or a way to cut was asked for, the tiles themselves are to do the pruning. */
const FINE_TILE_POINTS = 2_000;
const FINE_TILES = 64;
const MOST_TILES = 1024;
/** Up to here it is quicker for each tile to pick its points from all of the mappers' than to route them first. */
const UNROUTED = { tiles: 4, points: 1_000_000 };
/** What a task sorts by tile before it writes. */
const ROUTED_POINTS = 2_000_000;

export interface Layout {
  tiles: number;
  tiling: Tiling;
  /** The points that the mappers wrote for each side. */
  sides: number[];
}

/** Cuts space into tiles of about equal work, and files every point under its tile and side. */
export const routeRound: Round<JoinJob, Layout, number[], undefined> = {
  name: "route",
  stage: "reduce",
  async plan(job) {
    const { settings, parallelism } = job;
    await judgeRows(job);
    const reports = await job.mapped.reports();
    const sizes = reports.map(({ points }) => points);
    const sides = indexes(SIDES).map((side) => sum(sizes.filter((_, mapper) => reports[mapper].side === side)));
    const points = sum(sizes);
    const tiles = points === 0 ? 1 : (settings.reducers ?? chooseTiles(job, points));
    if (tiles === 1) return { shared: { tiles, sides, tiling: { columns: [], rows: [[]] } }, tasks: [] };

    const tiling = (settings.partition === "grid" ? gridTiling : rtreeTiling)(await readSample(job), tiles);
    const routed = tiles > UNROUTED.tiles || points > UNROUTED.points;
    const share = clamp(points / parallelism, TILE_POINTS.most, ROUTED_POINTS);
    return { shared: { tiles, sides, tiling }, tasks: routed ? groupMappers(sizes, share) : [] };
  },
  async run(job, { shared, task: mappers, output }) {
    let held: Block[] = [];
    let points = 0;
    for (const mapper of mappers) {
      for await (const block of job.mapped.blocksOf(mapper, 0, SIDES)) {
        held.push(block);
        points += countPoints(pointsIn(block));
        if (points < ROUTED_POINTS) continue;
        await writeByTile(held, shared, output);
        [held, points] = [[], 0];
      }
    }
    await writeByTile(held, shared, output);
  },
};

function chooseTiles({ settings: { index, partition }, parallelism }: JoinJob, points: number): number {
  const enough =
    index === "none" || partition !== "auto"
      ? Math.min(FINE_TILES, points / FINE_TILE_POINTS)
      : Math.min(parallelism, points / TILE_POINTS.least);
  const tiles = clamp(Math.max(Math.floor(enough), Math.ceil(points / TILE_POINTS.most)), 1, MOST_TILES);
  // Rounded up to a nearly square layout, in which a tile has the fewest neighbours.
  const columns = Math.ceil(Math.sqrt(tiles));
  return columns * Math.ceil(tiles / columns);
}

/** A place that many mappers met counts once, as it will in its tile. */
async function readSample({ mapped }: JoinJob): Promise<Point[]> {
  const sample = new PointSet(1024);
  for await (const block of mapped.blocks(SAMPLE_SECTION, SAMPLE_SECTION + 1)) sample.add(pointsIn(block));
  const points = sample.take();
  return indexes(countPoints(points)).map((index) => [points[index * POINT_LENGTH], points[index * POINT_LENGTH + 1]]);
}

function groupMappers(sizes: number[], share: number): number[][] {
  const groups: number[][] = [];
  let room = 0;
  sizes.forEach((size, mapper) => {
    if (size === 0) return;
    if (size > room) {
      groups.push([]);
      room = share;
    }
    groups[groups.length - 1].push(mapper);
    room -= size;
  });
  return groups;
}

export function pointsIn({ bytes }: Block): Points {
  return viewAs(Float64Array, bytes);
}

/** A counting sort, so that each tile's points of each side make one block. */
async function writeByTile(blocks: Block[], { tiles, tiling }: Layout, output: SectionWriter): Promise<void> {
  const lengths = new Uint32Array(tiles * SIDES);
  const sectionsOfBlocks = blocks.map((block) => {
    const points = pointsIn(block);
    const sections = new Uint16Array(countPoints(points));
    for (let index = 0; index < sections.length; index++) {
      const tile = tileOf(tiling, points[index * POINT_LENGTH], points[index * POINT_LENGTH + 1]);
      sections[index] = tile * SIDES + block.section;
      lengths[sections[index]] += POINT_LENGTH;
    }
    return sections;
  });
  const sorted = Array.from(lengths, (length) => new Float64Array(length));
  lengths.fill(0);
  blocks.forEach((block, which) => {
    const points = pointsIn(block);
    for (let at = 0; at < points.length; at++) {
      const section = sectionsOfBlocks[which][(at / POINT_LENGTH) | 0];
      sorted[section][lengths[section]++] = points[at];
    }
  });
  for (const [section, points] of sorted.entries()) await output.write(section, bytesOf(points));
}
