/** Outlines projected once, to the map's plane at zoom 0. */
import type { Box, Point } from "../../options/quantities.ts";
import { boxAround } from "../../space/box.ts";
import type { Outline } from "../report/data.ts";

export type Projection = (x: number, y: number) => Point;

export interface Figure extends Outline {
  box: Box;
  /** One for each path. */
  boxes: Box[];
  /** Where a mark goes, and the width and height of the part that it marks. */
  centre: Point;
  size: Point;
}

export function figureOf({ kind, paths }: Outline, project: Projection): Figure {
  const projected = paths.map((path) => {
    const points: number[] = [];
    for (let at = 0; at < path.length; at += 2) points.push(...project(path[at], path[at + 1]));
    return points;
  });
  const boxes = projected.map(boxAround);
  const areas = boxes.map(([left, top, right, bottom]) => (right - left) * (bottom - top));
  const main = areas.indexOf(areas.reduce((a, b) => Math.max(a, b)));
  const [left, top, right, bottom] = boxes[main];
  const y = (top + bottom) / 2;
  const x = (kind === "area" ? middleOfWidestRun(projected, y) : undefined) ?? (left + right) / 2;
  return {
    kind,
    paths: projected,
    box: boxAround(boxes.flat()),
    boxes,
    centre: [x, y],
    size: [right - left, bottom - top],
  };
}

/** Where the level line at `y` crosses the rings, from left to right. */
function crossings(rings: number[][], y: number): number[] {
  const found: number[] = [];
  for (const ring of rings) {
    for (let at = 0, from = ring.length - 2; at < ring.length; from = at, at += 2) {
      if (ring[from + 1] > y === ring[at + 1] > y) continue;
      found.push(ring[from] + ((y - ring[from + 1]) / (ring[at + 1] - ring[from + 1])) * (ring[at] - ring[from]));
    }
  }
  return found.sort((a, b) => a - b);
}

/** Inside the area even if it is bent or has a hole in the middle. */
function middleOfWidestRun(rings: number[][], y: number): number | undefined {
  const xs = crossings(rings, y);
  let best = 0;
  for (let at = 2; at < xs.length; at += 2) if (xs[at + 1] - xs[at] > xs[best + 1] - xs[best]) best = at;
  return xs.length > 0 ? (xs[best] + xs[best + 1]) / 2 : undefined;
}

/** The smallest area that holds the point, or else whatever small thing lies nearest to it within `reach`. */
export function figureAt(
  figures: Figure[],
  [x, y]: Point,
  reach: number,
  isShown: (index: number) => boolean,
): number | undefined {
  let found: number | undefined;
  let least = Infinity;
  figures.forEach(({ kind, paths, box, centre, size }, index) => {
    if (x < box[0] - reach || y < box[1] - reach || x > box[2] + reach || y > box[3] + reach) return;
    const span = Math.max(...size);
    let remoteness = Infinity;
    if (kind === "area" && crossings(paths, y).filter((crossing) => crossing < x).length % 2 === 1) {
      remoteness = span < reach ? 0 : reach + span;
    } else if (kind !== "area" || span < reach) {
      const distance = kind === "line" ? fromSegment(paths[0], x, y) : Math.hypot(x - centre[0], y - centre[1]);
      if (distance <= reach) remoteness = distance;
    }
    if (remoteness < least && isShown(index)) [found, least] = [index, remoteness];
  });
  return found;
}

function fromSegment([x1, y1, x2, y2]: number[], x: number, y: number): number {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const along = Math.min(1, Math.max(0, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - x1 - along * dx, y - y1 - along * dy);
}
