/** Drives the kernel's passes for one table: first the rows of a window, then its columns one by one. */
import type { Table, TextLayout } from "../table.ts";
import { neededColumns, type Values } from "../text/general.ts";
import { toWallClock } from "../values/zone.ts";
import type { Instance, Passes } from "./instance.ts";
import {
  ARRAY_BYTES,
  DAY_FIRST,
  HALVES,
  LAT,
  LON,
  MONTH_FIRST,
  MOST_ROWS,
  NO_LOCATION,
  NO_WEIGHT,
  ROWS,
  SLOT,
  SPANS,
  STATES,
  TIME,
  WEIGHT,
  WINDOW_BYTES,
  ZONE,
} from "./layout.ts";

const DATE_ORDERS = { mdy: MONTH_FIRST, dmy: DAY_FIRST };
const TICKS_PER_SECOND = { seconds: 1, milliseconds: 1e3, microseconds: 1e6, nanoseconds: 1e9 };

/**
 * A faulty quote ends a window, and the work done beyond it is lost. So after one, windows start small and grow. So they
 * do at first, which also lets V8 switch to optimized code sooner: it can do so only between calls.
 */
const NARROWEST_BYTES = 2 ** 10;

/** The rows that the kernel found in one window of text. */
export interface Window {
  rows: number;
  /** Whether any of them has a flag. */
  flagged: boolean;
  /** Where the line after them starts. */
  end: number;
  /** Whether it took in all the text there was, so that no whole row follows. */
  exhausted: boolean;
}

/** Positions are addresses in the instance's memory. Each window overwrites the rows of the last. */
export class Kernel {
  readonly columns: Record<keyof Values, Float64Array>;
  readonly #passes: Passes;
  readonly #table: Table<TextLayout>;
  readonly #words: Int32Array;
  /** The columns to read: distinct, and from left to right. */
  readonly #indexes: number[];
  /** How much text the next window takes. */
  #reach = NARROWEST_BYTES;

  constructor(instance: Instance, table: Table<TextLayout>) {
    const { buffer } = instance.memory;
    const column = (address: number): Float64Array => new Float64Array(buffer, address, MOST_ROWS);
    this.columns = {
      lon: column(LON),
      lat: column(LAT),
      time: column(TIME),
      weight: column(WEIGHT),
      zone: column(ZONE),
    };
    this.#passes = instance.passes;
    this.#table = table;
    this.#words = new Int32Array(buffer);
    this.#indexes = [...new Set(neededColumns(table).map(({ index }) => index))];

    const { dateOrder, timezone, epoch } = table.values;
    instance.wallClock = (utc) => toWallClock(timezone)(utc);
    instance.passes.setTimeFormat(
      dateOrder ? DATE_ORDERS[dateOrder] : 0,
      timezone === "UTC",
      epoch ? TICKS_PER_SECOND[epoch] : 0,
    );
  }

  /** Reads some of the rows that start from `from` up to `limit` and whose line breaks lie before `textEnd`. */
  read(from: number, limit: number, textEnd: number): Window {
    const passes = this.#passes;
    const start = passes.skipBlankLines(from, Math.min(limit, textEnd));
    const { trusted, exhausted } = this.#findRows(start, textEnd);
    const rows = passes.checkRows(Math.min(limit, trusted), this.#table.names.length, this.#indexes.at(-1) ?? 0);
    let passed = 0;
    for (const index of this.#indexes) {
      passes.locateFields(index - passed, this.#spansOf(index));
      passed = index + 1;
    }
    this.#readValues();
    return { rows, flagged: passes.hasFlags(), end: rows > 0 ? this.endOf(rows - 1) : start, exhausted };
  }

  flagsOf(row: number): number {
    return this.#words[wordOf(STATES, row)];
  }

  startOf(row: number): number {
    return this.#words[wordOf(ROWS, row)];
  }

  /** Where the line after a row starts. */
  endOf(row: number): number {
    return this.#passes.nextRowStart(row);
  }

  /** Gives an earlier row the values and the start of a later one. */
  move(from: number, to: number): void {
    if (from === to) return;
    const { lon, lat, time, weight, zone } = this.columns;
    lon[to] = lon[from];
    lat[to] = lat[from];
    time[to] = time[from];
    weight[to] = weight[from];
    zone[to] = zone[from];
    this.#words[wordOf(ROWS, to)] = this.startOf(from);
  }

  put(row: number, start: number, values: Values): void {
    const { lon, lat, time, weight, zone } = this.columns;
    ({ lon: lon[row], lat: lat[row], time: time[row], weight: weight[row], zone: zone[row] } = values);
    this.#words[wordOf(ROWS, row)] = start;
  }

  /** `trusted` is where the window ends. */
  #findRows(start: number, textEnd: number): { trusted: number; exhausted: boolean } {
    const passes = this.#passes;
    for (;;) {
      const end = Math.min(textEnd, start + this.#reach);
      const quoted = passes.markWindow(start, end, this.#table.layout.separator.charCodeAt(0));
      const trusted = quoted ? passes.hideQuotedMarks(end) : end;
      const widest = end === textEnd || this.#reach === WINDOW_BYTES;
      this.#reach = trusted < end ? NARROWEST_BYTES : Math.min(2 * this.#reach, WINDOW_BYTES);
      if (passes.findRows(trusted) || trusted < end || widest) return { trusted, exhausted: trusted === textEnd };
    }
  }

  #spansOf(index: number): number {
    return SPANS + this.#indexes.indexOf(index) * ARRAY_BYTES;
  }

  #readValues(): void {
    const passes = this.#passes;
    const { lon, lat, point, zone, time, clock, weight } = this.#table.columns;
    const { decimalComma, pointOrder } = this.#table.values;
    if (lon) this.#readNumbers(this.#spansOf(lon.index), LON, decimalComma, NO_LOCATION);
    if (lat) this.#readNumbers(this.#spansOf(lat.index), LAT, decimalComma, NO_LOCATION);
    if (point) {
      passes.splitPoints(this.#spansOf(point.index), pointOrder === "latlon", decimalComma);
      this.#readNumbers(HALVES, LON, false, NO_LOCATION);
      this.#readNumbers(HALVES + ARRAY_BYTES, LAT, false, NO_LOCATION);
    }
    if (zone) this.#readNumbers(this.#spansOf(zone.index), ZONE, decimalComma, NO_LOCATION);
    if (weight) this.#readNumbers(this.#spansOf(weight.index), WEIGHT, decimalComma, NO_WEIGHT);
    if (time && clock) {
      passes.readOtherTimes(this.#spansOf(time.index), true);
      passes.addClocks(this.#spansOf(clock.index));
    } else if (time && passes.readIsoTimes(this.#spansOf(time.index))) {
      passes.readOtherTimes(this.#spansOf(time.index), false);
    }
  }

  #readNumbers(spans: number, values: number, decimalComma: boolean, ifMissing: number): void {
    if (!this.#passes.readPlainNumbers(spans, values, (decimalComma ? "," : ".").charCodeAt(0))) return;
    this.#passes.readOtherNumbers(spans, values, decimalComma, ifMissing);
  }
}

/** The index of the first 32-bit word of a row's slot. */
function wordOf(array: number, row: number): number {
  return (array + row * SLOT) >> 2;
}
