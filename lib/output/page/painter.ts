import type { Box } from "../../settings/quantities.ts";
import { clamp } from "../../util/numbers.ts";
import { activityPainter, COLOURS, landPainter, paintGrid, paintGround } from "./backdrop.ts";
import { type Figure, figureOf, type Projection } from "./figures.ts";
import type { Pen } from "./pen.ts";
import type { Report } from "./report.ts";
import type { Swatch, Theme } from "./themes.ts";

const INK = "#1c2127";
export const ASKED_COLOUR = "#1f5fa8";

/** The coasts are good to about a kilometre, so closer in they would put streets in the water. */
const LAND_UNTIL_SCALE = 2 ** 12.5;

export interface Frame {
  theme: Theme;
  /** The coordinates in view. */
  bounds: Box;
  /** Whether street tiles lie underneath. */
  streets: boolean;
}

/** `placed` is for the findings, which it keeps on one side of the map's seam. */
type Projections = Record<"project" | "placed", Projection>;

/** Gives a function that draws the whole map. */
export function painterOf(
  report: Report,
  figures: Figure[],
  { project, placed }: Projections,
): (pen: Pen, frame: Frame) => void {
  const { land, cube, asked, geographic } = report.exhibit;
  const paintLand = land && landPainter(land, project);
  const paintActivity = cube && activityPainter(cube, placed);
  const shapes = asked.map(({ outline }) => figureOf(outline, placed));
  const zonesAreLand = geographic && !land;
  return (pen, frame) => {
    if (!frame.streets) {
      const hasCoasts = paintLand && pen.view.scale <= LAND_UNTIL_SCALE;
      if (hasCoasts || zonesAreLand) paintGround(pen, hasCoasts ? COLOURS.water : COLOURS.beyondZones);
      else paintGrid(pen, frame.bounds, project);
      if (hasCoasts) paintLand(pen);
      if (zonesAreLand) pen.draw(shapes, { fill: COLOURS.land });
      paintActivity?.(pen);
    }
    const areas = shapes.filter(({ kind }) => kind !== "point");
    const few = areas.length <= 2;
    pen.draw(areas, { fill: ASKED_COLOUR, alpha: 0.05 });
    pen.draw(areas, { stroke: ASKED_COLOUR, width: few ? 1.8 : 0.7, alpha: few ? 1 : 0.55 }, few ? 4 : 0.7);
    paintPlaces(pen, frame, { report, figures });
    const points = shapes.filter(({ kind }) => kind === "point");
    pen.draw(points, { fill: ASKED_COLOUR, stroke: "#fff", width: 2 }, 6);

    const picked = figures[report.choice.place ?? -1];
    if (!picked) return;
    pen.draw([picked], { stroke: "#fff", width: 5 }, 7);
    pen.draw([picked], { stroke: INK, width: 2.2 }, 7);
  };
}

function paintPlaces(
  pen: Pen,
  { theme, streets }: Frame,
  { report, figures }: { report: Report; figures: Figure[] },
): void {
  const groups = new Map<Swatch | undefined, Figure[]>(theme.swatches.map((swatch) => [swatch, []]));
  groups.set(undefined, []);
  for (const [place, figure] of figures.entries()) groups.get(theme.swatchOf(place))?.push(figure);
  if (figures[0]?.kind !== "area") {
    for (const [swatch, own] of groups) if (swatch) paintMatches(pen, own, swatch);
    return;
  }
  const areCells = report.exhibit.cube?.cell !== undefined;
  // Rectangles may overlap, and the busy ones must then not hide the rest.
  const mayOverlap = !report.exhibit.cube && figures.every(({ paths }) => paths[0].length <= 10);
  const alpha = streets ? 0.62 : mayOverlap ? 0.8 : 0.94;
  const order = [...groups].reverse().sort(([a], [b]) => Number(isLoud(a)) - Number(isLoud(b)));
  for (const [swatch, own] of order) {
    if (swatch && isLoud(swatch)) {
      const roomy = own.length > 0 && (!areCells || pen.span(own[0]) >= 7);
      pen.draw(own, { fill: swatch.colour, stroke: roomy ? "#fff" : undefined, width: 0.6, alpha }, 2.5);
      if (swatch.glyph) pen.stamp(own, swatch.glyph, swatch.ink);
    } else if (!areCells) {
      const fill = streets || mayOverlap ? undefined : swatch?.colour;
      pen.draw(own, { fill, stroke: "#b9bfc4", width: 0.6 }, 0.8);
    }
  }
}

function isLoud(swatch: Swatch | undefined): boolean {
  return swatch !== undefined && !swatch.quiet;
}

/** The more there are, the smaller and fainter, so that their density shows. */
function paintMatches(pen: Pen, matches: Figure[], { colour }: Swatch): void {
  const crowd = Math.log10(matches.filter(({ box }) => pen.sees(box)).length + 1);
  const [radius, alpha] = [clamp(6 - 1.1 * crowd, 1.6, 5), clamp(1.25 - 0.2 * crowd, 0.4, 1)];
  const areLines = matches[0]?.kind === "line";
  const stroke = areLines ? colour : crowd < 2.5 ? "#fff" : undefined;
  pen.draw(matches, { fill: colour, stroke, alpha }, areLines ? radius * 0.7 : radius);
}
