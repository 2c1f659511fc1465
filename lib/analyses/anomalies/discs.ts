import type { Point } from "../../options/quantities.ts";
import { measureIn } from "../../space/distance.ts";
import { METRES_PER_DEGREE, nearLongitude } from "../../space/earth.ts";
import { absCos } from "../../space/trigonometry.ts";
import { takeTurn } from "../../util/interruption.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { type Discs, ENDS_DISC } from "./study.ts";

/** Distances within this many metres are equal. */
const EQUAL = 0.001;
/** The centres from which the size of a scan is judged. */
const SAMPLED = 100;

const measure = measureIn("m");

export function metresBetween(a: Point, b: Point): number {
  return measure(a[0], a[1], b[0], b[1]);
}

export interface DiscCount {
  discs: number;
  members: number;
}

export function countDiscs(members: ArrayLike<number> & Iterable<number>): DiscCount {
  let discs = 0;
  for (const member of members) if (member < 0) discs++;
  return { discs, members: members.length };
}

/** The discs around each place: up to `radius` metres, and up to half of all events. */
export class DiscFinder {
  readonly #centres: Point[];
  readonly #events: Float64Array;
  readonly #half: number;
  readonly #radius: number;
  /** The places from south to north, and where each is among those. */
  readonly #northwards: number[];
  readonly #positions: number[] = [];

  constructor(centres: Point[], events: Float64Array, radius: number) {
    this.#centres = centres;
    this.#events = events;
    this.#half = sum(events) / 2;
    this.#radius = radius + EQUAL;
    this.#northwards = indexes(centres.length).sort((a, b) => centres[a][1] - centres[b][1]);
    this.#positions.length = centres.length;
    for (const [position, place] of this.#northwards.entries()) this.#positions[place] = position;
  }

  /** From some of the centres, since finding all the discs of a scan that is too large would take too long itself. */
  async estimate(): Promise<DiscCount> {
    const all = this.#centres.length;
    const sampled = Math.min(all, SAMPLED);
    const { discs, members } = countDiscs(
      (await this.#find(indexes(sampled).map((index) => Math.floor(((index + 0.5) * all) / sampled)))).members,
    );
    return { discs: (discs * all) / sampled, members: (members * all) / sampled };
  }

  all(): Promise<Discs> {
    return this.#find(indexes(this.#centres.length));
  }

  async #find(centres: number[]): Promise<Discs> {
    const memberStarts = new Int32Array(centres.length + 1);
    const lists: Int32Array[] = [];
    for (const [index, centre] of centres.entries()) {
      await takeTurn();
      lists.push(Int32Array.from(this.#membersAround(centre)));
      memberStarts[index + 1] = memberStarts[index] + lists[index].length;
    }
    const members = new Int32Array(memberStarts[centres.length]);
    for (const [index, list] of lists.entries()) members.set(list, memberStarts[index]);
    return { memberStarts, members };
  }

  #membersAround(centre: number): number[] {
    const near = this.#near(centre).sort((a, b) => a.metres - b.metres || a.place - b.place);
    const members: number[] = [];
    let [events, whole] = [0, 0];
    for (const [index, { place, metres }] of near.entries()) {
      events += this.#events[place];
      if (events > this.#half) break;
      const ends = index + 1 === near.length || near[index + 1].metres - metres > EQUAL;
      members.push(ends ? place | ENDS_DISC : place);
      if (ends) whole = members.length;
    }
    return members.slice(0, whole);
  }

  #near(centre: number): { place: number; metres: number }[] {
    const centres = this.#centres;
    const [lon, lat] = centres[centre];
    const up = (1.001 * this.#radius) / METRES_PER_DEGREE;
    // A great circle is at least 2/π as long as the way along the parallel.
    const across = (up * Math.PI) / 2 / absCos(Math.min(90, Math.abs(lat) + up));
    const near = [];
    for (const way of [-1, 1]) {
      for (let at = this.#positions[centre] + Math.min(0, way); at >= 0 && at < centres.length; at += way) {
        const place = this.#northwards[at];
        const other = centres[place];
        if (Math.abs(other[1] - lat) > up) break;
        if (Math.abs(nearLongitude(other[0], lon) - lon) > across) continue;
        const metres = metresBetween(centres[centre], other);
        if (metres <= this.#radius) near.push({ place, metres });
      }
    }
    return near;
  }
}

/** The usual distance from a place to the nearest other. */
export function usualSpacing(centres: Point[]): number {
  const every = Math.ceil(centres.length / SAMPLED);
  const nearest = centres
    .filter((_, index) => index % every === 0)
    .map((centre) =>
      centres.reduce((least, other) => Math.min(least, metresBetween(centre, other) || least), Infinity),
    );
  const median = nearest.sort((a, b) => a - b)[nearest.length >> 1];
  return Number.isFinite(median) ? median : 0;
}
