/** Finds the places whose centres lie in a region, and saves them for the tasks. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Box, Point } from "../../options/quantities.ts";
import { boxAround, union } from "../../space/box.ts";
import { nearLongitude } from "../../space/earth.ts";
import { takeTurn } from "../../util/interruption.ts";
import { type Area, type GridJob, type GridPlan, lengthOf } from "../grid.ts";
import { addRun, PlaceSet } from "./place-set.ts";
import type { Region } from "./region.ts";

/** In degrees. A longer stretch of a column may bend too far for three points to show where it goes. */
const STRAIGHT = 10;

export function tooFineError({ settings: { cell, mask } }: GridJob): InputError {
  const flag = mask === undefined ? "--bbox" : "--mask";
  return new InputError(
    `With --cell ${cell}, ${flag} holds too many places to list.`,
    `Use a larger --cell, or a smaller ${flag}.`,
  );
}

/** `runs` are those of a `PlaceSet`. */
export async function savePlaces(
  job: GridJob,
  region: Region,
  runs: number[],
): Promise<Pick<GridPlan, "area" | "masked" | "warnings">> {
  const { mask, bbox, cell, zones } = job.settings;
  if (runs.length === 0) {
    throw new InputError(
      `No ${zones === undefined ? `cell of --cell ${cell}` : "zone"} has its centre in ${mask === undefined ? "" : `the mask${bbox ? " and " : ""}`}${bbox ? `--bbox ${bbox}` : ""}. It spans ${union(region.boxes)}.`,
      `Use ${zones === undefined ? "a smaller --cell, or " : ""}a mask that covers more${bbox ? ", or widen --bbox" : ""}.`,
    );
  }
  const places = new PlaceSet(Int32Array.from(runs));
  await places.save(job);
  return { area: places.area, masked: true, warnings: region.warnings };
}

/** Halves each column of `cover` until a stretch is wholly in the region or wholly out. A centre off the Earth is NaN. */
export async function squaresIn(
  job: GridJob,
  region: Region,
  cover: Area,
  centre: (x: number, y: number) => Point,
): Promise<number[]> {
  const runs: number[] = [];
  let stretches = 0;
  function search(x: number, first: number, last: number): void {
    if (++stretches > LIMITS.maskStretches) throw tooFineError(job);
    const middle = Math.floor((first + last) / 2);
    const point = centre(x, middle);
    if (
      first === last ||
      isUniform(region, [centre(x, first), point, centre(x, last)], lengthOf([first, last]) / lengthOf(cover.y))
    ) {
      if (!Number.isNaN(point[0]) && region.contains(...point)) addRun(runs, x, first, last);
    } else {
      search(x, first, middle);
      search(x, middle + 1, last);
    }
  }
  if (lengthOf(cover.x) > LIMITS.maskStretches / 20) throw tooFineError(job);
  for (let x = cover.x[0]; x <= cover.x[1] && cover.y[0] <= cover.y[1]; x++) {
    search(x, ...cover.y);
    await takeTurn();
  }
  return runs;
}

/** `share` is how much of its column the stretch is. */
function isUniform(region: Region, points: Point[], share: number): boolean {
  if (points.some(([lon]) => Number.isNaN(lon))) return share < 0.01 && points.every(([lon]) => Number.isNaN(lon));
  const [from, middle, to] = points.map(([lon, lat]) => [nearLongitude(lon, points[1][0]), lat]);
  const [west, south, east, north] = boxAround([...from, ...middle, ...to]);
  if (Math.max(east - west, north - south) > STRAIGHT) return false;
  const bend = (axis: 0 | 1): number => Math.abs(from[axis] + to[axis] - 2 * middle[axis]) + 1e-9;
  return !region.mayCut([west - bend(0), south - bend(1), east + bend(0), north + bend(1)] satisfies Box);
}
