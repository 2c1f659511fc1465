/**
 * A hexagon's edges are great circles, which within a small tile of longitude and latitude are nearly straight. So each busy
 * tile keeps its hexagons and those of their edges that cross it.
 */
import { cellToBoundary, getHexagonEdgeLengthAvg, latLngToCell } from "h3-js";
import { METRES_PER_DEGREE } from "../../space/earth.ts";
import { type Vector, vectorOf } from "../../space/sphere.ts";
import { RADIANS_PER_DEGREE } from "../../space/trigonometry.ts";
import { TileTable } from "../tile-table.ts";
import type { Numbering } from "./numbering.ts";

/** Where a tile is asked for its hexagons. One that these miss is left to the library. */
const PROBES = [0.5, 0, 1, 0.25, 0.75].flatMap((u, _, all) => all.map((v) => [u, v]));
/** Room for a tile with a hexagon at each probe, of the ten edges that a bent pentagon has. */
const DESCRIPTION = new Float64Array(1 + PROBES.length * (2 + 3 * 10));
/** More than rounding moves an edge in the library: in radians, and as a share of the edge. */
const ROUNDING = { radians: 5e-9, share: 1e-5 };
/** Tiles that are worked out soon after each other often share hexagons. */
const RECENT_HEXAGONS = 10_000;

/** Each edge is four numbers: the unit normal of its great circle, pointing inwards, and its length. */
interface Hexagon {
  serial: number;
  edges: number[];
}

/** Hexagons get serial numbers from 1 as they are met. One may get several. */
export class HexagonTiles {
  readonly perDegree: number;
  /** By serial number: x and y in turn. */
  readonly places: number[] = [0, 0];
  readonly #resolution: number;
  readonly #numbering: Numbering;
  readonly #recent = new Map<string, Hexagon>();
  /** For a tile, how many hexagons it has. For each: its serial number, how many numbers follow, and a, b and c for each edge. */
  readonly #tiles: TileTable;

  constructor(resolution: number, numbering: Numbering) {
    const edge = getHexagonEdgeLengthAvg(resolution, "m") / METRES_PER_DEGREE;
    this.perDegree = Math.max(4, 2 ** Math.round(Math.log2(0.5 / edge)));
    this.#resolution = resolution;
    this.#numbering = numbering;
    this.#tiles = new TileTable({
      perDegree: this.perDegree,
      worthAfter: 8,
      describe: (...tile) => this.#describe(...tile),
    });
  }

  /** The tile that holds a point. Negative until it has had enough events to be worked out. */
  tileAt(lon: number, lat: number): number {
    return this.#tiles.find(Math.floor(lon * this.perDegree), Math.floor(lat * this.perDegree));
  }

  /** Of the hexagon that surely holds a square of a tile, or −1. The square has this south-west corner, and its side may be 0. */
  serialOf(tile: number, lon: number, lat: number, side: number): number {
    const across = lon * this.perDegree;
    const up = lat * this.perDegree;
    const half = (side * this.perDegree) / 2;
    return serialIn(this.#tiles.data, tile, across - Math.floor(across) + half, up - Math.floor(up) + half, half);
  }

  #describe(west: number, south: number, size: number): Float64Array {
    const [lon, lat, radians] = [west + size / 2, south + size / 2, size * RADIANS_PER_DEGREE];
    const middle = vectorOf(lon, lat);
    const eastward: Vector = [-middle[1], middle[0], 0];
    const northward = vectorOf(lon, lat + 90);
    const numbers = DESCRIPTION.fill(0, 0, 1);
    const indexes: string[] = [];
    let end = 1;
    for (const [u, v] of PROBES) {
      if (serialIn(numbers, 0, u, v, 0) > 0) continue;
      const index = latLngToCell(Math.min(90, south + v * size), west + u * size, this.#resolution);
      if (indexes.includes(index)) continue;
      const { serial, edges } = this.#hexagon(index);
      const start = end;
      end += 2;
      for (let at = 0; at < edges.length; at += 4) {
        const a = dot(edges, at, eastward) * radians;
        const b = dot(edges, at, northward) * radians;
        // No second derivative of a unit vector's component exceeds 1, which bounds what a straight line leaves out.
        const margin = radians ** 2 / 2 + ROUNDING.radians + ROUNDING.share * edges[at + 3];
        const c = dot(edges, at, middle) - (a + b) / 2 - margin;
        if (c + Math.min(0, a) + Math.min(0, b) > 0) continue;
        numbers.set([a, b, c], end);
        end += 3;
      }
      numbers.set([serial, end - start - 2], start);
      numbers[0] = indexes.push(index);
    }
    return numbers.subarray(0, end);
  }

  #hexagon(index: string): Hexagon {
    const known = this.#recent.get(index);
    if (known) return known;
    const corners = cellToBoundary(index).map(([lat, lon]) => vectorOf(lon, lat));
    const edges: number[] = [];
    for (let corner = 0; corner < corners.length; corner++)
      addEdge(edges, corners[corner], corners[(corner + 1) % corners.length]);
    const hexagon = { serial: this.places.push(...this.#numbering.placeOf(index)) / 2 - 1, edges };
    if (this.#recent.size >= RECENT_HEXAGONS) this.#recent.clear();
    this.#recent.set(index, hexagon);
    return hexagon;
  }
}

/** For the square that reaches `half` from u, v. A point of the tile is inside an edge where au + bv + c > 0. */
function serialIn(data: Float64Array, start: number, u: number, v: number, half: number): number {
  for (let hexagon = start + 1, left = data[start] | 0; left > 0; left--) {
    const end = hexagon + 2 + (data[hexagon + 1] | 0);
    let at = hexagon + 2;
    for (; at < end; at += 3) {
      const a = data[at];
      const b = data[at + 1];
      if (!(a * u + b * v + data[at + 2] > half * (Math.abs(a) + Math.abs(b)))) break;
    }
    if (at === end) return data[hexagon] | 0;
    hexagon = end;
  }
  return -1;
}

function addEdge(edges: number[], from: Vector, to: Vector): void {
  const [dx, dy, dz] = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const [x, y, z] = [from[1] * dz - from[2] * dy, from[2] * dx - from[0] * dz, from[0] * dy - from[1] * dx];
  const length = Math.sqrt(x * x + y * y + z * z);
  edges.push(x / length, y / length, z / length, length);
}

function dot(edges: number[], at: number, vector: Vector): number {
  return edges[at] * vector[0] + edges[at + 1] * vector[1] + edges[at + 2] * vector[2];
}
