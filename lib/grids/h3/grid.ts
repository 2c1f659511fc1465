/** The hexagons of H3, at one resolution. */
import {
  cellToBoundary,
  cellToChildren,
  cellToChildrenSize,
  cellToLatLng,
  getHexagonEdgeLengthAvg,
  getRes0Cells,
  gridDisk,
  type H3IndexInput,
} from "h3-js";
import { LIMITS } from "../../limits.ts";
import type { Point } from "../../options/quantities.ts";
import { grownBox } from "../../space/box.ts";
import { ANY_LONGITUDES, METRES_PER_DEGREE, USUAL_LONGITUDES } from "../../space/earth.ts";
import { polygonOnGlobe } from "../../space/sphere.ts";
import { takeTurn } from "../../util/interruption.ts";
import type { Grid, GridJob, GridPlan, Places } from "../grid.ts";
import { addRun, groupSegments, PlaceSet, type Segment } from "../mask/place-set.ts";
import { savePlaces, tooFineError } from "../mask/plan.ts";
import { boxRegion, maskOf, overlapOf, type Region } from "../mask/region.ts";
import { HexagonFinder } from "./locate.ts";
import { bucketOfHexagon, Numbering } from "./numbering.ts";
import { parseResolution } from "./resolution.ts";

/** No descendant of a hexagon has its centre further from that hexagon's than this many average edges. */
const REACH = 1.5;
const KEPT_NEIGHBOURS = 200_000;

function centreOf(index: H3IndexInput): Point {
  return cellToLatLng(index).reverse() as Point;
}

function edgeMetres(resolution: number): number {
  return getHexagonEdgeLengthAvg(resolution, "m");
}

export async function plan(job: GridJob): Promise<GridPlan> {
  const { cell, bbox } = job.settings;
  const resolution = parseResolution(cell) as number;
  const { area } = new Numbering(resolution);
  const mask = await maskOf(job);
  if (!mask) return { area, longitudes: bbox ? ANY_LONGITUDES : USUAL_LONGITUDES };
  const region = overlapOf(mask, bbox && boxRegion(bbox));
  return {
    ...(await savePlaces(job, region, await hexagonsIn(job, region, resolution))),
    area,
    longitudes: ANY_LONGITUDES,
  };
}

/** Goes down from the base cells, and stops at one that is wholly in the region or wholly out. */
async function hexagonsIn(job: GridJob, region: Region, resolution: number): Promise<number[]> {
  const numbering = new Numbering(resolution);
  const runs: number[] = [];
  let count = 0;
  async function search(index: string, level: number): Promise<void> {
    const [lon, lat] = centreOf(index);
    if (level < resolution && region.mayCut(grownBox([lon, lat, lon, lat], REACH * edgeMetres(level)))) {
      await takeTurn();
      for (const child of cellToChildren(index, level + 1)) await search(child, level + 1);
    } else if (region.contains(lon, lat)) {
      count += cellToChildrenSize(index, resolution);
      if (count > LIMITS.maskHexagons) throw tooFineError(job);
      for (const [x, y] of cellToChildren(index, resolution).map((each) => numbering.placeOf(each)))
        addRun(runs, x, y, y);
    }
  }
  for (const base of getRes0Cells()) await search(base, 0);
  return runs;
}

export async function open(job: GridJob, { longitudes, masked }: GridPlan): Promise<Grid> {
  const { cell, radius, bbox } = job.settings;
  const resolution = parseResolution(cell) as number;
  const numbering = new Numbering(resolution);
  const only = masked ? await PlaceSet.load(job) : undefined;
  // With a mask, a hexagon is kept whole or not at all.
  const finder = new HexagonFinder({ resolution, numbering, longitudes, bbox: only ? undefined : bbox });
  const places = hexagonPlaces(neighbourFinder(numbering, radius, only), only);
  const centre = (x: number, y: number): Point => centreOf(numbering.wordsOf(x, y));
  return {
    name: `hexagons of H3 resolution ${resolution}`,
    columns: [["h3"], ["lon", "lat"]],
    side: (1.6 * edgeMetres(resolution)) / METRES_PER_DEGREE,
    occupiedOnly: !only,
    locator: () => finder.locate,
    serials: () => finder,
    exists: only?.has,
    bucketOf: bucketOfHexagon,
    placesIn: () => places,
    label: (x, y) => [numbering.indexOf(x, y), ...centre(x, y)],
    centre,
    outline: (x, y) => polygonOnGlobe(cellToBoundary(numbering.indexOf(x, y)).map(([lat, lon]) => [lon, lat])),
    coarser: () =>
      [1, 2].filter((up) => up <= resolution).map((up) => ({ cell: `h3:${resolution - up}`, growth: 7 ** up })),
  };
}

type Around = (x: number, y: number) => [x: number, y: number][];

/** Reducing and scoring each ask for a place's neighbours, and the library is slow to give them. */
function neighbourFinder(numbering: Numbering, radius: number, only?: PlaceSet): Around {
  const known = new Map<string, ReturnType<Around>>();
  return (x, y) => {
    const key = `${x} ${y}`;
    let disk = known.get(key);
    if (disk) return disk;
    disk = gridDisk(numbering.wordsOf(x, y), radius).map((index) => numbering.placeOf(index));
    if (only) disk = disk.filter((place) => only.has(...place));
    if (known.size * (2 * radius + 1) ** 2 < KEPT_NEIGHBOURS) known.set(key, disk);
    return disk;
  };
}

function hexagonPlaces(around: Around, only?: PlaceSet): Places {
  function* segments(): Generator<Segment> {
    for (const [x, first, last] of only?.runs() ?? []) {
      for (let y = first; y <= last; y++) yield { x, first: y, last: y, neighbours: around(x, y).length };
    }
  }
  return {
    count: only?.count ?? 0,
    eachNeighbour(x, y, visit) {
      for (const place of around(x, y)) visit(...place);
    },
    eachBucketNear(x, y, visit) {
      for (const place of around(x, y)) visit(bucketOfHexagon(...place));
    },
    groups: () => groupSegments(segments()),
  };
}
