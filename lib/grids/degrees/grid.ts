/** Cells of so many degrees of longitude by as many of latitude. */
import type { Batch } from "../../events/batch.ts";
import type { Box, Point } from "../../options/quantities.ts";
import { boxGeometry, union } from "../../space/box.ts";
import { isPlace, type Longitudes } from "../../space/earth.ts";
import { clamp } from "../../util/numbers.ts";
import {
  type Area,
  type Axis,
  type Grid,
  type GridJob,
  type GridPlan,
  lengthOf,
  NO_LOCATION,
  withinReach,
} from "../grid.ts";
import { PlaceSet } from "../mask/place-set.ts";
import { bucketOfSquare, largerSizes, squarePlaces } from "../squares.ts";

const LIKELY_METRES = 20;

export async function plan(job: GridJob): Promise<GridPlan> {
  const { bbox, mask } = job.settings;
  const size = job.settings.cell as number;
  const cellsOf = (box: Box): Area => {
    const [west, south, east, north] = box.map((edge) => Math.floor(edge / size));
    return { x: [west, east], y: [south, north] };
  };
  // Cells run on past 180° only where `--bbox` does, or the data turn out to.
  const longitudes: Longitudes = [bbox && bbox[0] < -180 ? -360 : -180, bbox && bbox[2] > 180 ? 360 : 180];
  const region = mask === undefined ? undefined : await (await import("../mask/region.ts")).maskOf(job);
  if (!region) return { area: bbox && cellsOf(bbox), longitudes };

  const { savePlaces, squaresIn } = await import("../mask/plan.ts");
  const [west, south, east, north] = union(region.boxes);
  const cover = cellsOf(bbox ?? (west < -180 || east > 180 ? [-180, south, 180, north] : [west, south, east, north]));
  const runs = await squaresIn(job, region, cover, (x, y) => [degrees(x + 0.5, size), degrees(y + 0.5, size)]);
  return { ...(await savePlaces(job, region, runs)), longitudes };
}

export async function open(job: GridJob, { longitudes, masked }: GridPlan): Promise<Grid> {
  const size = job.settings.cell as number;
  const only = masked ? await PlaceSet.load(job) : undefined;
  const centre = (x: number, y: number): Point => [degrees(x + 0.5, size), degrees(y + 0.5, size)];
  const edges = ({ x, y }: Area): Box => [x[0], y[0], x[1] + 1, y[1] + 1].map((cells) => degrees(cells, size)) as Box;
  const within = ([least, most]: number[]): Axis => [Math.floor(least / size) + 1, Math.floor(most / size) - 1];
  /** A cell that reaches over the Earth's edge may have its centre beyond it. */
  function centreOnEarth(x: number, y: number): Point {
    const limit = Math.min(Math.abs(x), Math.abs(x + 1)) * size > 180 ? 360 : 180;
    const [lon, lat] = centre(x, y);
    return [clamp(lon, -limit, limit), clamp(lat, -90, 90)];
  }
  const locator = (batch: Batch, xs: Int32Array, ys: Int32Array): void => locate(batch, size, longitudes, xs, ys);
  return {
    name: `cells of ${size}°`,
    columns: [
      ["x", "y"],
      ["lon", "lat"],
    ],
    side: size,
    locator: () => locator,
    exists: only?.has,
    bucketOf: bucketOfSquare,
    placesIn: (area) => ({ ...squarePlaces(area, job.settings.radius, only), bounds: edges(area) }),
    label: (x, y) => [x, y, ...centre(x, y)],
    centre,
    outline: (x, y) => boxGeometry(edges({ x: [x, x], y: [y, y] })),
    coarser: (area) => largerSizes(roundSizes(), size, area).map((cell) => ({ cell, growth: (cell / size) ** 2 })),
    warnings: (area) => unitWarnings(size, area),
    squares: {
      size,
      coordinates: ({ lon, lat }) => [lon, lat],
      whole: { x: within(longitudes), y: within([-90, 90]) },
      centresOf: ({ x, y }) => [...centreOnEarth(x[0], y[0]), ...centreOnEarth(x[1], y[1])],
    },
  };
}

/** For `--cell 250`, where metres were meant. */
function unitWarnings(size: number, { x, y }: Area): string[] {
  if (size < LIKELY_METRES || Math.max(lengthOf(x), lengthOf(y)) > 2) return [];
  return [`--cell ${size} is in degrees, which leaves next to no map. For metres, write --cell ${size}m.`];
}

/** A multiple of the cell's size, without the noise that binary fractions add. */
function degrees(cells: number, size: number): number {
  return Number((cells * size).toPrecision(13));
}

function locate(
  { length, lon, lat }: Batch,
  size: number,
  longitudes: Longitudes,
  xs: Int32Array,
  ys: Int32Array,
): void {
  for (let row = 0; row < length; row++) {
    xs[row] = isPlace(lon[row], lat[row], longitudes) ? Math.floor(lon[row] / size) : NO_LOCATION;
    ys[row] = withinReach(Math.floor(lat[row] / size));
  }
}

/** 0.00001, 0.00002, 0.00005, 0.0001, … 50. */
function roundSizes(): number[] {
  return [-5, -4, -3, -2, -1, 0, 1].flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
}
