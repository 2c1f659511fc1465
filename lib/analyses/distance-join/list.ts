import type { Round } from "../../analysis.ts";
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { neighboursOf, sortByPlace } from "../../space/join/neighbours.ts";
import { countPoints, POINT_LENGTH } from "../../space/join/points.ts";
import { reachOf } from "../../space/join/reach.ts";
import { bytesOf } from "../../util/bytes.ts";
import { indexes } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import { distanceOf } from "../query/within.ts";
import { type TileTask, totalPairs } from "./count.ts";
import { type JoinJob, secondSide } from "./job.ts";
import { findHalos, loadTile } from "./tiles.ts";

/** x1, y1, x2, y2, and how many pairs of rows have those coordinates. */
export const PAIR_LENGTH = 5;
/** The merge holds one page of each run that it is reading. */
const PAGE_PAIRS = 8192;

/** The pairs between two tiles, ordered by their coordinates, in the sections `from` up to `to`: one page in each. */
export interface PairRun {
  from: number;
  to: number;
  /** x1 and y1 of its first pair. */
  first: number[];
}

/** Writes the pairs as sorted runs, unless only their number is wanted. */
export const listRound: Round<JoinJob, undefined, TileTask, PairRun[]> = {
  name: "list",
  stage: "score",
  async plan(job) {
    const pairs = job.settings.count ? 0 : Number(await totalPairs(job));
    if (pairs > LIMITS.listedPairs) {
      throw new InputError(
        `There are ${grouped(pairs)} pairs, and at most ${grouped(LIMITS.listedPairs)} can be listed.`,
        "Pass --count for their number, or a smaller --within.",
      );
    }
    const halos = pairs === 0 ? [] : await findHalos(job);
    const tasks = halos.map(({ tile, others }) => ({ tile, others: others.map((other) => other.tile) }));
    return { shared: undefined, tasks: tasks.filter(({ others }) => others.length > 0) };
  },
  async run(job, { task, output }) {
    const reach = reachOf(distanceOf(job.settings));
    const own = await loadTile(job, task.tile, 0);
    const order = sortByPlace(own.points, indexes(countPoints(own.points)));
    const page = new Float64Array(PAGE_PAIRS * PAIR_LENGTH);
    const runs: PairRun[] = [];
    let pages = 0;
    let length = 0;
    async function turnPage(run: PairRun): Promise<void> {
      if (run.to === run.from) run.first = [page[0], page[1]];
      await output.write(pages++, bytesOf(page.subarray(0, length)));
      run.to = pages;
      length = 0;
    }

    for (const tile of task.others) {
      const other = await loadTile(job, tile, secondSide(job));
      const run: PairRun = { from: pages, to: pages, first: [] };
      for (const i of order) {
        for (const j of neighboursOf(reach, own, i, other)) {
          page[length++] = own.points[i * POINT_LENGTH];
          page[length++] = own.points[i * POINT_LENGTH + 1];
          page[length++] = other.points[j * POINT_LENGTH];
          page[length++] = other.points[j * POINT_LENGTH + 1];
          page[length++] = own.points[i * POINT_LENGTH + 2] * other.points[j * POINT_LENGTH + 2];
          if (length === page.length) await turnPage(run);
        }
      }
      if (length > 0) await turnPage(run);
      if (run.to > run.from) runs.push(run);
    }
    return runs;
  },
};
