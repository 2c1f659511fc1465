import type { Round } from "../../analysis.ts";
import { PairCounter } from "../../space/join/count.ts";
import { reachOf } from "../../space/join/reach.ts";
import { distanceOf } from "../query/within.ts";
import { type JoinJob, secondSide } from "./job.ts";
import { findHalos, loadTile } from "./tiles.ts";

/** A tile, and the tiles that it is joined with one after another. */
export interface TileTask {
  tile: number;
  others: number[];
}

/** Counts travel as text, since JSON has no integers beyond 2^53. */
interface Counted {
  pairs: string;
}

/** Counts the pairs. Tiles that are wholly within each other's reach are counted from their sizes, unread. */
export const countRound: Round<JoinJob, Counted, TileTask, Counted & { comparisons: number }> = {
  name: "count",
  stage: "score",
  async plan(job) {
    const tasks: TileTask[] = [];
    let pairs = 0n;
    for (const { tile, rows, others } of await findHalos(job)) {
      const task: TileTask = { tile, others: [] };
      for (const other of others) {
        if (other.wholly && job.settings.index === "rtree") pairs += BigInt(rows) * BigInt(other.rows);
        else if (!job.prepared.selfJoin || takesBothWays(tile, other.tile)) task.others.push(other.tile);
      }
      if (task.others.length > 0) tasks.push(task);
    }
    return { shared: { pairs: String(pairs) }, tasks };
  },
  async run(job, { task: { tile, others } }) {
    const { selfJoin } = job.prepared;
    const counter = new PairCounter(reachOf(distanceOf(job.settings)));
    const own = await loadTile(job, tile, 0);
    for (const other of others) {
      if (selfJoin && other === tile) counter.addTrees(own, own, 1);
      else counter.addTrees(own, await loadTile(job, other, secondSide(job)), selfJoin ? 2 : 1);
    }
    return { pairs: String(counter.pairs), comparisons: counter.comparisons };
  },
};

/** In a self-join one of two tiles counts for both. Taking turns keeps the first tiles from getting all the work. */
function takesBothWays(tile: number, other: number): boolean {
  return (tile + other) % 2 === 0 ? tile <= other : tile > other;
}

export async function totalPairs(job: JoinJob): Promise<bigint> {
  const counts = job.finished(countRound);
  return [counts.shared, ...(await counts.reports())].reduce((total, { pairs }) => total + BigInt(pairs), 0n);
}
