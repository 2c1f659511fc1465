import fc from "fast-check";

export function feature(rings, properties = {}) {
  return { type: "Feature", properties, geometry: { type: "Polygon", coordinates: rings } };
}

export function collection(features) {
  return JSON.stringify({ type: "FeatureCollection", features });
}

export function square(x, y, side) {
  return [
    [x, y],
    [x + side, y],
    [x + side, y + side],
    [x, y + side],
    [x, y],
  ];
}

/** Rings on a small lattice, so that they share vertices, run along each other, cross and enclose each other. */
export function anyPolygon(coordinate) {
  const ring = fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 8 });
  return fc.array(
    ring.map((points) => [...points, points[0]]),
    { minLength: 1, maxLength: 3 },
  );
}

/** Exact for doubles that are 0 or at least 2^-140. */
function whole(point) {
  return point.map((value) => BigInt(value * 2 ** 200));
}

/** The oracle, in whole numbers: on an edge, or below an odd number of them. */
export function polygonContains(rings, point) {
  const [x, y] = whole(point);
  let above = 0;
  for (const ring of rings) {
    for (let at = 1; at < ring.length; at++) {
      const [[ax, ay], [bx, by]] = [ring[at - 1], ring[at]].sort((a, b) => a[0] - b[0]).map(whole);
      const cross = (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      if (cross === 0n && ax <= x && x <= bx && (y - ay) * (y - by) <= 0n) return true;
      if (ax <= x && x < bx && cross < 0n) above++;
    }
  }
  return above % 2 === 1;
}
