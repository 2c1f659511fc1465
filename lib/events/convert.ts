/** Turns the coordinates of a table that has a system into longitude and latitude. */
import { type Converter, converterFor } from "../crs/converter.ts";
import { type ColumnBatch, MALFORMED } from "../input/columns.ts";
import type { Table } from "../input/table.ts";
import { sridOf } from "../input/values/point.ts";
import type { Batch, ScanReport } from "./batch.ts";
import type { EventMaker } from "./event-maker.ts";

/** Makes events as its maker does, converts them, and leaves out those that are no place. */
export class ConvertingMaker {
  readonly #maker: EventMaker;
  readonly #table: Table;
  readonly #converter: Converter;
  /** Among the latest of the maker's events, in order. */
  readonly #lost: number[] = [];
  #events: Batch | undefined;

  constructor(maker: EventMaker, table: Table, crs: NonNullable<Table["crs"]>) {
    this.#maker = maker;
    this.#table = table;
    this.#converter = converterFor(crs);
  }

  make(rows: ColumnBatch): Batch {
    const { crs, columns } = this.#table;
    if (crs?.srid !== undefined) this.#refuseOtherSystems(rows, crs.srid);
    const made = this.#maker.make(rows);
    const lost = this.#lost;
    lost.length = 0;
    this.#converter.convert({ xs: made.lon, ys: made.lat, length: made.length }, lost);
    if (lost.length > 0) {
      closeGaps(made.lon, lost, made.length);
      closeGaps(made.lat, lost, made.length);
      if (columns.time) closeGaps(made.time, lost, made.length);
      if (columns.weight) closeGaps(made.weight, lost, made.length);
      countMissing(this.#maker.report, lost.length);
    }
    this.#events ??= {
      ...made,
      label: (event) => made.label(placeBefore(event, lost)),
      record: (event) => made.record(placeBefore(event, lost)),
    };
    this.#events.length = made.length - lost.length;
    return this.#events;
  }

  /** A point in extended well-known text that names another system than its column's is malformed. */
  #refuseOtherSystems(rows: ColumnBatch, srid: number): void {
    const column = this.#maker.columns.findIndex(({ type }) => type === "pointX");
    const [xs, { index }] = [rows.values[column], this.#maker.columns[column]];
    for (let row = 0; row < rows.length; row++) {
      if (!Number.isFinite(xs[row]) || rows.misfits.has(row) || (sridOf(rows.text(index, row)) ?? srid) === srid)
        continue;
      xs[row] = MALFORMED;
      rows.irregular = true;
    }
  }
}

function countMissing({ skipped }: Pick<ScanReport, "skipped">, rows: number): void {
  skipped.missingLocation = (skipped.missingLocation ?? 0) + rows;
}

function closeGaps(values: Float64Array, gaps: number[], length: number): void {
  for (let gap = 0; gap < gaps.length; gap++) {
    values.copyWithin(gaps[gap] - gap, gaps[gap] + 1, gap + 1 < gaps.length ? gaps[gap + 1] : length);
  }
}

/** Where a value was before the gaps were closed. */
function placeBefore(place: number, gaps: number[]): number {
  let [low, high] = [0, gaps.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (gaps[middle] - middle <= place) low = middle + 1;
    else high = middle;
  }
  return place + low;
}
