/**
 * Reads an ordinary table straight from its pages (https://www.sqlite.org/fileformat2.html), several times as fast as
 * SQLite in WebAssembly hands over rows, and without holding the file. It must agree with SQLite.
 */
import type { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store, StoredObject } from "../../../store/store.ts";
import { viewOf } from "../../../util/bytes.ts";
import type { Source } from "../../codecs/container.ts";
import { asObject } from "../../codecs/unpack.ts";
import { damagedError, longRecordError } from "../records/chunks.ts";
import type { Cell, Reading, Row } from "../records/reader.ts";
import { geometryCell } from "./geometry.ts";

export interface Tree {
  /** The number of its first page. */
  root: number;
  /** The column that is the row's id, which its record leaves out. */
  key?: number;
  pageBytes: number;
  /** Of each page. The rest is kept for extensions. */
  usableBytes: number;
}

const PAGE = { interior: 5, leaf: 13, count: 3, rightmost: 8, leafHeader: 8, interiorHeader: 12 };
/** A multiple of every size of page. */
const BLOCK = { bytes: 2 ** 20, kept: 16 };
const AT_ONCE = { rows: 2_000, bytes: 2 ** 21 };
/** By a value's serial type, up to those of blobs and texts. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];
const TYPE = { none: 0, bigInteger: 6, real: 7, zero: 8, firstBlob: 12 };

/** Bytes, and where something begins in them. */
interface Place {
  bytes: Buffer;
  view: DataView;
  start: number;
}

class Pages {
  readonly #file: { store: Store; object: StoredObject };
  readonly #tree: Tree;
  readonly #blocks = new Map<number, Omit<Place, "start">>();
  /** No page belongs to a table twice, which also ends any loop among them. */
  readonly #seen = new Set<number>();

  constructor(file: { store: Store; object: StoredObject }, tree: Tree) {
    this.#file = file;
    this.#tree = tree;
  }

  async take(number: number): Promise<Place> {
    const { store, object } = this.#file;
    const offset = (number - 1) * this.#tree.pageBytes;
    if (number < 2 || offset + this.#tree.pageBytes > object.size || this.#seen.has(number)) throw new RangeError();
    this.#seen.add(number);
    const from = offset - (offset % BLOCK.bytes);
    let block = this.#blocks.get(from);
    if (!block) {
      const read = await store.read(object, from, from + BLOCK.bytes);
      block = { bytes: Buffer.from(read.buffer, read.byteOffset, read.length), view: viewOf(read) };
      if (this.#blocks.size === BLOCK.kept) this.#blocks.delete(this.#blocks.keys().next().value as number);
      this.#blocks.set(from, block);
    }
    return { ...block, start: offset - from };
  }

  /** A record that begins in a leaf and goes on in a chain of pages. */
  async whole({ bytes, start }: Place, { local, length }: { local: number; length: number }): Promise<Place> {
    const record = Buffer.alloc(length);
    let next = bytes.readUInt32BE(start + local);
    for (let filled = bytes.copy(record, 0, start, start + local); filled < length; ) {
      const page = await this.take(next);
      next = page.bytes.readUInt32BE(page.start);
      filled += page.bytes.copy(record, filled, page.start + 4, page.start + this.#tree.usableBytes);
    }
    return { bytes: record, view: viewOf(record), start: 0 };
  }
}

/** Reads the integers of one to nine bytes that SQLite writes. */
class Cursor {
  at = 0;

  next(bytes: Buffer): number {
    let value = 0;
    for (let count = 0; count < 8; count++) {
      const byte = bytes[this.at++];
      value = value * 128 + (byte & 0x7f);
      if (!(byte >= 0x80)) return value;
    }
    return value * 256 + bytes[this.at++];
  }
}

/** A row's id may be negative, or have more digits than a double keeps. */
function idCell(bytes: Buffer, start: number, end: number): Cell {
  let id = 0n;
  for (let at = start; at < end; at++)
    id = at - start < 8 ? (id << 7n) | BigInt(bytes[at] & 0x7f) : (id << 8n) | BigInt(bytes[at]);
  return integerCell(BigInt.asIntN(64, id));
}

function integerCell(value: bigint): Cell {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

type TreeReading = Reading<{ geometry?: number }>;

export async function* rowsFromPages(reading: TreeReading, tree: Tree): AsyncGenerator<Row[]> {
  try {
    yield* walk(reading, tree);
  } catch (error) {
    throw error instanceof RangeError ? damaged(reading.source) : error;
  }
}

function damaged({ name }: Source): InputError {
  return damagedError(name, "a GeoPackage or an SQLite database", "is damaged (a table's pages do not fit together)");
}

async function* walk(reading: TreeReading, tree: Tree): AsyncGenerator<Row[]> {
  const { store, source, wanted, progress } = reading;
  const { usableBytes, key } = tree;
  const file = await asObject(store, source);
  const pages = new Pages(file, tree);
  const cellsOf = recordReader(reading);
  const wantsKey = key !== undefined && wanted.includes(key);
  // How much of a long record stays in its leaf.
  const [least, most] = [Math.floor(((usableBytes - 12) * 32) / 255) - 23, usableBytes - 35];
  const cursor = new Cursor();
  let rows: Row[] = [];
  let held = 0;
  for (const waiting = [tree.root]; waiting.length > 0; ) {
    const { bytes, view, start } = await pages.take(waiting.pop() as number);
    const count = view.getUint16(start + PAGE.count);
    if (bytes[start] === PAGE.interior) {
      waiting.push(view.getUint32(start + PAGE.rightmost));
      for (let cell = count - 1; cell >= 0; cell--) {
        waiting.push(view.getUint32(start + view.getUint16(start + PAGE.interiorHeader + 2 * cell)));
      }
      continue;
    }
    if (bytes[start] !== PAGE.leaf) throw new RangeError();
    let [room, previous] = [usableBytes, -Infinity];
    for (let cell = 0; cell < count; cell++) {
      cursor.at = start + view.getUint16(start + PAGE.leafHeader + 2 * cell);
      const length = cursor.next(bytes);
      const idStart = cursor.at;
      const id = cursor.next(bytes);
      const { at } = cursor;
      const spread = least + ((length - least) % (usableBytes - 4));
      const local = length <= most ? length : spread <= most ? spread : least;
      room -= local + 4;
      const isShort = at - idStart < 8;
      if (room < 0 || at + local > start + usableBytes || (isShort && id <= previous)) throw new RangeError();
      if (length > LIMITS.recordBytes) throw longRecordError(source.name);
      if (isShort) previous = id;
      const record = local < length ? await pages.whole({ bytes, view, start: at }, { local, length }) : undefined;
      const cells = record ? cellsOf(record.bytes, record.view, 0, length) : cellsOf(bytes, view, at, at + length);
      if (wantsKey) cells[key] = isShort ? id : idCell(bytes, idStart, at);
      rows.push(cells);
      held += length;
    }
    if (rows.length < AT_ONCE.rows && held < AT_ONCE.bytes) continue;
    progress(Math.round((held * source.object.size) / file.object.size));
    yield rows;
    [rows, held] = [[], 0];
  }
  yield rows;
}

type ReadRecord = (bytes: Buffer, view: DataView, start: number, end: number) => Cell[];

/** A record is the type of each value, and then the values. One that is older than a column lacks it. */
function recordReader({ names, wanted, layout: { geometry } }: TreeReading): ReadRecord {
  const isWanted = names.map((_, index) => wanted.includes(index));
  const last = wanted.at(-1) ?? -1;
  const cursor = new Cursor();
  return (bytes, view, start, end) => {
    const cells: Cell[] = new Array(names.length);
    cursor.at = start;
    const typesEnd = start + cursor.next(bytes);
    for (let index = 0, at = typesEnd; index <= last && cursor.at < typesEnd; index++) {
      const type = cursor.next(bytes);
      const next = at + (type < TYPE.firstBlob ? VALUE_BYTES[type] : Math.floor((type - TYPE.firstBlob) / 2));
      if (!(next <= end)) throw new RangeError();
      if (isWanted[index] && type !== TYPE.none) {
        if (type < TYPE.firstBlob) cells[index] = numberAt(bytes, at, type);
        else if (type % 2 === 1) cells[index] = bytes.toString("utf8", at, next);
        else cells[index] = index === geometry ? geometryCell(bytes, view, at, next) : bytes.toString("hex", at, next);
      }
      at = next;
    }
    return cells;
  };
}

function numberAt(bytes: Buffer, at: number, type: number): Cell {
  if (type === TYPE.real) return bytes.readDoubleBE(at);
  if (type === TYPE.bigInteger) return integerCell(bytes.readBigInt64BE(at));
  return type >= TYPE.zero ? type - TYPE.zero : bytes.readIntBE(at, VALUE_BYTES[type]);
}
