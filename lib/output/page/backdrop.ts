/** What gives the map its geography when there is no network: coasts, the events themselves, and a grid. */
import type { Box } from "../../options/quantities.ts";
import { clamp } from "../../util/numbers.ts";
import type { CubeContent, Land, PageContent } from "../report/data.ts";
import { Drawing } from "./drawing.ts";
import { type Figure, figureOf, type Projection } from "./figures.ts";

export const COLOURS = {
  water: "#e3e9ed",
  beyondZones: "#ebebe9",
  land: "#fcfcfa",
  coast: "#c5cdd3",
  activity: "#6d757e",
  grid: "#dcdfe1",
};

/** The width of the world in the plane. */
const WORLD = 256;

/** The coasts are good to about a kilometre, so closer in they would put streets in the water. */
const LAND_UNTIL_SCALE = 2 ** 12.5;

interface Setting {
  project: Projection;
  /** For the findings, which it keeps on one side of the map's seam. */
  placed: Projection;
  asked: Figure[];
}

/** Gives a function that draws the backdrop for the coordinates in view. */
export function backdropPainter(
  { land, cube, geographic }: PageContent,
  { project, placed, asked }: Setting,
): (drawing: Drawing, bounds: Box) => void {
  const paintLand = land && landPainter(land, project);
  const paintActivity = cube && activityPainter(cube, placed);
  return (drawing, bounds) => {
    if (paintLand && drawing.view.scale <= LAND_UNTIL_SCALE) {
      paintGround(drawing, COLOURS.water);
      paintLand(drawing);
    } else if (geographic && !land) {
      paintGround(drawing, COLOURS.beyondZones);
      drawing.draw(asked, { fill: COLOURS.land });
    } else {
      paintGrid(drawing, bounds, project);
    }
    paintActivity?.(drawing);
  };
}

function paintGround({ context, view }: Drawing, fillStyle: string): void {
  Object.assign(context, { fillStyle, globalAlpha: 1 }).fillRect(0, 0, view.width, view.height);
}

function landPainter({ coasts, borders }: Land, project: Projection): (drawing: Drawing) => void {
  const land = figureOf({ kind: "area", paths: coasts }, project);
  const lines = borders.map((path) => figureOf({ kind: "line", paths: [path] }, project));
  return ({ context, view }) => {
    for (const turn of [-1, 0, 1]) {
      const drawing = new Drawing(context, {
        ...view,
        origin: [view.origin[0] + turn * WORLD * view.scale, view.origin[1]],
      });
      drawing.draw([land], { fill: COLOURS.land, stroke: COLOURS.coast, width: 0.6 });
      drawing.draw(lines, { stroke: COLOURS.grid, width: 0.8 });
    }
  };
}

/** A dot in each cell with events, whose area follows the logarithm of their number. */
function activityPainter({ activity, cell = 0 }: CubeContent, project: Projection): (drawing: Drawing) => void {
  const amounts = activity.map(([, , total]) => Math.abs(total));
  const most = amounts.reduce((a, b) => Math.max(a, b), 0);
  const least = amounts.reduce((a, b) => Math.min(a, b), most);
  const dots = activity.map(([x, y], index) => ({
    centre: project(x, y),
    weight: Math.log1p(amounts[index] / least) / Math.log1p(most / least),
  }));
  const side = (cell / 360) * WORLD;
  return (drawing) => {
    const { context, view } = drawing;
    Object.assign(context, { fillStyle: COLOURS.activity, globalAlpha: side * view.scale < 8 ? 0.6 : 0.42 });
    for (const { centre, weight } of dots) {
      if (!drawing.sees([...centre, ...centre])) continue;
      const radius = Math.max(1, clamp(side * view.scale, 6, 36) * 0.36 * weight ** 0.8);
      context.beginPath();
      context.arc(drawing.x(centre[0]), drawing.y(centre[1]), radius, 0, 2 * Math.PI);
      context.fill();
    }
  };
}

/** Labelled lines at round coordinates across the box in view. */
function paintGrid(drawing: Drawing, [west, south, east, north]: Box, project: Projection): void {
  const { context, view } = drawing;
  const rough = ((east - west) * 130) / view.width;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  function multiples(from: number, to: number): number[] {
    const first = Math.ceil(from / gap);
    const length = Math.min(40, Math.floor(to / gap) - first + 1);
    return Array.from({ length }, (_, index) => Number(((first + index) * gap).toPrecision(12)));
  }
  function rule(label: number, line: Box, labelX: number, labelY: number): void {
    Object.assign(context, { fillStyle: COLOURS.grid, globalAlpha: 0.6 }).fillRect(...line);
    Object.assign(context, { fillStyle: COLOURS.activity, globalAlpha: 1 }).fillText(`${label}`, labelX, labelY);
  }
  Object.assign(context, { font: `10px ${getComputedStyle(document.body).fontFamily}`, textAlign: "left" });
  for (const x of multiples(west, east)) {
    const left = Math.round(drawing.x(project(x, south)[0]));
    rule(x, [left, 0, 1, view.height], left + 4, view.height - 22);
  }
  context.textAlign = "right";
  for (const y of multiples(south, north)) {
    const top = Math.round(drawing.y(project(west, y)[1]));
    rule(y, [0, top, view.width, 1], view.width - 5, top - 4);
  }
}
