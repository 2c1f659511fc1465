/**
 * A sample of the events that does not depend on their order, or on how they are split. Each distinct place and time has a
 * hash, whose leading zeros are its level. The sample is everything from the highest level that gives enough.
 */

import type { Mapper, SectionWriter } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import { FARTHEST, type Grid, type Locator } from "../../grids/grid.ts";
import { maskOf } from "../../grids/mask/region.ts";
import { boxHolds } from "../../space/box.ts";
import { ANY_LONGITUDES, isPlace } from "../../space/earth.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";
import { sum } from "../../util/numbers.ts";
import { Tally } from "../../util/tally.ts";
import type { Events } from "../event-list.ts";
import { type CubeJob, gridOf, type MapReport } from "../job.ts";
import { noneOffEarth } from "../off-earth.ts";

/** Distinct places and times. A sample has up to about twice as many, so fewer than that are all taken. */
const ENOUGH = 25_000;
const LEVELS = 33;
/** A record is four doubles: longitude, latitude, time and events. For a zone, its x and 0 are the first two. */
const RECORD = 4;

export interface Sample extends Events {
  events: Float64Array;
}

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e37_79b1);
  return mixed ^ (mixed >>> 15);
}

/** Of whole numbers that every format gives alike: coordinates to a millionth of a degree, and the time. */
function hashOf(seed: number, lon: number, lat: number, time: number): number {
  const place = mix(mix(seed, Math.floor(lon * 1e6) | 0), Math.floor(lat * 1e6) | 0);
  const days = Math.floor(time / 2 ** 26);
  return Math.imul(mix(mix(place, (time - days * 2 ** 26) | 0), days | 0), 0x85eb_ca6b);
}

/** The records of one level. */
class Level {
  records = new Float64Array(RECORD * 64);
  count = 0;
  /** One more than each record's number, by a long hash. */
  readonly #known = new Tally();

  add(lon: number, lat: number, time: number, events: number): void {
    const key = hashOf(2, lon, lat, time) * 2 ** 20 + (hashOf(3, lat, lon, time) >>> 12);
    const at = RECORD * ((this.#known.get(key) || this.#append(key)) - 1);
    const { records } = this;
    // Events that share a hash lie within a hand's breadth. The least stands for all, so their order leaves no trace.
    const isFirst = records[at + 3] === 0;
    records[at] = isFirst ? lon : Math.min(lon, records[at]);
    records[at + 1] = isFirst ? lat : Math.min(lat, records[at + 1]);
    records[at + 2] = time;
    records[at + 3] += events;
  }

  #append(key: number): number {
    if (RECORD * this.count === this.records.length) {
      const larger = new Float64Array(2 * this.records.length);
      larger.set(this.records);
      this.records = larger;
    }
    this.#known.add(key, ++this.count);
    return this.count;
  }

  get used(): Float64Array {
    return this.records.subarray(0, RECORD * this.count);
  }
}

function countOf(levels: Level[]): number {
  return sum(levels.map(({ count }) => count));
}

/** Writes each level that the sample may need as the section of that number. */
export async function samplingMapper(job: CubeJob, output: SectionWriter): Promise<Mapper<MapReport>> {
  const { bbox, zones, step } = job.settings;
  const { from = -Infinity, to = Infinity } = job.prepared;
  const grid = zones === undefined ? undefined : await gridOf(job);
  const mask = grid ? undefined : await maskOf(job);
  const levels = Array.from({ length: LEVELS }, () => new Level());
  let [lowest, events] = [0, 0];
  let locate: Locator | undefined;
  const isInArea = (lon: number, lat: number): boolean =>
    isPlace(lon, lat, ANY_LONGITUDES) && (!bbox || boxHolds(bbox, lon, lat)) && (!mask || mask.contains(lon, lat));

  function take({ length, lon, lat, time }: Events): void {
    for (let row = 0; row < length; row++) {
      const when = step === "all" ? 0 : time[row];
      const level = Math.clz32(hashOf(1, lon[row], lat[row], when));
      if (level < lowest || time[row] < from || time[row] > to) continue;
      if (grid ? lon[row] >= -FARTHEST : isInArea(lon[row], lat[row])) levels[level].add(lon[row], lat[row], when, 1);
    }
  }
  return {
    begin(table) {
      locate = grid?.locator(table);
    },
    add(batch) {
      take(locate ? asZones(batch, locate) : batch);
      events += batch.length;
      while (countOf(levels.slice(lowest + 1)) >= ENOUGH) levels[lowest++] = new Level();
    },
    async finish() {
      for (const [level, { used }] of levels.entries()) await output.write(level, bytesOf(used));
      const skipped = { missingLocation: 0, unknownZone: 0, outsideArea: 0, outsidePeriod: 0 };
      return { skipped, events, outside: {}, offEarth: noneOffEarth() };
    },
  };
}

function asZones(batch: Batch, locate: Locator): Batch {
  const xs = new Int32Array(batch.length);
  locate(batch, xs, new Int32Array(batch.length));
  return { ...batch, lon: Float64Array.from(xs), lat: new Float64Array(batch.length) };
}

export async function mergeSample({ mapped }: CubeJob): Promise<Sample> {
  const sizes = await mapped.sectionSizes();
  const levels = Array.from({ length: LEVELS }, () => new Level());
  // No level can give enough before the mappers' records do, which may repeat each other. So most samples take one read.
  let [lowest, end] = [sizes.length, sizes.length];
  while (lowest > 0 && sum(sizes.slice(lowest)) < 8 * RECORD * ENOUGH) lowest--;
  for (; lowest >= 0 && countOf(levels) < ENOUGH; end = lowest--) {
    for await (const { section, bytes } of mapped.blocks(lowest, end)) {
      const records = viewAs(Float64Array, bytes);
      for (let at = 0; at < records.length; at += RECORD)
        levels[section].add(records[at], records[at + 1], records[at + 2], records[at + 3]);
    }
  }
  const all = viewAs(Float64Array, Buffer.concat(levels.map(({ used }) => bytesOf(used))));
  const length = all.length / RECORD;
  const [lon, lat, time, events] = [0, 1, 2, 3].map((field) =>
    new Float64Array(length).map((_, row) => all[RECORD * row + field]),
  );
  return { length, lon, lat, time, events };
}

/** The place of each record. */
export async function placesOfEvents(
  job: CubeJob,
  grid: Grid,
  sample: Events,
): Promise<[xs: Int32Array, ys: Int32Array]> {
  const [xs, ys] = [Int32Array.from(sample.lon), new Int32Array(sample.length)];
  if (job.settings.zones === undefined) grid.locator((await job.tables())[0])(sample as Batch, xs, ys);
  return [xs, ys];
}
