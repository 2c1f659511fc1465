import type { Round } from "../../analysis.ts";
import { POINT_LENGTH, PointSet, type Points } from "../../space/join/points.ts";
import { APART, compareBoxes, PARTLY, reachOf } from "../../space/join/reach.ts";
import { type Tiling, tileOf } from "../../space/join/tiling.ts";
import { NODE_ROWS, packTree, rootOf, sortForTree, type Tree, withoutIndex } from "../../space/join/tree.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes } from "../../util/numbers.ts";
import { distanceOf } from "../query/within.ts";
import { type JoinJob, SIDES, secondSide } from "./job.ts";
import { pointsIn, routeRound } from "./route.ts";

/** For each side, the root of the tile's tree, or null if it has no point of that side. */
type Roots = (number[] | null)[];

/** Makes each tile's points distinct and puts them in the order of its tree, once for all the tasks that read it. */
export const tileRound: Round<JoinJob, undefined, number, Roots> = {
  name: "tile",
  stage: "reduce",
  plan: async (job) => ({ shared: undefined, tasks: indexes(job.finished(routeRound).shared.tiles) }),
  async run(job, { task: tile, output }) {
    const reach = reachOf(distanceOf(job.settings));
    const roots: Roots = [];
    for (const [side, points] of (await collectTile(job, tile)).entries()) {
      if (job.settings.index === "rtree") sortForTree(points, reach);
      await output.write(side, bytesOf(points));
      roots.push(points.length > 0 ? rootOf(points, reach) : null);
    }
    return roots;
  },
};

async function collectTile(job: JoinJob, tile: number): Promise<Points[]> {
  const routed = job.finished(routeRound);
  const { tiles, tiling, sides } = routed.shared;
  const sets = sides.map((points) => new PointSet(points / tiles));
  const blocks = routed.count > 0 ? routed.blocks(tile * SIDES, (tile + 1) * SIDES) : job.mapped.blocks(0, SIDES);
  const mustPick = routed.count === 0 && tiles > 1;
  for await (const block of blocks) {
    sets[block.section % SIDES].add(mustPick ? pickTile(pointsIn(block), tiling, tile) : pointsIn(block));
  }
  return sets.map((set) => set.take());
}

function pickTile(points: Points, tiling: Tiling, tile: number): Points {
  const picked = new Float64Array(points.length);
  let end = 0;
  for (let at = 0; at < points.length; at += POINT_LENGTH) {
    if (tileOf(tiling, points[at], points[at + 1]) !== tile) continue;
    for (let field = at; field < at + POINT_LENGTH; field++) picked[end++] = points[field];
  }
  return picked.subarray(0, end);
}

/** The tree of one side of a tile that has points of that side. */
export async function loadTile(job: JoinJob, tile: number, side: number): Promise<Tree> {
  const toTree = job.settings.index === "rtree" ? packTree : withoutIndex;
  for await (const block of job.finished(tileRound).blocksOf(tile, side, side + 1)) {
    return toTree(pointsIn(block), reachOf(distanceOf(job.settings)));
  }
  throw new Error(`Tile ${tile} has no points of side ${side}.`);
}

/** A tile's points of the first side, and the tiles whose points of the second side may be within their reach. */
export interface Halo {
  tile: number;
  rows: number;
  /** `wholly` where every pair between the two tiles is within reach. */
  others: { tile: number; rows: number; wholly: boolean }[];
}

export async function findHalos(job: JoinJob): Promise<Halo[]> {
  const reach = reachOf(distanceOf(job.settings));
  const reports = await job.finished(tileRound).reports();
  const [firsts, seconds] = [0, secondSide(job)].map((side) =>
    reports.flatMap((roots, tile) => (roots[side] ? [{ tile, root: Float64Array.from(roots[side]) }] : [])),
  );
  return firsts.map((first) => ({
    tile: first.tile,
    rows: first.root[NODE_ROWS],
    others: seconds.flatMap(({ tile, root }) => {
      const lie = compareBoxes(reach, first.root, 0, root, 0);
      return lie === APART ? [] : [{ tile, rows: root[NODE_ROWS], wholly: lie !== PARTLY }];
    }),
  }));
}
