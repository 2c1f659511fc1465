/** The general reader of a column. It takes any type, and defines what the tuned one must give. */
import { viewOf } from "../../../util/bytes.ts";
import type { Dictionary } from "../../columns.ts";
import type { Reading } from "./chunk-bytes.ts";
import type { Conversion } from "./convert.ts";
import { damagedError, decoding } from "./faults.ts";
import { BATCH_ROWS, NULL } from "./kernel-layout.ts";
import { type Page, readPages } from "./pages.ts";
import { printValue } from "./print.ts";
import { Runs } from "./runs.ts";
import { type Leaf, nameOf } from "./schema.ts";
import { type Convert, decodeValues, type PageValues } from "./values.ts";

/** Moves through a column a batch of rows at a time. */
export interface Reader {
  /** How many rows can be taken, at least one. Only call it while there are rows left. */
  ready(): number | Promise<number>;
  take(count: number): void;
  /** One of the rows last taken, as a CSV would have it. */
  text(row: number): string;
}

export interface NumberReader extends Reader {
  leaf: Leaf;
  /** Writes the rows last taken as numbers, with NaN for a null. True if they are known to be finite. */
  numbers(conversion: Conversion, out: Float64Array): boolean;
}

export function requireValueForEachRow({ name, groups }: Reading, leaf: Leaf): void {
  if (groups.some(({ rows, chunk }) => chunk(leaf.index).values !== rows)) {
    throw damagedError(name, `${nameOf(leaf)} does not have a value for each row`);
  }
}

export function indexError(name: string, leaf: Leaf): Error {
  return damagedError(name, `${nameOf(leaf)} has a value that is not in its dictionary`);
}

/** Reads a column that has one value or null for each row. */
export class LeafReader implements NumberReader {
  readonly leaf: Leaf;
  readonly #name: string;
  readonly #pages: AsyncGenerator<Page, undefined>;
  #dictionary: PageValues | undefined;
  /** The dictionary as each conversion makes it, so that a value is converted once however often it occurs. */
  readonly #converted = new Map<Convert, Float64Array>();

  /** The dictionary as text, and where `#code` adds its texts. */
  #texts: Dictionary = [null];
  #coding: Dictionary = [];

  /** The page's values, or the dictionary if the page has `#runs` of indexes into it. */
  #values!: PageValues;
  #runs: Runs | undefined;
  /** The page's definition levels from the next row on. Undefined if it has no nulls. */
  #levels: Uint8Array | undefined;
  #rowsLeft = 0;

  /** The batch has `#count` rows, of which `#present` are not null. Those are the page's values from `#first` on. */
  #count = 0;
  #present = 0;
  #first = 0;
  /** For each row, its place among those present. */
  readonly #places = new Int32Array(BATCH_ROWS);
  /** For each of those present, its place in the dictionary. */
  readonly #indexes = new Uint32Array(BATCH_ROWS);

  constructor(reading: Reading, leaf: Leaf) {
    this.leaf = leaf;
    this.#name = reading.name;
    requireValueForEachRow(reading, leaf);
    this.#pages = readPages(reading, leaf);
  }

  async ready(): Promise<number> {
    while (this.#rowsLeft === 0) {
      const page = (await this.#pages.next()).value as Page;
      decoding(this.#name, () => this.#open(page));
    }
    return this.#rowsLeft;
  }

  #open(page: Page): void {
    const { kind, count, encoding } = page.header;
    if (kind === "dictionary") {
      this.#dictionary = decodeValues(page.body, "PLAIN", count, this.leaf);
      this.#converted.clear();
      this.#texts = [null];
      return;
    }
    const { levels, present, encoded } = separateLevels(page, this.leaf.fullLevel);
    if (present > 0 && encoding.endsWith("_DICTIONARY")) {
      if (!this.#dictionary) throw new Error(`${nameOf(this.leaf)} lacks its dictionary`);
      this.#values = this.#dictionary;
      this.#runs = new Runs(encoded.subarray(1), encoded[0]);
    } else {
      this.#values = decodeValues(encoded, encoding, present, this.leaf);
      this.#runs = undefined;
    }
    this.#levels = levels;
    this.#rowsLeft = count;
    this.#first = 0;
    this.#present = 0;
  }

  take(count: number): void {
    this.#first += this.#present;
    this.#rowsLeft -= count;
    this.#count = count;
    this.#present = this.#levels ? place(this.#levels, this.leaf.fullLevel, count, this.#places) : count;
    this.#levels = this.#levels?.subarray(count);
    decoding(this.#name, () => this.#runs?.read(this.#indexes, this.#present));
  }

  numbers({ general }: Conversion, out: Float64Array): boolean {
    this.#fill(general, out);
    return false;
  }

  #fill(convert: Convert, out: Float64Array): void {
    if (!this.#runs) convert(this.#values, this.#first, this.#present, out);
    else if (!lookUp(this.#convertedBy(convert), this.#indexes, this.#present, out))
      throw indexError(this.#name, this.leaf);
    if (this.#present < this.#count) spread(out, this.#places, this.#count);
  }

  /** The rows last taken as codes in the dictionary that it returns. */
  codes(out: Float64Array): Dictionary {
    this.#coding = this.#runs ? this.#texts : [null];
    this.#fill(this.#code, out);
    return this.#coding;
  }

  readonly #code: Convert = (values, first, count, out) => {
    for (let i = 0; i < count; i++) out[i] = this.#coding.push(printValue(values, first + i, this.leaf)) - 1;
  };

  text(row: number): string {
    const at = this.#levels ? this.#places[row] : row;
    if (at === NULL) return "";
    const index = this.#runs ? this.#indexes[at] : this.#first + at;
    if (index >= this.#values.length) throw indexError(this.#name, this.leaf);
    return printValue(this.#values, index, this.leaf);
  }

  #convertedBy(convert: Convert): Float64Array {
    let converted = this.#converted.get(convert);
    if (!converted) {
      converted = new Float64Array(this.#values.length);
      convert(this.#values, 0, converted.length, converted);
      this.#converted.set(convert, converted);
    }
    return converted;
  }
}

interface Separated {
  /** Undefined if no value is null. */
  levels?: Uint8Array;
  present: number;
  encoded: Uint8Array;
}

function separateLevels({ header: { count, second }, levels: apart, body }: Page, fullLevel: number): Separated {
  if (fullLevel === 0) return { present: count, encoded: body };
  const end = second ? 0 : 4 + viewOf(body).getUint32(0, true);
  const stored = second ? apart.subarray(second.repetitionBytes) : body.subarray(4, end);
  const runs = new Runs(stored, 32 - Math.clz32(fullLevel));
  const encoded = body.subarray(end);
  if (runs.repeats(fullLevel, count)) return { present: count, encoded };
  const levels = new Uint8Array(count);
  runs.read(levels, count);
  let present = 0;
  for (let row = 0; row < count; row++) if (levels[row] === fullLevel) present++;
  return { levels: present < count ? levels : undefined, present, encoded };
}

/** Numbers the rows that are not null, and returns how many they are. */
function place(levels: Uint8Array, fullLevel: number, count: number, places: Int32Array): number {
  let present = 0;
  for (let row = 0; row < count; row++) places[row] = levels[row] === fullLevel ? present++ : NULL;
  return present;
}

/** False if an index lies beyond the dictionary. */
function lookUp(dictionary: Float64Array, indexes: Uint32Array, count: number, out: Float64Array): boolean {
  for (let i = 0; i < count; i++) {
    const index = indexes[i];
    if (index >= dictionary.length) return false;
    out[i] = dictionary[index];
  }
  return true;
}

/** Moves values from their places to their rows. Going backwards, none is overwritten before it has moved. */
function spread(values: Float64Array, places: Int32Array, count: number): void {
  for (let row = count - 1; row >= 0; row--) values[row] = places[row] === NULL ? Number.NaN : values[places[row]];
}
