/**
 * Counts the events in the busiest box of a grid in a plain array, in WebAssembly. Its busy cells lie close together and
 * stay in the processor's cache, where those of a hash table are scattered and driven out by the text that streams by.
 */

import type { Batch } from "../events/batch.ts";
import { type Axis, FARTHEST, lengthOf, type Serials, type Squares, UNKNOWN_ZONE } from "../grids/grid.ts";
import type { Clock } from "../time/clock.ts";
import { instantiate } from "../util/wasm.ts";
import { Cells, X, Y } from "./cells.ts";
import type { CubePlan } from "./job.ts";
import {
  CHUNK_ROWS,
  LATS,
  LONS,
  MEMORY_BYTES,
  MISSED,
  PATCH_CELLS,
  RECORDS,
  TIMES,
  UNLOCATED,
} from "./patch-layout.ts";

/** How events fall into cells, and which of them count. */
export interface Counting {
  /** Places by serial number lie in one row of squares. */
  places: Squares | Serials;
  clock: Clock | undefined;
  plan: CubePlan;
  /** Takes the events that lie outside the patch, in order. */
  spill(events: Batch): void;
}

/** What `assembly/index.ts` exports. */
interface Counter {
  setAxis(axis: number, zero: number, size: number, first: number, length: number): void;
  count(rows: number, numbered: boolean, repeated: boolean): number;
  drain(): number;
}

/** The share of the events at either end of an axis that a patch need not reach. */
const TAIL = 0.05;
const EVENTS_LOOKED_AT = 600;
/** Cells added on every side: the first of these for which there is room. */
const MARGINS = [24, 12, 6, 3, 0];

const FEWEST_SERIALS = 500;

const idle: { exports: Counter; buffer: ArrayBuffer }[] = [];

/** A patch that would hold most of a batch's events, unless they are spread too widely or steps differ in length. */
export function patchAround(batch: Batch, counting: Counting): Patch | undefined {
  const { length, time } = batch;
  const { places, clock } = counting;
  if (clock && clock.length === undefined) return undefined;
  const steps = clock ? middleOf(time, length).map(clock.stepOf) : [0, 0];
  const busy =
    "size" in places
      ? places.coordinates(batch).map((along) => middleOf(along, length).map((end) => Math.floor(end / places.size)))
      : [];
  // Where the places are known, all the room goes to steps.
  const ids = "size" in places ? undefined : places.ids;
  const widest = ids ? [Math.floor((Math.floor(PATCH_CELLS / lengthOf(ids)) - lengthOf(steps as Axis)) / 2)] : [];
  for (const margin of [...widest.filter((each) => each >= 0), ...MARGINS]) {
    const widened = ([least, most]: number[], [first, last]: Axis): Axis => [
      Math.max(first, least - margin),
      Math.min(last, most + margin),
    ];
    const t = widened(steps, wholeSteps(counting));
    const area =
      "size" in places
        ? wholeCells(places, counting).map((axis, at) => widened(busy[at], axis))
        : firstSerials(places, t);
    const cells = [...area, t].reduce((product, axis) => product * Math.max(0, lengthOf(axis)), 1);
    if (cells > 0 && cells <= PATCH_CELLS) return new Patch(counting, [...area, t], batch);
  }
  return undefined;
}

/** All of them, or as many as there is room for with these steps. */
function firstSerials({ ids }: Serials, t: Axis): Axis[] {
  return [ids ?? [1, Math.max(FEWEST_SERIALS, Math.floor(PATCH_CELLS / Math.max(1, lengthOf(t))))], [0, 0]];
}

function middleOf(values: Float64Array, length: number): number[] {
  const stride = Math.ceil(length / EVENTS_LOOKED_AT);
  const some = Float64Array.from({ length: Math.ceil(length / stride) }, (_, at) => values[at * stride]).sort();
  const tail = Math.floor(TAIL * some.length);
  return [some[tail], some[some.length - 1 - tail]];
}

/** The cells of which every event counts, along each axis. */
function wholeCells({ whole }: Squares, { plan }: Counting): Axis[] {
  return (["x", "y"] as const).map((axis): Axis => {
    const [least, most] = whole[axis];
    const given = plan.grid.area?.[axis] ?? [least, most];
    return [Math.max(least, given[0]), Math.min(most, given[1])];
  });
}

/** A step that the period cuts is not among them. */
function wholeSteps({ plan: { from, to }, clock }: Counting): Axis {
  const [least, most] = clock ? (clock.steps ?? [-FARTHEST, FARTHEST]) : [0, 0];
  const first = from === undefined ? least : Math.max(least, (clock?.stepOf(from - 1) ?? 0) + 1);
  const last = to === undefined ? most : Math.min(most, (clock?.stepOf(to + 1) ?? 0) - 1);
  return [first, last];
}

export class Patch {
  /** How many events it has counted, and how many it has missed since it last took most of a batch. */
  counted = 0;
  missedOfLate = 0;
  readonly #instance = idle.pop() ?? instantiate<Counter>("patch.wasm", MEMORY_BYTES);
  readonly #doubles = new Float64Array(this.#instance.buffer);
  readonly #words = new Uint32Array(this.#instance.buffer);
  readonly #timed: boolean;
  readonly #spill: Counting["spill"];
  readonly #places: Counting["places"];
  /** Events outside the patch wait here until there are enough to be worth a call. */
  readonly #rest: Batch;
  /** For each of those, its row in its batch. */
  readonly #origins = new Int32Array(CHUNK_ROWS);

  constructor({ places, clock, spill }: Counting, [x, y, t]: Axis[], like: Batch) {
    const { setAxis } = this.#instance.exports;
    const size = "size" in places ? places.size : 1;
    setAxis(0, 0, size, x[0], lengthOf(x));
    setAxis(1, 0, size, y[0], lengthOf(y));
    setAxis(2, clock?.startOf(0) ?? 0, clock?.length ?? 1, t[0], lengthOf(t));
    this.#timed = clock !== undefined;
    this.#spill = spill;
    this.#places = places;
    const [lon, lat, time, zone] = [x, y, t, x].map(() => new Float64Array(CHUNK_ROWS));
    this.#rest = { ...like, length: 0, lon, lat, time, zone, repeats: undefined };
    this.#doubles.fill(0, TIMES / 8, TIMES / 8 + CHUNK_ROWS);
    this.#words[UNLOCATED / 4] = 0;
  }

  get isById(): boolean {
    return !("size" in this.#places) && this.#places.ids !== undefined;
  }

  add(batch: Batch): void {
    const { length, time, repeats } = batch;
    const places = this.#places;
    const [across, up] = "size" in places ? places.coordinates(batch) : [places.serialsOf(batch)];
    const { isById } = this;
    if (isById) this.#rest.zoneText = (event) => batch.zoneText(this.#origins[event]);
    let missed = 0;
    for (let start = 0; start < length; start += CHUNK_ROWS) {
      const end = Math.min(length, start + CHUNK_ROWS);
      this.#doubles.set(across.subarray(start, end), LONS / 8);
      if (up) this.#doubles.set(up.subarray(start, end), LATS / 8);
      if (repeats) this.#words.set(repeats.each.subarray(start, end), LATS / 4);
      if (this.#timed) this.#doubles.set(time.subarray(start, end), TIMES / 8);
      const outside = this.#instance.exports.count(end - start, !up, repeats !== undefined);
      if (outside > 0) missed += this.#setAside(batch, start, outside);
    }
    // An id's text is gone with its batch.
    if (isById) this.#spillRest();
    const events = repeats?.rows ?? length;
    this.counted += events - missed;
    this.missedOfLate = 2 * missed > events ? this.missedOfLate + missed : 0;
  }

  /** Returns how many events those rows stand for. */
  #setAside({ lon, lat, time, zone, repeats }: Batch, start: number, rows: number): number {
    const [rest, words, origins] = [this.#rest, this.#words, this.#origins];
    let events = 0;
    for (let index = 0; index < rows; index++) {
      const row = start + words[MISSED / 4 + index];
      for (let left = repeats ? repeats.each[row] : 1; left > 0; left--, events++) {
        const event = rest.length++;
        origins[event] = row;
        rest.lon[event] = lon[row];
        rest.lat[event] = lat[row];
        rest.time[event] = time[row];
        rest.zone[event] = zone[row];
        if (rest.length === CHUNK_ROWS) this.#spillRest();
      }
    }
    return events;
  }

  /** Ends the patch's use. `unlocated` counts the events at 0,0, which stands for no location. */
  finish(): { cells: Cells; unlocated: number; unknownId?: number } {
    this.#spillRest();
    const { exports, buffer } = this.#instance;
    const cells = new Cells(new Uint8Array(buffer.slice(RECORDS, exports.drain())), false);
    idle.push(this.#instance);
    const unknownId = "size" in this.#places ? undefined : putPlaces(cells, this.#places);
    return { cells, unlocated: this.#words[UNLOCATED / 4], unknownId };
  }

  #spillRest(): void {
    if (this.#rest.length > 0) this.#spill(this.#rest);
    this.#rest.length = 0;
  }
}

/** In place of the serial numbers. Returns one that is no zone's id, if there is any. */
function putPlaces({ words, stride }: Cells, serials: Serials): number | undefined {
  let unknown: number | undefined;
  for (let at = 0, serial = Number.NaN, place = [0, 0]; at < words.length; at += stride) {
    if (words[at + X] !== serial) {
      serial = words[at + X];
      place = serials.placeOf(serial);
      if (place[0] === UNKNOWN_ZONE) unknown ??= serial;
    }
    words[at + X] = place[0];
    words[at + Y] = place[1];
  }
  return unknown;
}
