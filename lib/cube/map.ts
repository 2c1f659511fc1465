import type { JobTable, Mapper, SectionWriter } from "../analysis.ts";
import type { Batch } from "../events/batch.ts";
import type { Clock } from "../time/clock.ts";
import { bytesOf } from "../util/bytes.ts";
import { Cells, EVENTS, T, X, Y } from "./cells.ts";
import { CellList, CellTable, type Counter } from "./counters.ts";
import { isOnEarth, isPlace, noneOffEarth, noteOffEarth } from "./earth.ts";
import { type CubeJob, clockFor, type Frame, type MapReport, stepOf } from "./frame.ts";
import { FARTHEST, IN_NO_ZONE, type Locator, locatorsFor, NO_LOCATION, UNKNOWN_ZONE, withinReach } from "./locate.ts";
import { type Grid, type Patch, patchAround } from "./patch.ts";
import { BUCKETS, bucketOf, MARGINS } from "./places.ts";
import { RoundingMeter } from "./scale/rounding.ts";
import { SpacingMeter } from "./scale/time-spacing.ts";
import { Tally } from "./tally.ts";

/** A mapper writes its cells out at this many, so that a file which cannot be split takes no more memory. */
const MOST_CELLS = 500_000;

/** A table that reaches this size with so few events to a cell gives way to a list. */
const SPARSE = { cells: 50_000, eventsEach: 1.3 };

/** A batch this long shows where the events lie, and that the range is long enough to be worth a patch. */
const EVENTS_FOR_PATCH = 600;

export async function cubeMapper(job: CubeJob, output: SectionWriter): Promise<Mapper<MapReport>> {
  const kept = await job.cached<Kept>(`mapper ${stepOf(job.settings)} ${job.prepared.longitudes}`, async () => ({
    clock: clockFor(job.settings),
    locators: await locatorsFor(job),
    spares: [],
  }));
  kept.last = new CubeMapper(job, kept, output);
  return kept.last;
}

/** What a thread keeps from one range to the next. V8 drops the code it optimized for things that have been collected. */
interface Kept {
  clock: Clock | undefined;
  locators(table: JobTable): Locator;
  /** Ranges of one job are alike, so the memory of one will seldom have to grow for the next. */
  spares: Memory[];
  last?: CubeMapper;
}

interface Memory {
  table: CellTable;
  list?: CellList;
  sorted?: Cells;
}

/** Counts events by cell. */
class CubeMapper implements Mapper<MapReport> {
  readonly #kept: Kept;
  readonly #output: SectionWriter;
  readonly #frame: Frame;
  readonly #memory: Memory;
  readonly #margins: (Tally | undefined)[];
  readonly #report: MapReport = {
    skipped: { missingLocation: 0, unknownZone: 0, outsideArea: 0, outsidePeriod: 0 },
    events: 0,
    outside: {},
    offEarth: noneOffEarth(),
  };
  readonly #times: SpacingMeter | undefined;
  readonly #coordinates: RoundingMeter | undefined;
  #counter: Counter;
  /** Events that the counter has taken since it was last written out. */
  #taken = 0;
  #locate: Locator | undefined;
  #xs = new Int32Array();
  #ys = new Int32Array();
  #ts = new Int32Array();
  #patch: Patch | undefined;
  /** Set until a patch has been tried. */
  #grid: Grid | undefined;

  constructor({ settings, prepared: frame }: CubeJob, kept: Kept, output: SectionWriter) {
    const weighted = settings.weight !== undefined;
    this.#kept = kept;
    this.#output = output;
    this.#frame = frame;
    this.#memory = kept.spares.pop() ?? { table: new CellTable(weighted) };
    this.#counter = this.#memory.table;
    // A patch has no room for weights.
    if (!weighted && settings.zones === undefined) {
      this.#grid = { size: settings.cell, clock: kept.clock, frame, spill: (events) => this.#addToCounter(events) };
    }
    if (kept.clock) this.#times = new SpacingMeter(stepOf(settings));
    if (settings.zones === undefined) {
      this.#coordinates = new RoundingMeter(settings.cell, (lon, lat) => isPlace(lon, lat, frame.longitudes));
    }
    const bounded = [frame.x, frame.y, !kept.clock || (frame.from !== undefined && frame.to !== undefined)];
    this.#margins = bounded.map((known) => (known ? undefined : new Tally()));
  }

  begin(table: JobTable): void {
    this.#locate = this.#kept.locators(table);
  }

  add(batch: Batch): Promise<void> | undefined {
    this.#times?.add(batch);
    this.#coordinates?.add(batch);
    if (this.#grid && batch.length >= EVENTS_FOR_PATCH) {
      this.#patch = patchAround(batch, this.#grid);
      this.#grid = undefined;
    }
    if (this.#patch) this.#patch.add(batch);
    else this.#addToCounter(batch);
    const { size } = this.#counter;
    const sparse = size >= SPARSE.cells && this.#taken < SPARSE.eventsEach * size;
    if (sparse && this.#counter === this.#memory.table) return this.#startListing();
    return size >= MOST_CELLS ? this.#flush() : undefined;
  }

  async finish(): Promise<MapReport> {
    if (this.#patch) {
      const { cells, unlocated } = this.#patch.finish();
      this.#report.skipped.missingLocation += unlocated;
      await this.#write(cells, cells.words.length / cells.stride);
    }
    await this.#flush();
    this.#kept.spares.push(this.#memory);
    for (const [axis, margin] of this.#margins.entries()) {
      if (margin) await this.#output.write(MARGINS + axis, bytesOf(margin.pairs()));
    }
    return { ...this.#report, spacing: this.#times?.spacing, roundings: this.#coordinates?.roundings };
  }

  #addToCounter(batch: Batch): void {
    if (this.#xs.length < batch.length) {
      [this.#xs, this.#ys, this.#ts] = [X, Y, T].map(() => new Int32Array(2 * batch.length));
    }
    this.#locate?.(batch, this.#xs, this.#ys);
    if (this.#kept.clock) findSteps(batch, this.#kept.clock, this.#ts);
    this.#counter.expect(this.#xs, this.#ys, this.#ts, batch.length);
    this.#taken += this.#count(batch);
  }

  /** Returns how many of the events it took. */
  #count(batch: Batch): number {
    const { length, time, weight } = batch;
    const [counter, xs, ys, ts] = [this.#counter, this.#xs, this.#ys, this.#ts];
    const [west, east] = this.#frame.x ?? [-FARTHEST, FARTHEST];
    const [south, north] = this.#frame.y ?? [-FARTHEST, FARTHEST];
    const { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY } = this.#frame;
    const timed = Number.isFinite(from) || Number.isFinite(to);
    const { weighted } = counter.cells;
    let taken = length;
    for (let row = 0; row < length; row++) {
      const x = xs[row];
      const y = ys[row];
      const inArea = x >= west && x <= east && y >= south && y <= north;
      if (inArea && !(timed && (time[row] < from || time[row] > to))) {
        const at = counter.add(x, y, ts[row]);
        if (weighted) counter.cells.addWeight(at, weight[row]);
      } else {
        this.#skip(batch, row, inArea);
        taken--;
      }
    }
    return taken;
  }

  #skip(batch: Batch, row: number, inArea: boolean): void {
    const { skipped, outside } = this.#report;
    const x = this.#xs[row];
    const [lon, lat] = [batch.lon[row], batch.lat[row]];
    const isOffEarth = (x === NO_LOCATION || x === IN_NO_ZONE) && !isOnEarth(lon, lat, this.#frame.longitudes);
    if (x === NO_LOCATION || isOffEarth) {
      skipped.missingLocation++;
      if (isOffEarth) noteOffEarth(this.#report.offEarth, lon, lat);
    } else if (x === UNKNOWN_ZONE) {
      skipped.unknownZone++;
      outside.zone ??= Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : String(batch.zone[row]);
    } else {
      if (inArea) {
        skipped.outsidePeriod++;
        outside.time ??= batch.time[row];
      } else {
        skipped.outsideArea++;
        outside.point ??= [lon, lat];
      }
      // Each axis is judged alone, so an event outside one still counts along the others.
      if (x === IN_NO_ZONE) return;
      this.#margins[X]?.add(x, 1);
      this.#margins[Y]?.add(this.#ys[row], 1);
      this.#margins[T]?.add(this.#ts[row], 1);
    }
  }

  async #startListing(): Promise<void> {
    await this.#flush();
    this.#memory.list ??= new CellList(this.#counter.cells.weighted, MOST_CELLS);
    this.#counter = this.#memory.list;
  }

  async #flush(): Promise<void> {
    await this.#write(this.#counter.cells, this.#counter.size);
    this.#counter.clear();
    this.#taken = 0;
  }

  /** `count` of the records are occupied. */
  async #write(cells: Cells, count: number): Promise<void> {
    const output = this.#output;
    const memory = this.#memory;
    const { stride, weighted } = cells;
    if (!memory.sorted || memory.sorted.words.length < count * stride)
      memory.sorted = Cells.allocate(Math.ceil(1.1 * count), weighted);
    const sorted = new Cells(memory.sorted.bytes(0, count * stride), weighted);
    const starts = sortByBucket(cells, sorted);
    this.#report.events += totalEvents(sorted);
    for (const [axis, margin] of this.#margins.entries()) if (margin) addToMargin(margin, axis, sorted);
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      if (starts[bucket] < starts[bucket + 1])
        await output.write(bucket, sorted.bytes(starts[bucket], starts[bucket + 1]));
    }
  }
}

function findSteps({ length, time }: Batch, clock: Clock, ts: Int32Array): void {
  for (let row = 0; row < length; row++) ts[row] = withinReach(clock.stepOf(time[row]));
}

// V8 compiles a long loop while it runs, and must start over at code beyond it that has not run yet. So each loop here
// has a function to itself.

/** Returns where each bucket starts. */
function sortByBucket(cells: Cells, sorted: Cells): Int32Array {
  const starts = new Int32Array(BUCKETS + 1);
  measureBuckets(cells, starts.subarray(1));
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  dealIntoBuckets(cells, sorted, starts.slice());
  return starts;
}

function measureBuckets({ words, stride }: Cells, sizes: Int32Array): void {
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] !== 0) sizes[bucketOf(words[at + X], words[at + Y])] += stride;
  }
}

function dealIntoBuckets(cells: Cells, sorted: Cells, next: Int32Array): void {
  const { words, stride } = cells;
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] === 0) continue;
    const bucket = bucketOf(words[at + X], words[at + Y]);
    cells.copy(at, sorted, next[bucket]);
    next[bucket] += stride;
  }
}

function totalEvents(cells: Cells): number {
  let events = 0;
  for (let at = 0; at < cells.words.length; at += cells.stride) events += cells.events(at);
  return events;
}

function addToMargin(margin: Tally, axis: number, cells: Cells): void {
  const { words, stride } = cells;
  for (let at = 0; at < words.length; at += stride) margin.add(words[at + axis], cells.events(at));
}
