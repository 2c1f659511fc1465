import type { Point } from "../options/quantities.ts";
import { nearLongitude } from "../space/earth.ts";
import { absCos } from "../space/trigonometry.ts";
import { sum } from "../util/numbers.ts";

export interface NamedPoint {
  name: string;
  at: Point;
}

/** tan 22.5°, where one of eight points gives way to the next. */
const EIGHTH = Math.SQRT2 - 1;
/** A place this near the middle of its namesakes, as a part of the farthest one's distance, is the central one. */
const CENTRAL = 0.25;

/** Eastwards and northwards, in degrees of latitude. */
function offset(from: Point, to: Point): Point {
  return [(nearLongitude(to[0], from[0]) - from[0]) * absCos((from[1] + to[1]) / 2), to[1] - from[1]];
}

/** "north", or of eight points perhaps "north-east". */
export function compassPoint(from: Point, to: Point, points: 4 | 8): string {
  const [east, north] = offset(from, to);
  const [across, up] = [Math.abs(east), Math.abs(north)];
  const hasUp = up >= (points === 8 ? EIGHTH : 1) * across;
  const hasAcross = points === 8 ? across > EIGHTH * up : !hasUp;
  return [hasUp && (north < 0 ? "south" : "north"), hasAcross && (east < 0 ? "west" : "east")]
    .filter(Boolean)
    .join("-");
}

/** The names, with a compass word after each that different places would bear, and a number where that is not enough. */
export function toldApart(places: NamedPoint[]): string[] {
  const namesakes = new Map<string, Map<string, Point>>();
  for (const { name, at } of places) {
    if (!namesakes.has(name)) namesakes.set(name, new Map());
    namesakes.get(name)?.set(String(at), at);
  }
  const taken = new Set(namesakes.keys());
  const renamed = new Map<string, string>();
  for (const [name, points] of namesakes) {
    if (points.size === 1) continue;
    const counts = new Map<string, number>();
    const words = compassWords([...points.values()]);
    for (const [index, key] of [...points.keys()].entries()) {
      let [count, longer] = [counts.get(words[index]) ?? 0, name];
      while (taken.has(longer)) longer = `${name} (${words[index]}${++count > 1 ? ` ${count}` : ""})`;
      counts.set(words[index], count);
      taken.add(longer);
      renamed.set(`${key} ${name}`, longer);
    }
  }
  return places.map(({ name, at }) => renamed.get(`${at} ${name}`) ?? name);
}

/** Each point's side of their middle: of four sides where that tells all apart, and otherwise of eight. */
function compassWords(points: Point[]): string[] {
  const mean = (values: number[]): number => sum(values) / values.length;
  const middle: Point = [
    mean(points.map(([lon]) => nearLongitude(lon, points[0][0]))),
    mean(points.map(([, lat]) => lat)),
  ];
  const squares = points.map((point) => sum(offset(middle, point).map((along) => along * along)));
  const central = CENTRAL * CENTRAL * squares.reduce((a, b) => Math.max(a, b));
  const [plain, fine] = ([4, 8] as const).map((sides) =>
    points.map((point, index) => (squares[index] < central ? "central" : compassPoint(middle, point, sides))),
  );
  return new Set(plain).size === points.length ? plain : fine;
}
