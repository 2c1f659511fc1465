import type { Box } from "../../options/quantities.ts";
import { boxAround } from "../../space/box.ts";
import type { Place } from "../report/data.ts";
import { markedRows } from "./ranks.ts";
import type { Report } from "./report.ts";

const MARGIN = 0.04;
/** The first view is no smaller, so that a lone hot spot has its surroundings. */
const LEAST = { cells: 18, shareOfZones: 0.4 };

/** What the map shows first. A study area is mostly quiet, so for a cube it is the part that is ever significant. */
export function focusOf(report: Report, turned: (x: number) => number): Box {
  const { counts, places, asked, rows, area, presentation } = report.content;
  const around = (some: Place[]): Box =>
    boxAround(some.flatMap(({ outline }) => outline.paths.flat().map((value, at) => (at % 2 ? value : turned(value)))));
  if (!counts) return around(presentation.focusOnMatches && places.length > 1 ? places : [...places, ...asked]);
  const ranked = markedRows(report).flatMap((row) => places[rows[row].place ?? -1] ?? []);
  const telling = [
    ...ranked,
    ...places.filter(({ series, change }) => change?.confidence || series?.grades.some((grade) => grade !== 0)),
  ];
  const box = telling.length + places.length === 0 ? area : around(telling.length > 0 ? telling : places);
  const least = Math.min(
    1.5 * spanOf(area),
    counts.cell ? LEAST.cells * counts.cell : LEAST.shareOfZones * spanOf(area),
  );
  const margin = Math.max(Math.min(MARGIN * spanOf(box), 1), (least - spanOf(box)) / 2);
  return [box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin];
}

function spanOf([west, south, east, north]: Box): number {
  return Math.max(east - west, north - south);
}
