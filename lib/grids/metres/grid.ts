import { type Crs, equalAreaAround, findCrs, type Projection, projectionOf } from "../../crs/projection.ts";
import type { Box, Point } from "../../options/quantities.ts";
import { boxAround, grownBox } from "../../space/box.ts";
import { ANY_LONGITUDES, METRES_PER_DEGREE, USUAL_LONGITUDES } from "../../space/earth.ts";
import { meanCentre, polygonOnGlobe } from "../../space/sphere.ts";
import { clamp, indexes } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import { type Area, FARTHEST, type Grid, type GridJob, type GridPlan } from "../grid.ts";
import { PlaceSet } from "../mask/place-set.ts";
import { savePlaces, squaresIn } from "../mask/plan.ts";
import { boxRegion, maskOf, overlapOf, type Region } from "../mask/region.ts";
import { bucketOfSquare, largerSizes, squarePlaces } from "../squares.ts";
import { SquareFinder } from "./locate.ts";
import { degreesAround, groundPerSquareMetre, latticeIn, positionOf } from "./plane.ts";
import { parseSide, SIDES, sideText } from "./side.ts";

/** A longer side of an outline gets further corners, since it bends in longitude and latitude. */
const STRAIGHT_METRES = 20_000;
/** This far from its centre, the equal-area projection makes cells half as long again as they are wide. */
const STRETCHED_METRES = 7_300_000;
const AREA_TOLERANCE = 0.02;

export async function plan(job: GridJob, centreOfEvents: () => Promise<Point>): Promise<GridPlan> {
  const { gridCrs, bbox, cell } = job.settings;
  const side = parseSide(cell) as number;
  const given = gridCrs === undefined ? undefined : findCrs(gridCrs);
  const mask = await maskOf(job);
  // As with degrees, every cell that reaches into the box is kept whole.
  const box = bbox && boxRegion(grownBox(bbox, side * Math.SQRT1_2));
  const region = box ? overlapOf(box, mask) : mask;
  if (!region) {
    if (given) return { ...given, longitudes: USUAL_LONGITUDES };
    const centre = await centreOfEvents();
    return { crs: equalAreaAround(centre), centre, longitudes: USUAL_LONGITUDES };
  }

  const crs = given?.crs ?? equalAreaAround(centreOfBoxes(bbox ? [bbox] : region.boxes));
  const projection = projectionOf(crs);
  const centre = (x: number, y: number): Point => projection.inverse((x + 0.5) * side, (y + 0.5) * side);
  const places = await savePlaces(job, region, await squaresIn(job, region, coverOf(region, projection, side), centre));
  return {
    ...places,
    crs,
    longitudes: ANY_LONGITUDES,
    warnings: [...(given?.warnings ?? []), ...(mask?.warnings ?? [])],
  };
}

function centreOfBoxes(boxes: Box[]): Point {
  return meanCentre(
    boxes.map(([west, south, east, north]) => [
      (west + east) / 2,
      (south + north) / 2,
      (east - west) * (north - south) + 1e-12,
    ]),
  );
}

/** Cells that hold all of a region, with room to spare. */
function coverOf({ boxes }: Region, { forward }: Projection, side: number): Area {
  const parts = boxes.length > 100 ? 2 : 16;
  const points = boxes.flatMap((box) => latticeIn(box, parts)).map((point) => forward(...point));
  const [west, south, east, north] = boxAround(points.filter(([x]) => !Number.isNaN(x)).flat());
  const spare = 0.1 * Math.max(0, east - west, north - south) + side;
  const cellOf = (metres: number): number => clamp(Math.floor(metres / side), -FARTHEST, FARTHEST);
  return { x: [cellOf(west - spare), cellOf(east + spare)], y: [cellOf(south - spare), cellOf(north + spare)] };
}

export async function open(job: GridJob, { crs, longitudes, masked }: GridPlan): Promise<Grid> {
  const { cell, radius, gridCrs } = job.settings;
  const side = parseSide(cell) as number;
  const projection = projectionOf(crs as Crs);
  const only = masked ? await PlaceSet.load(job) : undefined;
  const finder = new SquareFinder(projection, side, longitudes);
  const at = (x: number, y: number): Point => positionOf(projection, x * side, y * side);
  /** In metres, reaching `beyond` cells past the outermost centres. */
  const boxOf = ({ x, y }: Area, beyond: number): Box =>
    [x[0] - beyond, y[0] - beyond, x[1] + beyond, y[1] + beyond].map((cells) => (cells + 0.5) * side) as Box;
  const steps = indexes(clamp(Math.ceil(side / STRAIGHT_METRES), 1, 8)).map((step, _, { length }) => step / length);
  const corners = [
    steps.map((s) => [s, 0]),
    steps.map((s) => [1, s]),
    steps.map((s) => [1 - s, 1]),
    steps.map((s) => [0, 1 - s]),
  ].flat();
  return {
    name: `cells of ${String(cell).replace(/[a-z]+$/, " $&")}`,
    columns: [
      ["x", "y"],
      ["lon", "lat"],
    ],
    side: side / METRES_PER_DEGREE,
    locator: () => finder.locate,
    exists: only?.has,
    bucketOf: bucketOfSquare,
    placesIn: (area) => ({ ...squarePlaces(area, radius, only), bounds: degreesAround(projection, boxOf(area, 0.5)) }),
    label: (x, y) => [x, y, ...at(x + 0.5, y + 0.5)],
    centre: (x, y) => at(x + 0.5, y + 0.5),
    outline: (x, y) => polygonOnGlobe(corners.map(([u, v]) => at(x + u, y + v))),
    coarser: (area) =>
      largerSizes(SIDES, side, area).map((larger) => ({ cell: sideText(larger), growth: (larger / side) ** 2 })),
    warnings: (area) =>
      gridCrs === undefined ? stretchWarnings(boxOf(area, 0)) : areaWarnings(projection, boxOf(area, 0), gridCrs),
    squares: {
      size: 1,
      coordinates: finder.coordinates,
      whole: { x: [-FARTHEST, FARTHEST], y: [-FARTHEST, FARTHEST] },
      centresOf: (area) => degreesAround(projection, boxOf(area, 0)),
    },
  };
}

function stretchWarnings(box: Box): string[] {
  if (box.every((edge) => Math.abs(edge) < STRETCHED_METRES)) return [];
  return [
    "The events span so much of the globe that the outer cells, though equal in area, are long and thin. Hexagons, such as --cell h3:2, keep their shape everywhere.",
  ];
}

function areaWarnings(projection: Projection, [west, south, east, north]: Box, name: string): string[] {
  const ground = groundPerSquareMetre(projection, positionOf(projection, (west + east) / 2, (south + north) / 2));
  if (Math.abs(ground - 1) <= AREA_TOLERANCE) return [];
  const size = Number.isFinite(ground)
    ? `${grouped(100 * ground)} % of the area that its side suggests`
    : "no true area";
  return [
    `Where these events lie, a cell of --grid-crs ${name} covers ${size}. Choose a system that is made for that region, or leave the flag out.`,
  ];
}
