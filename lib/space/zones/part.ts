import type { Position } from "geojson";
import { orient2d } from "robust-predicates";
import type { Box } from "../../options/quantities.ts";
import { boxAround, boxContains, boxGeometry } from "../box.ts";

/** A polygon's edges, filed under every horizontal band that they reach. An edge is the offset of its first point. */
interface Bands {
  count: number;
  perUnit: number;
  /** Band `b` has `edges[starts[b]]` up to `edges[starts[b + 1]]`. */
  starts: Int32Array;
  edges: Int32Array;
}

/** One piece of a zone: a rectangle, or a polygon with its holes. */
export class Part {
  /** x, y, x, y, … of each closed ring in turn, or of two opposite corners. */
  readonly points: Float64Array;
  /** Where each ring ends in `points`. A rectangle has none. */
  readonly ringEnds: readonly number[];
  readonly bounds: Box;
  #bands: Bands | undefined;

  constructor(points: Float64Array, ringEnds: readonly number[] = []) {
    this.points = points;
    this.ringEnds = ringEnds;
    this.bounds = boxAround(points);
  }

  get isRectangle(): boolean {
    return this.ringEnds.length === 0;
  }

  /** Exact, and true on every border, a hole's too. It counts the edges that cross a ray running east. */
  contains(x: number, y: number): boolean {
    if (!boxContains(this.bounds, x, y)) return false;
    if (this.isRectangle) return true;
    const { points } = this;
    const bands = this.#banded();
    const band = this.#bandOf(y, bands);
    let inside = false;
    for (let at = bands.starts[band], end = bands.starts[band + 1]; at < end; at++) {
      const edge = bands.edges[at];
      const ax = points[edge];
      const ay = points[edge + 1];
      const bx = points[edge + 2];
      const by = points[edge + 3];
      if ((y < ay && y < by) || (y > ay && y > by) || (x > ax && x > bx)) continue;
      if (x >= ax || x >= bx) {
        const side = orient2d(ax, ay, bx, by, x, y);
        if (side === 0) return true;
        if (side > 0 === by > ay) continue;
      }
      if (ay > y !== by > y) inside = !inside;
    }
    return inside;
  }

  /** A polygon's edges that reach between two latitudes, some of them twice, and a few others. */
  edgesBetween(south: number, north: number): Int32Array {
    const bands = this.#banded();
    return bands.edges.subarray(bands.starts[this.#bandOf(south, bands)], bands.starts[this.#bandOf(north, bands) + 1]);
  }

  /** Each closed ring as x, y, x, y, … */
  rings(): Float64Array[] {
    if (this.isRectangle) return [Float64Array.from(boxGeometry(this.bounds).coordinates.flat(2))];
    return this.ringEnds.map((end, ring) => this.points.subarray(this.ringEnds[ring - 1] ?? 0, end));
  }

  /** As in a GeoJSON polygon. */
  coordinates(): Position[][] {
    return this.rings().map((ring) =>
      Array.from({ length: ring.length / 2 }, (_, at) => [ring[2 * at], ring[2 * at + 1]]),
    );
  }

  #bandOf(y: number, { count, perUnit }: Pick<Bands, "count" | "perUnit">): number {
    return Math.max(0, Math.min(count - 1, Math.floor((y - this.bounds[1]) * perUnit)));
  }

  #banded(): Bands {
    this.#bands ??= this.#fileEdges();
    return this.#bands;
  }

  #fileEdges(): Bands {
    const { points, bounds } = this;
    const all: number[] = [];
    let climb = 0;
    let start = 0;
    for (const end of this.ringEnds) {
      for (let edge = start; edge < end - 2; edge += 2) {
        all.push(edge);
        climb += Math.abs(points[edge + 3] - points[edge + 1]);
      }
      start = end;
    }
    // With bands as tall as the mean edge, each edge is filed about twice, whatever the shape.
    const perUnit = all.length / Math.max(climb, 1e-100);
    const count = Math.floor((bounds[3] - bounds[1]) * perUnit) + 1;
    const starts = new Int32Array(count + 1);
    const bands = { count, perUnit };
    const reach = new Int32Array(points.length);
    for (const edge of all) {
      reach[edge] = this.#bandOf(Math.min(points[edge + 1], points[edge + 3]), bands);
      reach[edge + 1] = this.#bandOf(Math.max(points[edge + 1], points[edge + 3]), bands);
      for (let band = reach[edge]; band <= reach[edge + 1]; band++) starts[band]++;
    }
    for (let band = 1; band <= count; band++) starts[band] += starts[band - 1];
    const edges = new Int32Array(starts[count]);
    for (const edge of all) {
      for (let band = reach[edge]; band <= reach[edge + 1]; band++) edges[--starts[band]] = edge;
    }
    return { count, perUnit, starts, edges };
  }
}
