/** Longitudes that differ by 360° are one meridian, though an outline is drawn in the plane. */
import { counted, quoted } from "../../util/words.ts";
import { isDegrees } from "../distance.ts";
import type { Part } from "./part.ts";
import type { Zone } from "./zone.ts";

export const FULL_TURN = 360;

/** Published outlines of the world pass the poles by a rounding error. */
export const POLE = 90.001;

/** Whether all the zones could be in longitude and latitude. */
export function fitTheGlobe(zones: readonly Zone[]): boolean {
  return zones.every(
    ({ bounds: [west, south, east, north] }) =>
      isDegrees(west, 0) && isDegrees(east, 0) && south >= -POLE && north <= POLE,
  );
}

/** A longitude plus or minus 360°, as the decimal that it would be written as: 350.1 must land on a border at −9.9. */
export function turned(longitude: number, turn: number): number {
  return Math.round((longitude + turn) * 1e12) / 1e12;
}

type Edge = [from: number, to: number];

/** An edge longer than 180° is drawn the long way round, and was most likely meant to go the short way. */
export function longEdgeWarnings(zones: readonly Zone[], file: string): string[] {
  const found = zones.flatMap((zone) => {
    const [edge] = zone.parts.flatMap(longEdges);
    return edge ? [{ zone, edge }] : [];
  });
  if (found.length === 0) return [];
  const [{ zone, edge }] = found;
  const [west, east] = [Math.min(...edge), Math.max(...edge)];
  const others =
    found.length > 1 ? ` So ${found.length > 2 ? "do" : "does"} ${counted(found.length - 1, "other zone")}.` : "";
  const shortWay =
    west >= 0
      ? `subtract 360 from its longitudes above 180, so that ${east} is ${turned(east, -FULL_TURN)}`
      : `add 360 to its longitudes below ${east > 0 ? 0 : -180}, so that ${west} is ${turned(west, FULL_TURN)}`;
  const longWay = zone.parts[0].isRectangle
    ? "give its western corner first"
    : "add a position midway along each such edge";
  return [
    `Zone ${quoted(zone.name || String(zone.id), 40)} of ${file} has an edge longer than 180°, from longitude ` +
      `${edge[0]} to ${edge[1]}, which is taken the long way round the Earth.${others} ` +
      `If a zone should go the short way, ${shortWay}. If the long way is meant, ${longWay}.`,
  ];
}

function longEdges(part: Part): Edge[] {
  const [west, south, east, north] = part.bounds;
  if (east - west <= FULL_TURN / 2) return [];
  // A world box is often drawn a little short of the antimeridian.
  const isWorldHigh = north - south > 90;
  if (part.isRectangle) {
    const [from, , to] = part.points;
    return from > to && !spansTheWorld(from - to, isWorldHigh) ? [[from, to]] : [];
  }
  return part.rings().flatMap((ring) => {
    const edges: Edge[] = [];
    for (let at = 0; at < ring.length - 2; at += 2) {
      const isLong = Math.abs(ring[at + 2] - ring[at]) > FULL_TURN / 2;
      if (isLong && !isEdgeOfMap(ring, at, isWorldHigh)) edges.push([ring[at], ring[at + 2]]);
    }
    return edges;
  });
}

/** In degrees: how far an outline may fall short of the antimeridian or a pole, and still be meant to reach it. */
const SHORT_BY = { rounding: 3e-4, margin: 1, pole: 0.1 };
/** Web maps end here, and so do outlines of Antarctica that were cut for them. */
const MAP_TOP = 85;

function spansTheWorld(length: number, loosely: boolean): boolean {
  return length >= FULL_TURN - (loosely ? SHORT_BY.margin : SHORT_BY.rounding);
}

/** Whether an edge runs along a pole, or from one side of the map to the other and then up or down that side. */
function isEdgeOfMap(ring: Float64Array, at: number, isWorldHigh: boolean): boolean {
  const [x1, y1, x2, y2] = ring.subarray(at, at + 4);
  const latitude = y1 * y2 > 0 ? Math.min(Math.abs(y1), Math.abs(y2)) : 0;
  if (latitude >= 90 - SHORT_BY.pole) return true;
  const before = ring[at === 0 ? ring.length - 4 : at - 2];
  const after = ring[at + 4 === ring.length ? 2 : at + 4];
  const followsSide = Math.min(Math.abs(before - x1), Math.abs(after - x2)) <= SHORT_BY.rounding;
  return followsSide && spansTheWorld(Math.abs(x2 - x1), isWorldHigh || latitude >= MAP_TOP);
}
