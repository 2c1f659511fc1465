import { clamp } from "../../util/numbers.ts";
import type { Swatch } from "../palette.ts";
import type { Drawing } from "./drawing.ts";
import type { Figure } from "./figures.ts";
import type { Report } from "./report.ts";
import type { Theme } from "./themes.ts";

export const INK = "#1c2127";
export const ASKED_COLOUR = "#1f5fa8";

interface PaintState {
  report: Report;
  figures: Figure[];
  theme: Theme;
  isShown(place: number): boolean;
  /** Whether street tiles lie underneath. */
  streets: boolean;
}

/** The rectangle, circle or zones of a query, which lie under its matches. */
export function paintAskedAreas(drawing: Drawing, asked: Figure[]): void {
  const areas = asked.filter(({ kind }) => kind !== "point");
  const few = areas.length <= 2;
  drawing.draw(areas, { fill: ASKED_COLOUR, alpha: 0.05 });
  drawing.draw(areas, { stroke: ASKED_COLOUR, width: few ? 1.8 : 0.7, alpha: few ? 1 : 0.55 }, few ? 4 : 0.7);
}

/** All that changes with the reader's choice, and the query's point on top. */
export function paintFindings(drawing: Drawing, state: PaintState, asked: Figure[]): void {
  paintPlaces(drawing, state);
  const points = asked.filter(({ kind }) => kind === "point");
  drawing.draw(points, { fill: ASKED_COLOUR, stroke: "#fff", width: 2 }, 6);
  const picked = state.figures[state.report.choice.place ?? -1];
  if (!picked) return;
  drawing.draw([picked], { stroke: "#fff", width: 5 }, 7);
  drawing.draw([picked], { stroke: INK, width: 2.2 }, 7);
}

function paintPlaces(drawing: Drawing, { report, figures, theme, isShown, streets }: PaintState): void {
  const groups = new Map<Swatch | undefined, Figure[]>(theme.swatches.map((swatch) => [swatch, []]));
  groups.set(undefined, []);
  for (const [place, figure] of figures.entries())
    groups.get(isShown(place) ? theme.swatchOf(place) : undefined)?.push(figure);
  if (figures[0]?.kind !== "area") {
    for (const [swatch, own] of groups) if (swatch) paintMatches(drawing, own, swatch);
    return;
  }
  const { counts, presentation } = report.content;
  const areCells = counts?.cell !== undefined;
  // Rectangles and anomalies may overlap, and the strong ones must then not hide the rest.
  const mayOverlap = counts
    ? presentation.colours === "probabilities"
    : figures.every(({ paths }) => paths[0].length <= 10);
  const alpha = streets ? 0.62 : mayOverlap ? 0.8 : 0.94;
  const areOutlines = hasOwnOutlines(report);
  const order = [...groups].reverse().sort(([a], [b]) => Number(isLoud(a)) - Number(isLoud(b)));
  for (const [swatch, own] of order) {
    if (swatch && isLoud(swatch)) {
      const roomy = own.length > 0 && (!areCells || areOutlines || drawing.span(own[0]) >= 7);
      drawing.draw(
        own,
        { fill: swatch.colour, stroke: roomy ? "#fff" : undefined, width: areOutlines ? 1.2 : 0.6, alpha },
        2.5,
      );
      if (swatch.glyph) drawing.stamp(own, swatch.glyph, swatch.ink);
    } else if (!areCells) {
      const fill = streets || mayOverlap ? undefined : swatch?.colour;
      drawing.draw(own, { fill, stroke: "#b9bfc4", width: 0.6 }, 0.8);
    }
  }
}

/** Whether each row is drawn as several places together. */
function hasOwnOutlines({ content: { presentation } }: Report): boolean {
  return presentation.colours === "directions" || presentation.colours === "probabilities";
}

function isLoud(swatch: Swatch | undefined): boolean {
  return swatch !== undefined && !swatch.quiet;
}

/** The more there are, the smaller and fainter, so that their density shows. */
function paintMatches(drawing: Drawing, matches: Figure[], { colour }: Swatch): void {
  const crowd = Math.log10(matches.filter(({ box }) => drawing.sees(box)).length + 1);
  const [radius, alpha] = [clamp(6 - 1.1 * crowd, 1.6, 5), clamp(1.25 - 0.2 * crowd, 0.4, 1)];
  const areLines = matches[0]?.kind === "line";
  const stroke = areLines ? colour : crowd < 2.5 ? "#fff" : undefined;
  drawing.draw(matches, { fill: colour, stroke, alpha }, areLines ? radius * 0.7 : radius);
}
