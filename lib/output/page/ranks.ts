import * as L from "leaflet";

import { html } from "./dom.ts";
import type { Figure } from "./figures.ts";
import type { Report } from "./report.ts";

/** In pixels. */
const MARK = 20;

/** The rows that get a mark: the first of a result that is ranked. */
export function markedRows({ content: { rows, presentation } }: Report): number[] {
  const { colours, marks = 0 } = presentation;

  const isMarked = ({ values, place }: (typeof rows)[number]): boolean =>
    place !== undefined && !(colours === "counts" && values.at(-1) === 0);
  return rows.slice(0, marks).flatMap((row, index) => (isMarked(row) ? [index] : []));
}

/**
 * Marks each ranked place: with its rank in the step on show if it has one, and otherwise faintly with its best.
 * A mark that would cover a better one, or the picked one, shrinks to a dot until the reader zooms in.
 */
export function markRanks(map: L.Map, report: Report, figures: Figure[]): void {
  const ranked = markedRows(report);
  const places = [...new Set(ranked.map((row) => report.content.rows[row].place as number))];
  const marks = places.map((place) => {
    const element = html("span", { class: "rank" });
    const position = map.unproject(figures[place].centre, 0);
    const icon = L.divIcon({ html: element, className: "rank-anchor", iconSize: [MARK, MARK] });
    L.marker(position, { icon, interactive: false, keyboard: false }).addTo(map);
    return { place, element, position, rows: report.rowsOf[place].filter((row) => ranked.includes(row)) };
  });

  function update(): void {
    const labelled = marks.map((mark) => {
      const current = mark.rows.find((row) => !report.content.cube || report.stepOf(row) === report.choice.step);
      return {
        ...mark,
        row: current ?? mark.rows[0],
        other: current === undefined,
        picked: mark.place === report.choice.place,
      };
    });
    labelled.sort((a, b) => +b.picked - +a.picked || +a.other - +b.other || a.row - b.row);
    const taken: L.Point[] = [];
    for (const { element, position, row, other, picked } of labelled) {
      const point = map.project(position);
      const crowded = taken.some((each) => each.distanceTo(point) < MARK - 2);
      if (!crowded) taken.push(point);
      element.textContent = String(row + 1);
      element.classList.toggle("other", other);
      element.classList.toggle("chosen", picked);
      element.classList.toggle("crowded", crowded);
    }
  }
  map.on("zoomend", update);
  report.watch(update);
}
