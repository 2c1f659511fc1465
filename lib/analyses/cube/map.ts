import type { Batch } from "../../input/batch.ts";
import { bytesOf } from "../../util/bytes.ts";
import type { JobTable, Mapper, SectionWriter } from "../analysis.ts";
import { Cells, CellTable, EVENTS, T, X, Y } from "./cells.ts";
import type { Clock } from "./clock.ts";
import { type CubeJob, clockFor, type Frame, type MapReport } from "./frame.ts";
import { FARTHEST, IN_NO_ZONE, type Locator, locatorsFor, NO_LOCATION, UNKNOWN_ZONE, withinReach } from "./locate.ts";
import { BUCKETS, bucketOf } from "./places.ts";
import { Tally } from "./tally.ts";

/** A mapper's sections are its cells by bucket, then three with the events along each axis that has no bounds yet. */
export const MARGINS = BUCKETS;

/** A mapper writes its cells out at this many, so that a file which cannot be split takes no more memory. */
const MOST_CELLS = 500_000;

export async function cubeMapper(job: CubeJob, output: SectionWriter): Promise<Mapper<MapReport>> {
  // Ranges of one job are alike, so a table of the last one's size will seldom have to grow.
  const last = await job.cached("mapper", async () => ({ cells: 0 }));
  return new CubeMapper(job, { output, last, locators: await locatorsFor(job) });
}

interface Parts {
  output: SectionWriter;
  last: { cells: number };
  locators(table: JobTable): Locator;
}

/** Counts events by cell. */
class CubeMapper implements Mapper<MapReport> {
  readonly #parts: Parts;
  readonly #frame: Frame;
  readonly #clock: Clock | undefined;
  readonly #table: CellTable;
  readonly #margins: (Tally | undefined)[];
  readonly #report: MapReport = {
    skipped: { missingLocation: 0, unknownZone: 0, outsideArea: 0, outsidePeriod: 0 },
    events: 0,
    outside: {},
  };
  #locate: Locator | undefined;
  #xs = new Int32Array();
  #ys = new Int32Array();
  #ts = new Int32Array();

  constructor({ settings, prepared: frame }: CubeJob, parts: Parts) {
    this.#parts = parts;
    this.#frame = frame;
    this.#clock = clockFor(settings);
    this.#table = new CellTable({ weighted: settings.weight !== undefined, expected: parts.last.cells, seed: 0 });
    const bounded = [frame.x, frame.y, !this.#clock || (frame.from !== undefined && frame.to !== undefined)];
    this.#margins = bounded.map((known) => (known ? undefined : new Tally()));
  }

  begin(table: JobTable): void {
    this.#locate = this.#parts.locators(table);
  }

  add(batch: Batch): Promise<void> | undefined {
    if (this.#xs.length < batch.length) {
      [this.#xs, this.#ys, this.#ts] = [X, Y, T].map(() => new Int32Array(2 * batch.length));
    }
    this.#locate?.(batch, this.#xs, this.#ys);
    if (this.#clock) findSteps(batch, this.#clock, this.#ts);
    this.#table.reserve(batch.length);
    this.#count(batch);
    return this.#table.size >= MOST_CELLS ? this.#flush().then(() => this.#table.clear()) : undefined;
  }

  async finish(): Promise<MapReport> {
    await this.#flush();
    for (const [axis, margin] of this.#margins.entries()) {
      if (margin) await this.#parts.output.write(MARGINS + axis, bytesOf(margin.pairs()));
    }
    return this.#report;
  }

  #count(batch: Batch): void {
    const { length, time, weight } = batch;
    const [table, xs, ys, ts] = [this.#table, this.#xs, this.#ys, this.#ts];
    const [west, east] = this.#frame.x ?? [-FARTHEST, FARTHEST];
    const [south, north] = this.#frame.y ?? [-FARTHEST, FARTHEST];
    const { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY } = this.#frame;
    const timed = Number.isFinite(from) || Number.isFinite(to);
    const weighted = table.cells.stride === 8;
    for (let row = 0; row < length; row++) {
      const x = xs[row];
      const y = ys[row];
      const inArea = x >= west && x <= east && y >= south && y <= north;
      if (inArea && !(timed && (time[row] < from || time[row] > to))) {
        const at = table.add(x, y, ts[row], 1);
        if (weighted) table.cells.addWeight(at, weight[row]);
      } else {
        this.#skip(batch, row, inArea);
      }
    }
  }

  #skip(batch: Batch, row: number, inArea: boolean): void {
    const { skipped, outside } = this.#report;
    const x = this.#xs[row];
    if (x === NO_LOCATION) {
      skipped.missingLocation++;
    } else if (x === UNKNOWN_ZONE) {
      skipped.unknownZone++;
      outside.zone ??= Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : String(batch.zone[row]);
    } else {
      if (inArea) {
        skipped.outsidePeriod++;
        outside.time ??= batch.time[row];
      } else {
        skipped.outsideArea++;
        outside.point ??= [batch.lon[row], batch.lat[row]];
      }
      // Each axis is judged alone, so an event outside one still counts along the others.
      if (x !== IN_NO_ZONE) this.#addToMargins(x, this.#ys[row], this.#ts[row], 1);
    }
  }

  #addToMargins(x: number, y: number, t: number, events: number): void {
    this.#margins[X]?.add(x, events);
    this.#margins[Y]?.add(y, events);
    this.#margins[T]?.add(t, events);
  }

  async #flush(): Promise<void> {
    const { last, output } = this.#parts;
    last.cells = this.#table.size;
    const { sorted, starts } = sortByBucket(this.#table);
    this.#total(sorted);
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      if (starts[bucket] < starts[bucket + 1])
        await output.write(bucket, sorted.bytes(starts[bucket], starts[bucket + 1]));
    }
  }

  #total(cells: Cells): void {
    const { words, stride } = cells;
    let events = 0;
    for (let at = 0; at < words.length; at += stride) {
      events += cells.events(at);
      this.#addToMargins(words[at + X], words[at + Y], words[at + T], cells.events(at));
    }
    this.#report.events += events;
  }
}

function findSteps({ length, time }: Batch, { stepOf }: Clock, ts: Int32Array): void {
  for (let row = 0; row < length; row++) ts[row] = withinReach(stepOf(time[row]));
}

function sortByBucket({ cells, size }: CellTable): { sorted: Cells; starts: Int32Array } {
  const { words, stride } = cells;
  const starts = new Int32Array(BUCKETS + 1);
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] !== 0) starts[bucketOf(words[at + X], words[at + Y]) + 1] += stride;
  }
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  const sorted = Cells.allocate(size, stride === 8);
  const next = starts.slice();
  for (let at = 0; at < words.length; at += stride) {
    if (words[at + EVENTS] === 0) continue;
    const bucket = bucketOf(words[at + X], words[at + Y]);
    cells.copy(at, sorted, next[bucket]);
    next[bucket] += stride;
  }
  return { sorted, starts };
}
