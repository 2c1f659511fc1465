/** The tuned way to read a column as numbers: its pages are decompressed and decoded where they were read to, in WebAssembly. */
import { bytesOf } from "../../../util/bytes.ts";
import type { Reading } from "./chunk-bytes.ts";
import { type Decompress, decompressorOf } from "./codecs.ts";
import type { Conversion } from "./convert.ts";
import { damagedError, decoding, UNSOUND } from "./faults.ts";
import { FINITE, type PageKernel } from "./kernel.ts";
import { INDEX_RUNS, INDEXES, NULL, PLACES, VALUES } from "./kernel-layout.ts";
import { asPlain, bytesIn, decompressed, openLevels, type Span } from "./kernel-page.ts";
import { indexError, type NumberReader, requireValueForEachRow } from "./leaf-reader.ts";
import { type StoredPage, storedPages } from "./pages.ts";
import { printValue } from "./print.ts";
import { type Leaf, nameOf } from "./schema.ts";
import { type PageValues, plainValues, widthOf } from "./values.ts";

/** One value that may stand for all of a page's, which is then not decoded. */
export type StandIn = (page: StoredPage) => number | undefined;

/** Plain values. */
interface Plain extends Span {
  count: number;
  /** For the general conversions. */
  values?: PageValues;
}

/** A tally pays where a batch has this many rows for each entry of the dictionary. */
const LEAST_REPEATS = 4;

export class KernelReader implements NumberReader {
  readonly leaf: Leaf;
  readonly #name: string;
  readonly #kernel: PageKernel;
  readonly #pages: AsyncGenerator<StoredPage, undefined>;
  readonly #standInFor: StandIn | undefined;
  readonly #width: number;
  #dictionary: Plain | undefined;
  /** Where the dictionary lies as each conversion makes it, so that a value is converted once however often it occurs. */
  readonly #converted = new Map<Conversion, { address: number; areFinite: boolean }>();

  /** The page's values, or the dictionary if the page has indexes into it. */
  #plain!: Plain;
  #standIn: number | undefined;
  #hasNulls = false;
  #rowsLeft = 0;

  /** The batch has `#count` rows, of which `#present` are not null. Those are the page's values from `#first` on. */
  #count = 0;
  #present = 0;
  #first = 0;
  /** Whether their indexes have yet to be read. */
  #isUnread = false;

  constructor(reading: Reading, leaf: Leaf, kernel: PageKernel, standInFor?: StandIn) {
    requireValueForEachRow(reading, leaf);
    this.leaf = leaf;
    this.#name = reading.name;
    this.#kernel = kernel;
    this.#standInFor = standInFor;
    this.#width = widthOf(leaf);
    this.#pages = storedPages(reading, leaf, (length, kept) =>
      kernel.view(kernel.room("stored", length, kept), length),
    );
  }

  ready(): number | Promise<number> {
    this.#readIndexes();
    return this.#rowsLeft || this.#turnPage();
  }

  async #turnPage(): Promise<number> {
    while (this.#rowsLeft === 0) {
      const page = (await this.#pages.next()).value as StoredPage;
      const { header } = page;
      this.#standIn = this.#standInFor?.(page);
      if (header.kind === "dictionary") this.#dictionary = undefined;
      else this.#rowsLeft = header.count;
      if (this.#standIn !== undefined) continue;
      const decompress = await decompressorOf(page.chunk.codec, this.#name);
      await page.fetch();
      decoding(this.#name, () => this.#open(page, decompress));
    }
    return this.#rowsLeft;
  }

  #open(page: StoredPage, decompress: Decompress): void {
    const kernel = this.#kernel;
    const { kind, count, encoding } = page.header;
    const body = decompressed(kernel, page, decompress);
    if (kind === "dictionary") {
      this.#dictionary = this.#checked({ ...body, count });
      this.#converted.clear();
      return;
    }
    const { present, encoded } = openLevels(kernel, page, body, this.leaf);
    if (present > 0 && encoding.endsWith("_DICTIONARY")) {
      if (!this.#dictionary) throw new Error(`${nameOf(this.leaf)} lacks its dictionary`);
      const { start, end } = encoded;
      if (!kernel.passes.openRuns(INDEX_RUNS, start + 1, end, kernel.bytes[start])) throw new Error(UNSOUND);
      this.#plain = this.#dictionary;
    } else {
      const span = asPlain(kernel, { ...encoded, encoding, count: present }, this.leaf, this.#name);
      this.#plain = this.#checked({ ...span, count: present });
    }
    this.#hasNulls = present < count;
    [this.#first, this.#present] = [0, 0];
  }

  /** Throws unless the bytes hold that many values. */
  #checked(plain: Plain): Plain {
    if (this.#width === 0 || plain.count * this.#width > plain.end - plain.start) this.#valuesOf(plain);
    return plain;
  }

  #valuesOf(plain: Plain): PageValues {
    if (plain.values?.bytes.buffer !== this.#kernel.bytes.buffer) {
      plain.values = plainValues(bytesIn(this.#kernel, plain), plain.count, this.leaf);
    }
    return plain.values;
  }

  take(count: number): void {
    const { passes } = this.#kernel;
    this.#rowsLeft -= count;
    this.#count = count;
    if (this.#standIn !== undefined) return;
    this.#first += this.#present;
    this.#present = this.#hasNulls ? passes.place(count, this.leaf.fullLevel) : count;
    this.#isUnread = this.#plain === this.#dictionary;
  }

  #readIndexes(): void {
    if (!this.#isUnread) return;
    this.#isUnread = false;
    if (!this.#kernel.passes.readRuns(INDEX_RUNS, INDEXES, this.#present)) throw damagedError(this.#name, UNSOUND);
  }

  get standIn(): number | undefined {
    return this.#standIn;
  }

  /**
   * In place of `numbers`: writes the dictionary, and how often the rows last taken have each entry. Returns its length, or 0
   * where that cannot be done or would save little.
   */
  tally(conversion: Conversion, out: Float64Array, repeats: Uint32Array): number {
    const size = this.#isUnread && this.#present === this.#count ? this.#plain.count : 0;
    if (size === 0 || size * LEAST_REPEATS > this.#count) return 0;
    const { address, areFinite } = this.#convertedBy(conversion);
    if (!areFinite) return 0;
    const kernel = this.#kernel;
    this.#isUnread = false;
    kernel.bytes.fill(0, VALUES, VALUES + 4 * size);
    if (!kernel.passes.tallyRuns(INDEX_RUNS, INDEXES, this.#count, VALUES, size))
      throw damagedError(this.#name, UNSOUND);
    bytesOf(out).set(kernel.view(address, 8 * size));
    bytesOf(repeats).set(kernel.view(VALUES, 4 * size));
    return size;
  }

  numbers(conversion: Conversion, out: Float64Array): boolean {
    const [kernel, count, present] = [this.#kernel, this.#count, this.#present];
    if (this.#standIn !== undefined) {
      out.fill(this.#standIn, 0, count);
      return true;
    }
    if (conversion.isCopy && this.#plain !== this.#dictionary && present === count) {
      const from = this.#plain.start + 8 * this.#first;
      if (kernel.passes.areWithin(from, count, ...FINITE)) {
        bytesOf(out).set(kernel.view(from, 8 * count));
        return true;
      }
    }
    let areFinite: boolean;
    if (this.#plain === this.#dictionary) {
      this.#readIndexes();
      const converted = this.#convertedBy(conversion);
      if (!kernel.passes.lookUp(converted.address, this.#plain.count, present)) throw indexError(this.#name, this.leaf);
      areFinite = converted.areFinite;
    } else {
      areFinite = this.#convert(conversion, this.#first, present, VALUES);
    }
    if (present < count) kernel.passes.spread(count);
    bytesOf(out).set(kernel.view(VALUES, 8 * count));
    return areFinite && present === count;
  }

  /** Tells whether the doubles are known to be finite. */
  #convert({ general, inKernel }: Conversion, first: number, count: number, to: number): boolean {
    const kernel = this.#kernel;
    if (inKernel?.(kernel, this.#plain.start + first * this.#width, count, to)) return true;
    general(this.#valuesOf(this.#plain), first, count, new Float64Array(kernel.bytes.buffer, to, count));
    return kernel.passes.areWithin(to, count, ...FINITE);
  }

  #convertedBy(conversion: Conversion): { address: number; areFinite: boolean } {
    let converted = this.#converted.get(conversion);
    if (!converted) {
      const { count } = this.#plain;
      const address = this.#kernel.room(`doubles ${this.#converted.size}`, 8 * count);
      converted = { address, areFinite: this.#convert(conversion, 0, count, address) };
      this.#converted.set(conversion, converted);
    }
    return converted;
  }

  text(row: number): string {
    this.#readIndexes();
    const words = new Int32Array(this.#kernel.bytes.buffer, 0, VALUES / 4);
    const at = this.#hasNulls ? words[PLACES / 4 + row] : row;
    if (at === NULL) return "";
    const index = this.#plain === this.#dictionary ? words[INDEXES / 4 + at] >>> 0 : this.#first + at;
    if (index >= this.#plain.count) throw indexError(this.#name, this.leaf);
    return printValue(this.#valuesOf(this.#plain), index, this.leaf);
  }
}
