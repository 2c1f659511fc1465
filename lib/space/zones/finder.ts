import { type Positions, UNSETTLED, ZoneGrid } from "./grid.ts";
import type { Part } from "./part.ts";
import { idLookup, type Zone, type ZoneId } from "./zone.ts";

/** Finds the zones of a point or of an id. Zones are named by their index in the file's order. */
export class ZoneFinder {
  /** What `all` found last. */
  readonly found: Int32Array;
  /** The index of the zone that has an id, or −1. */
  readonly byId: (id: ZoneId) => number;
  readonly #parts: Part[];
  readonly #zoneOfPart: Int32Array;
  readonly #indexed: boolean;
  #sorted: ZoneGrid | undefined;

  /** Unless `indexed`, every point is tested against every zone. */
  constructor(zones: readonly Zone[], { indexed }: { indexed: boolean }) {
    this.#parts = zones.flatMap(({ parts }) => parts);
    this.#zoneOfPart = Int32Array.from(zones.flatMap(({ parts }, zone) => parts.map(() => zone)));
    this.#indexed = indexed;
    this.found = new Int32Array(this.#parts.length);
    this.byId = idLookup(zones.map(({ id }) => id));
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
    if (this.#grid) return this.#grid.find(x, y, this.found);
    let count = 0;
    for (let part = 0; part < this.#parts.length; part++) {
      if (this.#parts[part].contains(x, y)) this.found[count++] = part;
    }
    return count;
  }
}

function countSettled(owners: Int32Array, zoneOfPart: Int32Array, counts: Float64Array): void {
  for (let point = 0; point < owners.length; point++) if (owners[point] >= 0) counts[zoneOfPart[owners[point]]]++;
}
