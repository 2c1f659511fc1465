/** Drives the passes that read the columns of a window's rows, one column after another. */
import type { TypedColumn } from "../columns.ts";
import type { NumberForm, ValueFormat } from "../table.ts";
import { toWallClock } from "../values/zone.ts";
import type { TextDictionary } from "./dictionary.ts";
import { type Instance, type Passes, valuesAt } from "./instance.ts";
import {
  ARRAY_BYTES,
  BARE_YEARS,
  CLOCK_FRACTION,
  CLOCK_HHMMSS,
  CLOCK_HOURS,
  CLOCK_RANGES,
  DAY_FIRST,
  DAY_NUMBERS,
  DECIMAL_COMMA,
  HALVES,
  MONTH_FIRST,
  OTHER_DIGITS,
  SPANS,
  YEAR_FIRST,
} from "./layout.ts";

const DATE_ORDERS = { mdy: MONTH_FIRST, dmy: DAY_FIRST, ymd: YEAR_FIRST };
const TICKS_PER_SECOND = { seconds: 1, milliseconds: 1e3, microseconds: 1e6, nanoseconds: 1e9 };
const CLOCK_FORMS = { ranges: CLOCK_RANGES, hours: CLOCK_HOURS, hhmmss: CLOCK_HHMMSS, fraction: CLOCK_FRACTION };
const PLAIN: NumberForm = { decimalComma: false };

export class ColumnReader {
  /** The index of the last column that is read. */
  readonly last: number;
  readonly #instance: Instance;
  readonly #passes: Passes;
  readonly #dictionary: TextDictionary;
  /** From left to right. A field is read as text before it is read as anything else, which takes its quotes off. */
  readonly #columns: (TypedColumn & { values: number })[];
  /** Whether spaces have been seen around the table's values. */
  #padded = false;
  /** Whether the fields in `SPANS` are without their quotes and padding. */
  #unwrapped = false;

  constructor(instance: Instance, columns: TypedColumn[], dictionary: TextDictionary) {
    this.#instance = instance;
    this.#passes = instance.passes;
    this.#dictionary = dictionary;
    this.#columns = columns
      .map((column, place) => ({ ...column, values: valuesAt(place) }))
      .sort((a, b) => a.index - b.index || Number(b.type === "text") - Number(a.type === "text"));
    this.last = this.#columns.at(-1)?.index ?? 0;
  }

  /** `quoted` is whether the window may hold quotes. */
  read(quoted: boolean): void {
    this.#dictionary.makeRoom();
    let passed = 0;
    for (const column of this.#columns) {
      if (column.index >= passed) {
        this.#passes.locateFields(column.index - passed, SPANS);
        this.#unwrapped = false;
        passed = column.index + 1;
      }
      if (column.type !== "text" && (quoted || this.#padded)) this.#unwrap(quoted);
      this.#readColumn(column, column.values);
    }
  }

  #readColumn({ type, format }: TypedColumn, values: number): void {
    const passes = this.#passes;
    if (type === "text") {
      this.#dictionary.read(SPANS, values);
    } else if (type === "number" || type === "id") {
      this.#readNumbers(SPANS, values, type === "id" ? { decimalComma: format.decimalComma } : format);
    } else if (type === "pointX") {
      passes.splitPoints(this.#unwrap(), format.pointOrder === "latlon", format.decimalComma);
      this.#readNumbers(HALVES, values, PLAIN);
    } else if (type === "pointY") {
      this.#readNumbers(HALVES + ARRAY_BYTES, values, PLAIN);
    } else if (type !== "time" || passes.readIsoTimes(SPANS, values)) {
      this.#setTimeFormat(format);
      if (type === "clock") passes.readClocks(this.#unwrap(), values);
      else passes.readOtherTimes(this.#unwrap(), values, type === "date");
    }
  }

  #setTimeFormat(format: ValueFormat): void {
    const { dateOrder, timezone, epoch, bareYears, digits, clockForm, dayNumbers, decimalComma } = format;
    const forms =
      (bareYears ? BARE_YEARS : 0) |
      (digits ? OTHER_DIGITS : 0) |
      (clockForm ? CLOCK_FORMS[clockForm] : 0) |
      (dayNumbers ? DAY_NUMBERS : 0) |
      (decimalComma ? DECIMAL_COMMA : 0);
    const [order, ticks] = [dateOrder ? DATE_ORDERS[dateOrder] : 0, epoch ? TICKS_PER_SECOND[epoch] : 0];
    this.#passes.setTimeFormat(order, timezone === "UTC", ticks, forms);
    if (timezone !== "UTC") this.#instance.wallClock = (utc) => toWallClock(timezone)(utc);
  }

  /** The quick passes refuse a padded field, so a clean table is spared this. The others need it. */
  #unwrap(quoted = false): number {
    if (!this.#unwrapped && this.#passes.unwrapFields(SPANS) && !quoted) this.#padded = true;
    this.#unwrapped = true;
    return SPANS;
  }

  #readNumbers(spans: number, values: number, { decimalComma, formatted = false }: NumberForm): void {
    if (!this.#passes.readPlainNumbers(spans, values, (decimalComma ? "," : ".").charCodeAt(0))) return;
    if (spans === SPANS) this.#unwrap();
    else this.#passes.unwrapFields(spans);
    this.#passes.readOtherNumbers(spans, values, decimalComma, formatted, this.#dictionary.encoding !== "windows-1252");
  }
}
