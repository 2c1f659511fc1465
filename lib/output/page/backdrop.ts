/** What gives the map its geography when there is no network: coasts, lakes, the events themselves, and a grid. */
import { clamp } from "../../util/numbers.ts";
import { QUIET } from "../palette.ts";
import type { Counts, Land, PageContent } from "../report/data.ts";
import { Drawing } from "./drawing.ts";
import { type Figure, figureOf, type Projection } from "./figures.ts";

export const COLOURS = {
  water: "#dbe6ed",
  beyondZones: "#ebebe9",
  land: QUIET,
  coast: "#bcc9d2",
  activity: "#6d757e",
  grid: "#dcdfe1",
};

/** The width of the world in the plane. */
export const WORLD = 256;

/** Near towns the coasts are good to a few hundred metres, so closer in they would put streets in the water. */
const LAND_UNTIL_SCALE = 2 ** 14.5;

interface Setting {
  project: Projection;
  /** For the findings, which it keeps on one side of the map's seam. */
  placed: Projection;
  asked: Figure[];
}

/** Gives a function that draws the backdrop for the coordinates in view. */
export function backdropPainter(
  { land, counts, geographic }: PageContent,
  { project, placed, asked }: Setting,
): (drawing: Drawing) => void {
  const paintLand = land && landPainter(land, project);
  const paintActivity = counts && activityPainter(counts, placed);
  return (drawing) => {
    if (paintLand && drawing.view.scale <= LAND_UNTIL_SCALE) {
      paintGround(drawing, COLOURS.water);
      paintLand(drawing);
    } else if (geographic && !land) {
      paintGround(drawing, COLOURS.beyondZones);
      drawing.draw(asked, { fill: COLOURS.land });
    } else {
      paintGround(drawing, COLOURS.land);
      paintGrid(drawing, project);
    }
    paintActivity?.(drawing);
  };
}

function paintGround(drawing: Drawing, fill: string): void {
  drawing.rectangle([0, 0, drawing.view.width, drawing.view.height], { fill });
}

function landPainter({ coasts, lakes, borders }: Land, project: Projection): (drawing: Drawing) => void {
  const [land, inland] = [coasts, lakes].map((paths) =>
    paths.length > 0 ? [figureOf({ kind: "area", paths }, project)] : [],
  );
  const lines = borders.map((path) => figureOf({ kind: "line", paths: [path] }, project));
  return ({ surface, view }) => {
    for (const turn of [-1, 0, 1]) {
      const drawing = new Drawing(surface, {
        ...view,
        origin: [view.origin[0] + turn * WORLD * view.scale, view.origin[1]],
      });
      drawing.draw(land, { fill: COLOURS.land, stroke: COLOURS.coast, width: 0.6 });
      drawing.draw(inland, { fill: COLOURS.water, stroke: COLOURS.coast, width: 0.4 });
      drawing.draw(lines, { stroke: COLOURS.grid, width: 0.8 });
    }
  };
}

/** A dot in each cell with events, whose area follows the logarithm of their number. */
function activityPainter({ activity, cell = 0 }: Counts, project: Projection): (drawing: Drawing) => void {
  const amounts = activity.map(([, , total]) => Math.abs(total));
  const most = amounts.reduce((a, b) => Math.max(a, b), 0);
  const least = amounts.reduce((a, b) => Math.min(a, b), most);
  const dots = activity.map(([x, y], index) => ({
    centre: project(x, y),
    weight: Math.log1p(amounts[index] / least) / Math.log1p(most / least),
  }));
  const side = (cell / 360) * WORLD;
  return (drawing) => {
    const { surface, view } = drawing;
    surface.take({ fill: COLOURS.activity, alpha: side * view.scale < 8 ? 0.45 : 0.3 });
    for (const { centre, weight } of dots) {
      if (!drawing.sees([...centre, ...centre])) continue;
      const radius = Math.max(0.8, clamp(side * view.scale, 6, 24) * 0.34 * weight ** 0.8);
      surface.circle(drawing.x(centre[0]), drawing.y(centre[1]), radius);
      surface.paint(true, false);
    }
  };
}

/** The least of 1, 2, 5, 10, 20, … and their tenths that is no less. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

/** Labelled lines at round coordinates across the box in view. */
function paintGrid(drawing: Drawing, project: Projection): void {
  const { surface, view } = drawing;
  const [west, south, east, north] = view.bounds;
  const gap = roundUp(((east - west) * 130) / view.width);
  function multiples(from: number, to: number): number[] {
    const first = Math.ceil(from / gap);
    const length = Math.min(40, Math.floor(to / gap) - first + 1);
    return Array.from({ length }, (_, index) => Number(((first + index) * gap).toPrecision(12)));
  }
  const [line, lettering] = [
    { fill: COLOURS.grid, alpha: 0.6 },
    { size: 10, colour: COLOURS.activity },
  ];
  for (const x of multiples(west, east)) {
    const left = Math.round(drawing.x(project(x, south)[0]));
    drawing.rectangle([left, 0, left + 1, view.height], line);
    surface.text(`${x}`, left + 4, view.height - 26, lettering);
  }
  for (const y of multiples(south, north)) {
    const top = Math.round(drawing.y(project(west, y)[1]));
    drawing.rectangle([0, top, view.width, top + 1], line);
    surface.text(`${y}`, view.width - 5, top - 8, { ...lettering, align: "end" });
  }
}
