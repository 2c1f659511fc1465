import type { Encoding } from "hyparquet";
import { viewOf } from "../../../util/bytes.ts";
import type { Dictionary } from "../../columns.ts";
import { damagedError, decoding } from "./faults.ts";
import { type Page, type Reading, readPages } from "./pages.ts";
import { printValue } from "./print.ts";
import { Runs } from "./runs.ts";
import { type Leaf, nameOf } from "./schema.ts";
import { type Convert, decodeValues, type PageValues } from "./values.ts";

/** The most rows that a reader takes at once: few enough that a batch's columns stay in the processor's cache. */
export const BATCH_ROWS = 2 ** 14;

/** Moves through a column a batch of rows at a time. */
export interface Reader {
  /** How many rows can be taken, at least one. Only call it while there are rows left. */
  ready(): Promise<number>;
  take(count: number): void;
  /** One of the rows last taken, as a CSV would have it. */
  text(row: number): string;
}

const NULL = -1;

/** Reads a column that has one value or null for each row. */
export class LeafReader implements Reader {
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
    if (reading.groups.some(({ rows, chunks }) => chunks[leaf.index].values !== rows)) {
      throw damagedError(reading.name, `${nameOf(leaf)} does not have a value for each row`);
    }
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
    const { header, count } = page;
    if (header.type === "DICTIONARY_PAGE") {
      this.#dictionary = decodeValues(page.body, "PLAIN", count, this.leaf);
      this.#converted.clear();
      this.#texts = [null];
      return;
    }
    if (count === 0) return;
    const { levels, present, encoded } = separateLevels(page, this.leaf.fullLevel);
    const encoding = (header.data_page_header ?? header.data_page_header_v2)?.encoding as Encoding;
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

  /** The rows last taken as numbers, with NaN for a null. */
  numbers(convert: Convert, out: Float64Array): void {
    if (!this.#runs) convert(this.#values, this.#first, this.#present, out);
    else if (!lookUp(this.#convertedBy(convert), this.#indexes, this.#present, out)) throw this.#indexError();
    if (this.#present < this.#count) spread(out, this.#places, this.#count);
  }

  /** The rows last taken as codes in the dictionary that it returns. */
  codes(out: Float64Array): Dictionary {
    this.#coding = this.#runs ? this.#texts : [null];
    this.numbers(this.#code, out);
    return this.#coding;
  }

  readonly #code: Convert = (values, first, count, out) => {
    for (let i = 0; i < count; i++) out[i] = this.#coding.push(printValue(values, first + i, this.leaf)) - 1;
  };

  text(row: number): string {
    const at = this.#levels ? this.#places[row] : row;
    if (at === NULL) return "";
    const index = this.#runs ? this.#indexes[at] : this.#first + at;
    if (index >= this.#values.length) throw this.#indexError();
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

  #indexError(): Error {
    return damagedError(this.#name, `${nameOf(this.leaf)} has a value that is not in its dictionary`);
  }
}

interface Separated {
  /** Undefined if no value is null. */
  levels?: Uint8Array;
  present: number;
  encoded: Uint8Array;
}

function separateLevels({ header, count, levels: apart, body }: Page, fullLevel: number): Separated {
  if (fullLevel === 0) return { present: count, encoded: body };
  const second = header.data_page_header_v2;
  const end = second ? 0 : 4 + viewOf(body).getUint32(0, true);
  const stored = second ? apart.subarray(second.repetition_levels_byte_length) : body.subarray(4, end);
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
