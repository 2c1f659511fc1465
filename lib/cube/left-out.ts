/** A mapper's account of the events that go into no cell: how many for each reason, and an example. */
import type { Batch } from "../events/batch.ts";
import { type Grid, NO_LOCATION, OUTSIDE, UNKNOWN_ZONE } from "../grids/grid.ts";
import { isOnEarth, type Longitudes } from "../space/earth.ts";
import type { Tally } from "../util/tally.ts";
import { type Cells, EVENTS, T, X, Y } from "./cells.ts";
import type { MapReport } from "./job.ts";
import { noneOffEarth, noteOffEarth } from "./off-earth.ts";

/** The cells of a batch's events. */
export interface Located {
  xs: Int32Array;
  ys: Int32Array;
  ts: Int32Array;
}

export class LeftOut {
  readonly report: Pick<MapReport, "skipped" | "outside" | "offEarth"> = {
    skipped: { missingLocation: 0, unknownZone: 0, outsideArea: 0, outsidePeriod: 0 },
    outside: {},
    offEarth: noneOffEarth(),
  };
  readonly #grid: Grid;
  readonly #longitudes: Longitudes;
  readonly #margins: (Tally | undefined)[];

  /** Each axis is judged alone, so an event outside one still counts in the `margins` of the others. */
  constructor(grid: Grid, longitudes: Longitudes, margins: (Tally | undefined)[]) {
    this.#grid = grid;
    this.#longitudes = longitudes;
    this.#margins = margins;
  }

  addEvent(batch: Batch, row: number, { xs, ys, ts }: Located, inArea: boolean): void {
    const { skipped, outside, offEarth } = this.report;
    const x = xs[row];
    const [lon, lat] = [batch.lon[row], batch.lat[row]];
    const isOffEarth = (x === NO_LOCATION || x === OUTSIDE) && !isOnEarth(lon, lat, this.#longitudes);
    if (x === NO_LOCATION || isOffEarth) {
      skipped.missingLocation++;
      if (isOffEarth) noteOffEarth(offEarth, lon, lat);
    } else if (x === UNKNOWN_ZONE) {
      skipped.unknownZone++;
      outside.zone ??= Number.isNaN(batch.zone[row]) ? batch.zoneText(row) : String(batch.zone[row]);
    } else {
      if (inArea && this.#grid.exists?.(x, ys[row]) !== false) {
        skipped.outsidePeriod++;
        outside.time ??= batch.time[row];
      } else {
        skipped.outsideArea++;
        outside.point ??= [lon, lat];
      }
      if (x === OUTSIDE && !this.#grid.side) return;
      this.#margins[T]?.add(ts[row], 1);
      if (x === OUTSIDE) return;
      this.#margins[X]?.add(x, 1);
      this.#margins[Y]?.add(ys[row], 1);
    }
  }

  /** Empties the records of ids that have no place in the study, and returns how many they were. */
  takePlaceless(cells: Cells): number {
    const { words, stride } = cells;
    let records = 0;
    for (let at = 0; !this.#grid.side && at < words.length; at += stride) {
      if (words[at + X] !== UNKNOWN_ZONE && words[at + X] !== OUTSIDE) continue;
      this.report.skipped[words[at + X] === OUTSIDE ? "outsideArea" : "unknownZone"] += cells.events(at);
      words[at + EVENTS] = 0;
      records++;
    }
    return records;
  }

  /** The same for places that are masked out. It is quicker than asking of each event. */
  takeMasked(cells: Cells): number {
    const { words, stride } = cells;
    const { exists } = this.#grid;
    let records = 0;
    for (let at = 0; exists && at < words.length; at += stride) {
      if (words[at + EVENTS] === 0 || exists(words[at + X], words[at + Y])) continue;
      this.report.skipped.outsideArea += cells.events(at);
      this.report.outside.point ??= this.#grid.centre(words[at + X], words[at + Y]);
      this.#margins[T]?.add(words[at + T], cells.events(at));
      words[at + EVENTS] = 0;
      records++;
    }
    return records;
  }
}
