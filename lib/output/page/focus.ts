import type { Box } from "../../settings/quantities.ts";
import { boxAround } from "../../space/box.ts";
import { sum } from "../../util/numbers.ts";
import type { CubeExhibit, Place } from "../report/data.ts";
import { markedRows } from "./ranks.ts";
import type { Report } from "./report.ts";

/** The share of the events, at each edge, that the first view may leave out. */
const FRINGE = 0.005;
const LEAST_CELLS = 14;

/** What the map shows first. A study area is mostly empty, so for cells it is where the events and the ranks are. */
export function focusOf(report: Report): Box {
  const { cube, places, rows, area, asked } = report.exhibit;
  const cornersOf = (some: Place[]): number[] => some.flatMap(({ outline }) => boxAround(outline.paths.flat()));
  if (!cube?.cell || cube.activity.length === 0) {
    const { analysis } = report.summary.settings;
    const onlyMatches = analysis === "range-join" && asked.length > 1 && places.length > 1;
    return onlyMatches ? boxAround(cornersOf(places)) : area;
  }
  const ranked = [0, ...markedRows(report)].flatMap((row) => places[rows[row]?.place ?? -1] ?? []);
  const [west, south, east, north] = boxAround([...busyBox(cube, cube.cell), ...cornersOf(ranked)]);
  const margin = Math.max(cube.cell, (LEAST_CELLS * cube.cell - Math.max(east - west, north - south)) / 2);
  return [west - margin, south - margin, east + margin, north + margin];
}

function busyBox({ activity }: CubeExhibit, cell: number): Box {
  const fringe = FRINGE * sum(activity.map(([, , total]) => Math.abs(total)));
  function edge(axis: 0 | 1, direction: 1 | -1): number {
    let passed = 0;
    const inwards = activity.toSorted((a, b) => direction * (a[axis] - b[axis]));
    const reached = inwards.find(([, , total]) => {
      passed += Math.abs(total);
      return passed >= fringe;
    });
    return ((reached ?? inwards[0])[axis] + (direction < 0 ? 1 : 0)) * cell;
  }
  return [edge(0, 1), edge(1, 1), edge(0, -1), edge(1, -1)];
}
