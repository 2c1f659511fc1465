/** A shapefile lists a shape's rings in any order. The outer ones run clockwise, and the holes the other way. */

export type Position = [x: number, y: number];
type Ring = Position[];

/** Each outer ring, and after it its holes. A hole that lies in none was written the wrong way round, and is outer. */
export function polygonsOf(rings: Ring[]): Ring[][] {
  const sized = rings.map((ring) => ({ ring, area: clockwiseArea(ring) }));
  const outers = sized.filter(({ area }) => area > 0).map((outer) => ({ ...outer, rings: [outer.ring] }));
  const smallestFirst = outers.toSorted((a, b) => a.area - b.area);
  const strays: Ring[][] = [];
  for (const { ring, area } of sized.filter((each) => each.area < 0)) {
    const around = smallestFirst.find((outer) => outer.area >= -area && liesWithin(ring, outer.ring));
    if (around) around.rings.push(ring);
    else strays.push([ring]);
  }
  // If every ring is the wrong way round, so are the holes among them.
  if (outers.length === 0 && strays.length > 1) return polygonsOf(strays.map(([ring]) => ring.toReversed()));
  return [...outers.map((outer) => outer.rings), ...strays];
}

/** Twice the area, and negative for a ring that runs the other way. */
function clockwiseArea(ring: Ring): number {
  const [x0, y0] = ring[0];
  let area = 0;
  for (let at = 2; at < ring.length; at++) {
    area += (ring[at][0] - x0) * (ring[at - 1][1] - y0) - (ring[at - 1][0] - x0) * (ring[at][1] - y0);
  }
  return area;
}

/** A hole may touch its outer ring, so most of three of its corners decide. */
function liesWithin(hole: Ring, outer: Ring): boolean {
  const corners = [0, 1, 2].map((third) => hole[Math.floor((third * (hole.length - 1)) / 3)]);
  return corners.filter((corner) => isInside(corner, outer)).length >= 2;
}

function isInside([x, y]: Position, ring: Ring): boolean {
  let inside = false;
  let [x1, y1] = ring[ring.length - 1];
  for (const [x2, y2] of ring) {
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
    x1 = x2;
    y1 = y2;
  }
  return inside;
}
