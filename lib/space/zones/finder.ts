import { union } from "../box.ts";
import { isDegrees } from "../distance.ts";
import { FULL_TURN, turned } from "./antimeridian.ts";
import { type Positions, UNSETTLED, ZoneGrid } from "./grid.ts";
import type { Part } from "./part.ts";
import type { Zone } from "./zone.ts";

interface Plan {
  /** If not, every point is tested against every zone. */
  indexed: boolean;
  /** Whether x is a longitude, which then matches modulo 360. */
  wraps?: boolean;
}

/** More than `turned` moves a longitude by rounding it. */
const ROUNDING = 1e-9;

/** Finds the zones of a point. Zones are named by their index in the file's order. */
export class ZoneFinder {
  /** What `all` found last. */
  readonly found: Int32Array;
  readonly #parts: Part[];
  readonly #zoneOfPart: Int32Array;
  readonly #indexed: boolean;
  /** No longitude between these is in a zone when written another way. */
  readonly #plainFrom: number;
  readonly #plainTo: number;
  readonly #foundTurned: Int32Array;
  #sorted: ZoneGrid | undefined;

  constructor(zones: readonly Zone[], { indexed, wraps }: Plan) {
    this.#parts = zones.flatMap(({ parts }) => parts);
    this.#zoneOfPart = Int32Array.from(zones.flatMap(({ parts }, zone) => parts.map(() => zone)));
    this.#indexed = indexed;
    this.found = new Int32Array(this.#parts.length);
    this.#foundTurned = new Int32Array(this.#parts.length);
    const [west, , east] = union(zones.map(({ bounds }) => bounds));
    this.#plainFrom = wraps ? east - FULL_TURN + ROUNDING : -Infinity;
    this.#plainTo = wraps ? west + FULL_TURN - ROUNDING : Infinity;
  }

  /** The first zone that contains a point, or −1. */
  first(x: number, y: number): number {
    return this.#findParts(x, y) === 0 ? -1 : this.#zoneOfPart[this.found[0]];
  }

  /** Puts the zones that contain a point into `found`, in order, and returns how many there are. */
  all(x: number, y: number): number {
    const { found } = this;
    let count = 0;
    for (let at = 0, parts = this.#findParts(x, y); at < parts; at++) {
      const zone = this.#zoneOfPart[found[at]];
      if (count === 0 || found[count - 1] !== zone) found[count++] = zone;
    }
    return count;
  }

  /** Adds 1 to the count of each zone that contains each point. It is about twice as fast as `all` on each. */
  count(points: Positions, counts: Float64Array): void {
    const owners = this.#grid?.settle(points) ?? new Int32Array(points.length).fill(UNSETTLED);
    unsettleBeyond(points.lon, this.#plainFrom, this.#plainTo, owners);
    countSettled(owners, this.#zoneOfPart, counts);
    for (let point = owners.indexOf(UNSETTLED); point >= 0; point = owners.indexOf(UNSETTLED, point + 1)) {
      for (let at = this.all(points.lon[point], points.lat[point]) - 1; at >= 0; at--) counts[this.found[at]]++;
    }
  }

  /** Made for the first point, since events that name their zone need none. */
  get #grid(): ZoneGrid | undefined {
    if (this.#indexed) this.#sorted ??= new ZoneGrid(this.#parts);
    return this.#sorted;
  }

  #findParts(x: number, y: number): number {
    let count = this.#findInPlane(x, y, this.found);
    if (x < this.#plainFrom && isDegrees(x, y)) count = this.#findMore(turned(x, FULL_TURN), y, count);
    if (x > this.#plainTo && isDegrees(x, y)) count = this.#findMore(turned(x, -FULL_TURN), y, count);
    return count;
  }

  /** Adds the parts that contain a point to the `count` already found, keeping them distinct and in order. */
  #findMore(x: number, y: number, count: number): number {
    if (count === 0) return this.#findInPlane(x, y, this.found);
    const more = this.#findInPlane(x, y, this.#foundTurned);
    if (more === 0) return count;
    const parts = new Set([...this.found.subarray(0, count), ...this.#foundTurned.subarray(0, more)]);
    this.found.set(Int32Array.from(parts).sort());
    return parts.size;
  }

  #findInPlane(x: number, y: number, found: Int32Array): number {
    if (this.#grid) return this.#grid.find(x, y, found);
    let count = 0;
    for (let part = 0; part < this.#parts.length; part++) {
      if (this.#parts[part].contains(x, y)) found[count++] = part;
    }
    return count;
  }
}

function unsettleBeyond(lon: Float64Array, from: number, to: number, owners: Int32Array): void {
  for (let point = 0; point < owners.length; point++)
    if (lon[point] < from || lon[point] > to) owners[point] = UNSETTLED;
}

function countSettled(owners: Int32Array, zoneOfPart: Int32Array, counts: Float64Array): void {
  for (let point = 0; point < owners.length; point++) if (owners[point] >= 0) counts[zoneOfPart[owners[point]]]++;
}
