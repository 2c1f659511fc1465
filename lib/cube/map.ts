import type { JobTable, Mapper, SectionWriter } from "../analysis.ts";
import type { Batch } from "../events/batch.ts";
import { BUCKETS, FARTHEST, type Grid, type Locator, withinReach } from "../grids/grid.ts";
import { isPlace } from "../space/earth.ts";
import type { Clock } from "../time/clock.ts";
import { bytesOf } from "../util/bytes.ts";
import { Tally } from "../util/tally.ts";
import { addToMargin, sortByBucket, totalEvents } from "./buckets.ts";
import { DegreeCounter } from "./by-degree.ts";
import { Cells, T, X, Y } from "./cells.ts";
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
import { LeftOut, type Located } from "./left-out.ts";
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
  readonly #leftOut: LeftOut;
  readonly #report: Pick<MapReport, "events" | "span"> = { events: 0 };
  readonly #times: SpacingMeter | undefined;
  readonly #coordinates: RoundingMeter | undefined;
  readonly #degrees: DegreeCounter | undefined;
  readonly #isCyclic: boolean;
  #counter: Counter;
  /** Events that the counter has taken since it was last written out. */
  #taken = 0;
  #locate: Locator | undefined;
  #located: Located = { xs: new Int32Array(), ys: new Int32Array(), ts: new Int32Array() };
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
    this.#leftOut = new LeftOut(grid, longitudes, this.#margins);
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
    return {
      ...this.#leftOut.report,
      ...this.#report,
      spacing: this.#times?.spacing,
      roundings: this.#coordinates?.roundings,
    };
  }

  #addToCounter(batch: Batch): void {
    if (this.#located.xs.length < batch.length) {
      const [xs, ys, ts] = [X, Y, T].map(() => new Int32Array(2 * batch.length));
      this.#located = { xs, ys, ts };
    }
    const { xs, ys, ts } = this.#located;
    this.#locate?.(batch, xs, ys);
    if (this.#kept.clock) findSteps(batch, this.#kept.clock, ts);
    this.#counter.expect(xs, ys, ts, batch.length);
    this.#taken += this.#count(batch);
  }

  /** Returns how many of the events it took. */
  #count(batch: Batch): number {
    const { length, time, weight } = batch;
    const counter = this.#counter;
    const { xs, ys, ts } = this.#located;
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
        this.#leftOut.addEvent(batch, row, this.#located, inArea);
        taken--;
      }
    }
    return taken;
  }

  async #endPatch(): Promise<void> {
    if (!this.#patch) return;
    const { cells, unlocated, unknownId } = this.#patch.finish();
    this.#patch = undefined;
    this.#hasTriedPatch = false;
    this.#leftOut.report.skipped.missingLocation += unlocated;
    if (unknownId !== undefined) this.#leftOut.report.outside.zone ??= String(unknownId);
    await this.#write(cells, cells.words.length / cells.stride - this.#leftOut.takePlaceless(cells));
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

  async #write(cells: Cells, occupied: number): Promise<void> {
    const { bucketOf } = this.#grid;
    const count = occupied - this.#leftOut.takeMasked(cells);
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
