import * as L from "leaflet";
import type { Point } from "../../options/quantities.ts";
import { html } from "./dom.ts";
import type { Figure } from "./figures.ts";
import type { Filter } from "./filter.ts";
import { INK } from "./painter.ts";
import type { Report } from "./report.ts";
import type { Theme } from "./themes.ts";

/** In pixels. */
export const MARK = 20;

export interface Mark {
  place: number;
  /** In the plane. */
  at: Point;
  row: number;
  /** The rank is of a step that is not on show. */
  other: boolean;
  picked: boolean;
  /** It would cover a better mark or the picked one, and so is a dot until the reader zooms in. */
  crowded: boolean;
  /** A finding may be smaller than its mark, which therefore has its colour. */
  colour?: string;
}

/** Black or white, whichever reads better on a colour. */
export function inkOn(colour: string): string {
  return Number.parseInt(colour.slice(3, 5), 16) > 110 ? INK : "#fff";
}

/** The rows that get a mark: the first of a result that is ranked. */
export function markedRows({ content: { rows, presentation } }: Report): number[] {
  const { colours, marks = 0 } = presentation;
  const isMarked = ({ values, place }: (typeof rows)[number]): boolean =>
    place !== undefined && !(colours === "counts" && values.at(-1) === 0);
  return rows.slice(0, marks).flatMap((row, index) => (isMarked(row) ? [index] : []));
}

/** One for each ranked place: with its rank in the step on show if it has one, and otherwise faintly with its best. */
export function marksOf(
  report: Report,
  { figures, filter, theme }: { figures: Figure[]; filter: Filter; theme: Theme },
  scale: number,
): Mark[] {
  const { content, choice } = report;
  const ranked = markedRows(report).filter(filter.showsRow);
  const places = [...new Set(ranked.map((row) => content.rows[row].place as number))];
  const marks = places.map((place): Mark => {
    const rows = ranked.filter((row) => content.rows[row].place === place);
    const current = rows.find((row) => !content.bands || choice.range || report.stepOf(row) === choice.step);
    const at = figures[place].centre;
    return {
      place,
      at,
      row: current ?? rows[0],
      other: current === undefined,
      picked: place === choice.place,
      crowded: false,
      colour: content.findings && theme.swatchOf(place)?.colour,
    };
  });
  marks.sort((a, b) => +b.picked - +a.picked || +a.other - +b.other || a.row - b.row);
  for (const [index, mark] of marks.entries()) {
    const covers = ({ at, crowded }: Mark): boolean =>
      !crowded && Math.hypot(at[0] - mark.at[0], at[1] - mark.at[1]) * scale < MARK - 2;
    mark.crowded = marks.slice(0, index).some(covers);
  }
  return marks;
}

export function showMarks(map: L.Map, report: Report, marksAt: (scale: number) => Mark[]): void {
  const layer = L.layerGroup().addTo(map);
  function update(): void {
    layer.clearLayers();
    for (const { at, row, other, picked, crowded, colour } of marksAt(2 ** map.getZoom())) {
      const classes = ["rank", other && "other", picked && "chosen", crowded && "crowded"].filter(Boolean);
      const style = colour && `background: ${colour}; color: ${inkOn(colour)}; border-color: ${INK}`;
      const element = html("span", { class: classes.join(" "), style }, String(row + 1));
      const icon = L.divIcon({ html: element, className: "rank-anchor", iconSize: [MARK, MARK] });
      L.marker(map.unproject(at, 0), { icon, interactive: false, keyboard: false }).addTo(layer);
    }
  }
  map.on("zoomend", update);
  report.watch(update);
}
