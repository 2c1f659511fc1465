/** The records in a table's leaves, as rows. */
import { LIMITS } from "../../../limits.ts";
import { indexes } from "../../../util/numbers.ts";
import { longRecordError } from "../records/chunks.ts";
import { type Cell, integerCell, type Reading } from "../records/reader.ts";
import { geometryCell } from "./geometry.ts";
import { Cursor, LONG_ID_BYTES, type LongRecord, PAGE, type Place, type Tree } from "./pages.ts";

export type TreeReading = Reading<{ geometry?: number }>;

type Unfilled = LongRecord & { cells: Cell[] };

/** By a value's serial type, up to those of blobs and texts. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];
const TYPE = { none: 0, bigInteger: 6, real: 7, zero: 8, firstBlob: 12 };

export class Leaves {
  rows: Cell[][] = [];
  /** Of those rows' records. */
  bytes = 0;
  readonly #reading: TreeReading;
  readonly #tree: Tree;
  readonly #isWanted: boolean[];
  readonly #cursor = new Cursor();

  constructor(reading: TreeReading, tree: Tree) {
    this.#reading = reading;
    this.#tree = tree;
    this.#isWanted = indexes((reading.wanted.at(-1) ?? -1) + 1).map((index) => reading.wanted.includes(index));
  }

  take(): Cell[][] {
    const { rows } = this;
    [this.rows, this.bytes] = [[], 0];
    return rows;
  }

  /** Returns the records that go on in other pages, whose cells are yet to be filled. */
  add({ bytes, view, start }: Place, { above, upTo }: { above: number; upTo: number }): Unfilled[] {
    if (bytes[start] !== PAGE.leaf) throw new RangeError();
    const { usableBytes, key = -1 } = this.#tree;
    const wantsKey = key >= 0 && this.#isWanted[key];
    const cursor = this.#cursor;
    const long: Unfilled[] = [];
    let room = usableBytes;
    let previous = above;
    for (let cell = 0, count = view.getUint16(start + PAGE.count); cell < count; cell++) {
      cursor.at = start + view.getUint16(start + PAGE.leafHeader + 2 * cell);
      const length = cursor.next(bytes);
      const idStart = cursor.at;
      const id = cursor.next(bytes);
      const { at } = cursor;
      const local = bytesInLeaf(length, usableBytes);
      room -= local + 4;
      const isShort = at - idStart < LONG_ID_BYTES;
      if (room < 0 || at + local > start + usableBytes) throw new RangeError();
      if (isShort && (id <= previous || id > upTo)) throw new RangeError();
      if (length > LIMITS.recordBytes) throw longRecordError(this.#reading.source.name);
      if (isShort) previous = id;
      const cells: Cell[] = new Array(this.#reading.names.length);
      if (wantsKey) cells[key] = isShort ? id : idCell(bytes, idStart, at);
      if (local < length) long.push({ bytes, start: at, local, length, cells });
      else this.fill(cells, bytes, view, at, at + length);
      this.rows.push(cells);
      this.bytes += length;
    }
    return long;
  }

  /** A record is the type of each value, and then the values. One that is older than a column lacks it. */
  fill(cells: Cell[], bytes: Buffer, view: DataView, start: number, end: number): void {
    const cursor = this.#cursor;
    const isWanted = this.#isWanted;
    cursor.at = start;
    const typesEnd = start + cursor.next(bytes);
    for (let index = 0, at = typesEnd; index < isWanted.length && cursor.at < typesEnd; index++) {
      const type = cursor.next(bytes);
      const next = at + (type < TYPE.firstBlob ? VALUE_BYTES[type] : Math.floor((type - TYPE.firstBlob) / 2));
      if (!(next <= end)) throw new RangeError();
      if (isWanted[index] && type !== TYPE.none) {
        if (type < TYPE.firstBlob) cells[index] = numberAt(bytes, at, type);
        else if (type % 2 === 1) cells[index] = bytes.toString(undefined, at, next);
        else if (index === this.#reading.layout.geometry) cells[index] = geometryCell(bytes, view, at, next);
        else cells[index] = bytes.toString("hex", at, next);
      }
      at = next;
    }
  }
}

/** How much of a record stays in its leaf. */
function bytesInLeaf(length: number, usableBytes: number): number {
  const most = usableBytes - 35;
  if (length <= most) return length;
  const least = Math.floor(((usableBytes - 12) * 32) / 255) - 23;
  const spread = least + ((length - least) % (usableBytes - 4));
  return spread <= most ? spread : least;
}

function numberAt(bytes: Buffer, at: number, type: number): Cell {
  if (type === TYPE.real) return bytes.readDoubleBE(at);
  if (type === TYPE.bigInteger) return integerCell(bytes.readBigInt64BE(at));
  return type >= TYPE.zero ? type - TYPE.zero : bytes.readIntBE(at, VALUE_BYTES[type]);
}

function idCell(bytes: Buffer, start: number, end: number): Cell {
  let id = 0n;
  for (let at = start; at < end; at++)
    id = at - start < 8 ? (id << 7n) | BigInt(bytes[at] & 0x7f) : (id << 8n) | BigInt(bytes[at]);
  return integerCell(BigInt.asIntN(64, id));
}
