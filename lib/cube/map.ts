import type { JobTable, Mapper, SectionWriter } from "../analysis.ts";
import type { Batch } from "../events/batch.ts";
import {
  BUCKETS,
  FARTHEST,
  type Grid,
  type Locator,
  NO_LOCATION,
  OUTSIDE,
  UNKNOWN_ZONE,
  withinReach,
} from "../grids/grid.ts";
import { isOnEarth, isPlace } from "../space/earth.ts";
import type { Clock } from "../time/clock.ts";
import { bytesOf } from "../util/bytes.ts";
import { Tally } from "../util/tally.ts";
import { addToMargin, sortByBucket, totalEvents } from "./buckets.ts";
import { DegreeCounter } from "./by-degree.ts";
import { Cells, EVENTS, T, X, Y } from "./cells.ts";
import { CellList, CellTable, type Counter } from "./counters.ts";
import {
  BY_DEGREE,
  type CubeJob,
  type CubePlan,
  clockFor,
  gridOf,
  listsEvents,
  MARGINS,
  type MapReport,
  stepOf,
} from "./job.ts";
import { noneOffEarth, noteOffEarth } from "./off-earth.ts";
import { type Counting, type Patch, patchAround } from "./patch.ts";
import { spanWith } from "./scale/partial-steps.ts";
import { RoundingMeter } from "./scale/rounding.ts";
import { SpacingMeter } from "./scale/time-spacing.ts";

/** A mapper writes its cells out at this many, so that a file which cannot be split takes no more memory. */
const MOST_CELLS = 500_000;

/** A table that reaches this size with so few events to a cell gives way to a list. */
const SPARSE = { cells: 50_000, eventsEach: 1.3 };

/** A batch this long shows where the events lie, and that the range is long enough to be worth a patch. */
const EVENTS_FOR_PATCH = 600;
/** Events that come in the order of time leave a patch behind. Missing this many costs about as much as moving it. */
const EVENTS_FOR_MOVE = 20_000;

export async function cubeMapper(job: CubeJob, output: SectionWriter): Promise<Mapper<MapReport>> {
  if (job.prepared.pass === "sample") return (await import("./auto/sample.ts")).samplingMapper(job, output);
  const grid = await gridOf(job);
  const kept = await job.cached<Kept>(`mapper ${stepOf(job.settings)}`, async () => ({
    clock: clockFor(job.settings),
    spares: [],
  }));
  const mapper = new CubeMapper(job, grid, kept, output);
  kept.last = mapper;
  return listsEvents(job) ? (await import("./event-list.ts")).alsoListing(mapper, output) : mapper;
}

/** What a thread keeps from one range to the next. V8 drops the code it optimized for things that have been collected. */
interface Kept {
  clock: Clock | undefined;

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
  readonly #plan: CubePlan;
  readonly #grid: Grid;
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
  readonly #degrees: DegreeCounter | undefined;
  readonly #isCyclic: boolean;
  #counter: Counter;
  /** Events that the counter has taken since it was last written out. */
  #taken = 0;
  #locate: Locator | undefined;
  #xs = new Int32Array();
  #ys = new Int32Array();
  #ts = new Int32Array();
  #patch: Patch | undefined;
  /** Undefined where the table's events cannot be counted in a patch. */
  #counting: Counting | undefined;
  #hasTriedPatch = false;
  /** Doubles after each move that did not pay. */
  #patience = EVENTS_FOR_MOVE;

  constructor({ settings, prepared: plan }: CubeJob, grid: Grid, kept: Kept, output: SectionWriter) {
    const weighted = settings.weight !== undefined;
    this.#kept = kept;
    this.#output = output;
    this.#plan = plan;
    this.#grid = grid;
    this.#isCyclic = settings.cycle !== undefined;
    this.#memory = kept.spares.pop() ?? { table: new CellTable(weighted) };
    this.#counter = this.#memory.table;
    const isStepped = kept.clock !== undefined && !kept.clock.steps;
    if (isStepped) this.#times = new SpacingMeter(stepOf(settings));
    const { area, longitudes } = plan.grid;
    if (grid.side) this.#coordinates = new RoundingMeter(grid.side, (lon, lat) => isPlace(lon, lat, longitudes));
    const isUnbounded = (settings.bbox ?? settings.mask ?? settings.zones) === undefined;
    if (isUnbounded && typeof settings.cell === "string") this.#degrees = new DegreeCounter();
    const bounded = [area, area, !isStepped || (plan.from !== undefined && plan.to !== undefined)];
    this.#margins = bounded.map((known) => (known ? undefined : new Tally()));
  }

  begin(table: JobTable): void {
    const grid = this.#grid;
    this.#locate = grid.locator(table);
    // A patch has no room for weights.
    const places = this.#counter.cells.weighted ? undefined : (grid.squares ?? grid.serials?.(table));
    const spill = (events: Batch): void => this.#addToCounter(events);
    this.#counting = places && { places, clock: this.#kept.clock, plan: this.#plan, spill };
  }

  add(batch: Batch): Promise<void> | undefined {
    this.#times?.add(batch);
    this.#coordinates?.add(batch);
    this.#degrees?.add(batch);
    if (this.#isCyclic) this.#report.span = spanWith(batch, this.#report.span);
    if (this.#counting && !this.#hasTriedPatch && batch.length >= EVENTS_FOR_PATCH) {
      this.#patch = patchAround(batch, this.#counting);
      this.#hasTriedPatch = true;
    }
    const patch = this.#counting && this.#patch;
    if (patch) patch.add(batch);
    else this.#addToCounter(batch);
    if (patch && patch.missedOfLate > this.#patience) {
      if (patch.counted < this.#patience) this.#patience *= 2;
      return this.#endPatch();
    }
    const { size } = this.#counter;
    const sparse = size >= SPARSE.cells && this.#taken < SPARSE.eventsEach * size;
    if (sparse && this.#counter === this.#memory.table) return this.#startListing();
    return size >= MOST_CELLS ? this.#flush() : undefined;
  }

  isOneStep(first: number, last: number): boolean {
    const { clock } = this.#kept;
    const { from = first, to = last } = this.#plan;
    // A cycle's span and the times' spacing are measured from the times themselves.
    if (!clock || this.#isCyclic || this.#times?.isSettled === false) return false;
    return from <= first && last <= to && clock.stepOf(first) === clock.stepOf(last);
  }

  takesRepeats(): boolean {
    return this.#counting !== undefined && this.#patch?.isById === true;
  }

  async finish(): Promise<MapReport> {
    await this.#endPatch();
    await this.#flush();
    this.#kept.spares.push(this.#memory);
    for (const [axis, margin] of this.#margins.entries()) {
      if (margin) await this.#output.write(MARGINS + axis, bytesOf(margin.pairs()));
    }
    if (this.#degrees) await this.#output.write(BY_DEGREE, bytesOf(this.#degrees.tally.pairs()));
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
    const [west, east] = this.#plan.grid.area?.x ?? [-FARTHEST, FARTHEST];
    const [south, north] = this.#plan.grid.area?.y ?? [-FARTHEST, FARTHEST];
    const { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY } = this.#plan;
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
    const isOffEarth = (x === NO_LOCATION || x === OUTSIDE) && !isOnEarth(lon, lat, this.#plan.grid.longitudes);
    if (x === NO_LOCATION || isOffEarth) {
      skipped.missingLocation++;
      if (isOffEarth) noteOffEarth(this.#report.offEarth, lon, lat);
    } else if (x === UNKNOWN_ZONE) {
      skipped.unknownZone++;
      outside.zone ??= Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : String(batch.zone[row]);
    } else {
      if (inArea && this.#grid.exists?.(x, this.#ys[row]) !== false) {
        skipped.outsidePeriod++;
        outside.time ??= batch.time[row];
      } else {
        skipped.outsideArea++;
        outside.point ??= [lon, lat];
      }
      // Each axis is judged alone, so an event outside one still counts along the others.
      if (x === OUTSIDE && !this.#grid.side) return;
      this.#margins[T]?.add(this.#ts[row], 1);
      if (x === OUTSIDE) return;
      this.#margins[X]?.add(x, 1);
      this.#margins[Y]?.add(this.#ys[row], 1);
    }
  }

  async #endPatch(): Promise<void> {
    if (!this.#patch) return;
    const { cells, unlocated, unknownId } = this.#patch.finish();
    this.#patch = undefined;
    this.#hasTriedPatch = false;
    this.#report.skipped.missingLocation += unlocated;
    if (unknownId !== undefined) this.#report.outside.zone ??= String(unknownId);
    await this.#write(cells, cells.words.length / cells.stride - this.#skipPlaceless(cells));
  }

  /** Empties the records of ids that have no place in the study, and returns how many they were. */
  #skipPlaceless(cells: Cells): number {
    const { words, stride } = cells;
    let records = 0;
    for (let at = 0; !this.#grid.side && at < words.length; at += stride) {
      if (words[at + X] !== UNKNOWN_ZONE && words[at + X] !== OUTSIDE) continue;
      this.#report.skipped[words[at + X] === OUTSIDE ? "outsideArea" : "unknownZone"] += cells.events(at);
      words[at + EVENTS] = 0;
      records++;
    }
    return records;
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

  /** Empties the records of places that are masked out, and returns how many they were. It is quicker than asking of each event. */
  #maskOut(cells: Cells, exists: (x: number, y: number) => boolean): number {
    const { words, stride } = cells;
    let records = 0;
    for (let at = 0; at < words.length; at += stride) {
      if (words[at + EVENTS] === 0 || exists(words[at + X], words[at + Y])) continue;
      this.#report.skipped.outsideArea += cells.events(at);
      this.#report.outside.point ??= this.#grid.centre(words[at + X], words[at + Y]);
      this.#margins[T]?.add(words[at + T], cells.events(at));
      words[at + EVENTS] = 0;
      records++;
    }
    return records;
  }

  async #write(cells: Cells, occupied: number): Promise<void> {
    const { exists, bucketOf } = this.#grid;
    const count = occupied - (exists ? this.#maskOut(cells, exists) : 0);
    const output = this.#output;
    const memory = this.#memory;
    const { stride, weighted } = cells;
    if (!memory.sorted || memory.sorted.words.length < count * stride)
      memory.sorted = Cells.allocate(Math.ceil(1.1 * count), weighted);
    const sorted = new Cells(memory.sorted.bytes(0, count * stride), weighted);
    const starts = sortByBucket(cells, sorted, bucketOf);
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
