import { Clipper, ClipType, FillRule, type PolyPath64, PolyTree64 } from "clipper2-ts";
import type { Geometry, Position } from "geojson";
import { type Geom, union } from "polyclip-ts";
import { indexes } from "../util/numbers.ts";
import { polygonsOf, rightHanded } from "./polygons.ts";

/** Corners are joined on a lattice of about a centimetre, so that neighbours whose edges differ by rounding leave no crack. */
const PARTS_OF_DEGREE = 1e7;

/** One outline around all of some polygons. */
export function dissolved(geometries: Geometry[]): Geometry {
  if (geometries.length === 1) return geometries[0];
  const rings = geometries
    .flatMap(polygonsOf)
    .flatMap(rightHanded)
    .map((ring) =>
      ring.slice(1).map(([x, y]) => ({ x: Math.round(x * PARTS_OF_DEGREE), y: Math.round(y * PARTS_OF_DEGREE) })),
    );
  const tree = new PolyTree64();
  Clipper.booleanOpWithPolyTree(ClipType.Union, rings, null, tree, FillRule.NonZero);
  const polygons = untangled(childrenOf(tree).flatMap(polygonsWithin));
  return polygons.length === 1
    ? { type: "Polygon", coordinates: polygons[0] }
    : { type: "MultiPolygon", coordinates: polygons };
}

/**
 * Where cells meet at a corner, Clipper's ring may touch itself, which a GIS calls invalid. polyclip's never does, but it is
 * far slower, so it sees only such outlines.
 */
function untangled(polygons: Position[][][]): Position[][][] {
  const corners = polygons.flat().flatMap((ring) => ring.slice(1).map(String));
  return new Set(corners).size === corners.length ? polygons : union(polygons as Geom);
}

function childrenOf(node: PolyPath64): PolyPath64[] {
  return indexes(node.count).map((index) => node.child(index));
}

/** An outer ring with its holes, and then the islands in those. */
function polygonsWithin(outer: PolyPath64): Position[][][] {
  const holes = childrenOf(outer);
  return [[outer, ...holes].map(ringOf), ...holes.flatMap(childrenOf).flatMap(polygonsWithin)];
}

function ringOf({ polygon }: PolyPath64): Position[] {
  const corners = (polygon ?? []).map(({ x, y }) => [x / PARTS_OF_DEGREE, y / PARTS_OF_DEGREE]);
  return [...corners, corners[0]];
}
