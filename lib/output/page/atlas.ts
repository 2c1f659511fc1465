/** All that the map draws, for the page's canvases and for a picture alike. */
import { backdropPainter } from "./backdrop.ts";
import type { Drawing } from "./drawing.ts";
import { type Figure, figureOf, type Projection } from "./figures.ts";
import type { Filter } from "./filter.ts";
import { labelPainter } from "./labels.ts";
import { paintAskedAreas, paintFindings } from "./painter.ts";
import { type Mark, marksOf } from "./ranks.ts";
import type { Report } from "./report.ts";
import type { Theme } from "./themes.ts";

/** What the parts of the page share. */
export interface Page {
  report: Report;
  theme(): Theme;
  filter: Filter;
}

export interface Atlas extends Page {
  /** One for each place. */
  figures: Figure[];
  marksAt(scale: number): Mark[];
  /** `streets` says that street tiles lie underneath, which have coasts and names of their own. */
  paintBelow(drawing: Drawing, streets: boolean): void;
  paintAbove(drawing: Drawing, streets: boolean): void;
}

/** `placed` keeps the findings on one side of the map's seam. */
export function atlasOf(page: Page, { project, placed }: Record<"project" | "placed", Projection>): Atlas {
  const { report, theme, filter } = page;
  const { content } = report;
  const [figures, asked] = [content.places, content.asked].map((places) =>
    places.map(({ outline }) => figureOf(outline, placed)),
  );
  const paintBackdrop = backdropPainter(content, { project, placed, asked });
  const paintLabels = labelPainter(content.labels, project);
  const marksAt = (scale: number): Mark[] => marksOf(report, { figures, filter, theme: theme() }, scale);
  return {
    ...page,
    figures,
    marksAt,
    paintBelow(drawing, streets) {
      if (!streets) paintBackdrop(drawing);
      paintAskedAreas(drawing, asked);
    },
    paintAbove(drawing, streets) {
      paintFindings(drawing, { report, figures, theme: theme(), isShown: filter.showsPlace, streets }, asked);
      const marks = marksAt(drawing.view.scale).flatMap(({ at, crowded }) => (crowded ? [] : [at]));
      if (!streets) paintLabels(drawing, marks);
    },
  };
}

export function creditsOf({ content: { land, labels } }: Report): string[] {
  return [
    ...(land ? ["© OpenStreetMap contributors", "Natural Earth"] : []),
    ...(labels.length > 0 ? ["GeoNames"] : []),
  ];
}
