/** A shapefile lists a shape's rings in any order. */

export type Position = [x: number, y: number];
type Ring = Position[];

interface Sized {
  ring: Ring;
  area: number;
  /** If it is an outer ring: itself, and then its holes. */
  polygon?: Ring[];
}

/**
 * Each outer ring, and after it its holes. Outer rings should run clockwise, but some programs write them all the
 * other way, so a hole is a ring that runs against the one around it.
 */
export function polygonsOf(rings: Ring[]): Ring[][] {
  const sized = rings.map((ring): Sized => ({ ring, area: clockwiseArea(ring) })).filter(({ area }) => area !== 0);
  const outers: Record<number, Sized[]> = { 1: [], [-1]: [] };
  const largestFirst = sized.toSorted((a, b) => Math.abs(b.area) - Math.abs(a.area));
  for (const each of largestFirst) {
    const around = outers[-Math.sign(each.area)]?.findLast(({ ring }) => liesWithin(each.ring, ring));
    if (around) around.polygon?.push(each.ring);
    else outers[Math.sign(each.area)]?.push(Object.assign(each, { polygon: [each.ring] }));
  }
  return sized.flatMap(({ polygon }) => (polygon ? [polygon] : []));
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
