/** Drives the passes that read the needed columns of a window's rows, one column after another. */

import { neededColumns } from "../formats/text/general.ts";
import type { Column, Table, ValueFormat } from "../table.ts";
import { toWallClock } from "../values/zone.ts";
import type { Instance, Passes } from "./instance.ts";
import {
  ARRAY_BYTES,
  BARE_YEARS,
  CLOCK_HHMMSS,
  CLOCK_HOURS,
  CLOCK_RANGES,
  DAY_FIRST,
  HALVES,
  LAT,
  LON,
  MONTH_FIRST,
  NO_LOCATION,
  NO_WEIGHT,
  OPTIONAL_CLOCK,
  OTHER_DIGITS,
  SPANS,
  WEIGHT,
  YEAR_FIRST,
  ZONE,
} from "./layout.ts";

const DATE_ORDERS = { mdy: MONTH_FIRST, dmy: DAY_FIRST, ymd: YEAR_FIRST };
const TICKS_PER_SECOND = { seconds: 1, milliseconds: 1e3, microseconds: 1e6, nanoseconds: 1e9 };
const CLOCK_FORMS = { ranges: CLOCK_RANGES, hours: CLOCK_HOURS, hhmmss: CLOCK_HHMMSS };

function formsOf({ bareYears, digits, clockForm, optionalClock }: ValueFormat): number {
  const dates = (bareYears ? BARE_YEARS : 0) | (digits ? OTHER_DIGITS : 0);
  return dates | (clockForm ? CLOCK_FORMS[clockForm] : 0) | (optionalClock ? OPTIONAL_CLOCK : 0);
}

export class ColumnReader {
  /** Of the columns to read: distinct, and from left to right. */
  readonly indexes: number[];
  readonly #passes: Passes;
  readonly #table: Table;
  /** Whether spaces have been seen around the table's values. */
  #padded = false;
  /** Whether this window's fields were unwrapped as they were found. */
  #unwrapped = false;

  constructor(instance: Instance, table: Table) {
    this.indexes = [...new Set(neededColumns(table).map(({ index }) => index))];
    this.#passes = instance.passes;
    this.#table = table;

    const { dateOrder, timezone, epoch } = table.values;
    const order = dateOrder ? DATE_ORDERS[dateOrder] : 0;
    instance.passes.setTimeFormat(
      order,
      timezone === "UTC",
      epoch ? TICKS_PER_SECOND[epoch] : 0,
      formsOf(table.values),
    );
    instance.wallClock = (utc) => toWallClock(timezone)(utc);
  }

  /** `quoted` is whether the window may hold quotes. */
  read(quoted: boolean): void {
    this.#locate(quoted);
    const passes = this.#passes;
    const { lon, lat, point, zone, time, clock, weight } = this.#table.columns;
    const { decimalComma, pointOrder } = this.#table.values;
    if (lon) this.#readNumbers(this.#spansOf(lon), LON, decimalComma, NO_LOCATION);
    if (lat) this.#readNumbers(this.#spansOf(lat), LAT, decimalComma, NO_LOCATION);
    if (point) {
      passes.splitPoints(this.#trimmed(this.#spansOf(point)), pointOrder === "latlon", decimalComma);
      this.#readNumbers(HALVES, LON, false, NO_LOCATION);
      this.#readNumbers(HALVES + ARRAY_BYTES, LAT, false, NO_LOCATION);
    }
    if (zone) this.#readNumbers(this.#spansOf(zone), ZONE, decimalComma, NO_LOCATION);
    if (weight) this.#readNumbers(this.#spansOf(weight), WEIGHT, decimalComma, NO_WEIGHT);
    if (time && clock) {
      passes.readOtherTimes(this.#trimmed(this.#spansOf(time)), true);
      passes.addClocks(this.#trimmed(this.#spansOf(clock)));
    } else if (time && passes.readIsoTimes(this.#spansOf(time))) {
      passes.readOtherTimes(this.#trimmed(this.#spansOf(time)), false);
    }
  }

  #locate(quoted: boolean): void {
    this.#unwrapped = quoted || this.#padded;
    let passed = 0;
    let spans = SPANS;
    for (const index of this.indexes) {
      this.#passes.locateFields(index - passed, spans);
      if (this.#unwrapped) this.#passes.unwrapFields(spans);
      passed = index + 1;
      spans += ARRAY_BYTES;
    }
  }

  #spansOf({ index }: Column): number {
    return SPANS + this.indexes.indexOf(index) * ARRAY_BYTES;
  }

  /** The quick passes refuse a padded field, so a clean table is spared this. The others need it. */
  #trimmed(spans: number): number {
    if (!this.#unwrapped && this.#passes.unwrapFields(spans)) this.#padded = true;
    return spans;
  }

  #readNumbers(spans: number, values: number, decimalComma: boolean, ifMissing: number): void {
    if (!this.#passes.readPlainNumbers(spans, values, (decimalComma ? "," : ".").charCodeAt(0))) return;
    this.#passes.readOtherNumbers(this.#trimmed(spans), values, decimalComma, ifMissing);
  }
}
