/** Skims Thrift's compact protocol for its numbers, where hyparquet would make BigInts, strings and statistics of all. */

/** A structure's fields by their ids. A list is an array too, and of a string only its position is kept, or 0 if it is empty. */
export type Struct = (number | Struct | undefined)[];

const [TRUE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT, UNKNOWN] = [1, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15];
/** In the place of a list's length, this says that a longer one follows. */
const LONG_LIST = 15;

export const EMPTY_LIST = Uint8Array.of(STRUCT);

/** A structure or a list that is being read. */
interface Open {
  items: Struct;
  /** Of a list: its items' type, and how many are left. A structure has no `type`. */
  type: number;
  left: number;
  /** Of the item in hand. */
  id: number;
  outer: Open | undefined;
  depth: number;
}

/** Leaves the structures at one depth for later: each is then only its position. */
export interface Deferring {
  depth: number;
  endOf(position: number): number;
}

/**
 * Reads the structure at `start`. `spans` says where each of its own fields' values lies. It is one loop with few calls,
 * since a footer is read before V8 has compiled anything.
 */
export function skim(
  bytes: Uint8Array,
  start = 0,
  deferring?: Deferring,
): { fields: Struct; spans: [start: number, end: number][]; end: number } {
  const fields: Struct = [];
  const spans: [number, number][] = [];
  let open: Open | undefined = { items: fields, type: 0, left: 0, id: 0, outer: undefined, depth: 0 };
  let at = start;
  while (open) {
    if (at >= bytes.length) throw new Error("its footer ends too soon");
    let { type } = open;
    const isField = type === 0;
    const header = isField ? bytes[at++] : 0;
    if (isField && !open.outer && spans[open.id]) spans[open.id][1] = at - 1;
    if (isField ? (header & 0xf) === 0 : open.left-- === 0) {
      open = open.outer;
      continue;
    }
    if (!isField) open.id++;
    else {
      type = header & 0xf;
      open.id = header >> 4 ? open.id + (header >> 4) : zigzag(unsignedAt(bytes, at));
      if (header >> 4 === 0) at = endOfNumber(bytes, at);
      if (!open.outer) spans[open.id] = [at, at];
    }
    const { items, id }: Open = open;
    if (type === STRUCT && !isField && open.depth + 1 === deferring?.depth) {
      items[id] = at;
      at = deferring.endOf(at);
    } else if (type === STRUCT || type === LIST || type === SET) {
      const kind = type === STRUCT ? 0 : bytes[at++];
      const left = kind >> 4 === LONG_LIST ? unsignedAt(bytes, at) : kind >> 4;
      if (kind >> 4 === LONG_LIST) at = endOfNumber(bytes, at);
      const inner: Struct = [];
      items[id] = inner;
      if (type === STRUCT || left > 0)
        open = {
          items: inner,
          type: type === STRUCT ? 0 : kind & 0xf || UNKNOWN,
          left,
          id: type === STRUCT ? 0 : -1,
          outer: open,
          depth: open.depth + 1,
        };
    } else if (type === I16 || type === I32 || type === I64 || type === BINARY) {
      const position = at;
      const isShort = bytes[at] < 0x80;
      const number = isShort ? bytes[at] : unsignedAt(bytes, at);
      at = isShort ? at + 1 : endOfNumber(bytes, at);
      if (type === BINARY) at += number;
      items[id] = type === BINARY ? number && position : zigzag(number);
    } else if (type <= BYTE) {
      // Outside a list, a truth value is all in its type.
      items[id] = isField && type !== BYTE ? Number(type === TRUE) : bytes[at++];
    } else if (type === DOUBLE) at += 8;
    else throw new Error("its footer is unreadable");
  }
  return { fields, spans, end: at };
}

function unsignedAt(bytes: Uint8Array, start: number): number {
  let value = 0;
  for (let at = endOfNumber(bytes, start) - 1; at >= start; at--) value = value * 0x80 + (bytes[at] & 0x7f);
  return value;
}

function endOfNumber(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] >= 0x80) at++;
  return at + 1;
}

function zigzag(number: number): number {
  if (number < 2 ** 30) return (number >> 1) ^ -(number & 1);
  return number % 2 === 0 ? number / 2 : -(number + 1) / 2;
}

/** The string at a position that `skim` gave. */
export function binaryAt(bytes: Uint8Array, position: number): Uint8Array {
  const start = endOfNumber(bytes, position);
  return bytes.subarray(start, start + (position && unsignedAt(bytes, position)));
}
