/**
 * Skims Thrift's compact protocol for its numbers. Nearly all of a footer describes chunks, and every mapper reads it.
 * hyparquet makes BigInts, strings and statistics of them all, which takes longer than scanning a million rows.
 */

/** A structure's fields by their ids. A list is an array too, and of a string only its position is kept, or 0 if it is empty. */
export type Struct = (number | Struct | undefined)[];

const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, , STRUCT] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
/** In the place of a list's length, this says that a longer one follows. */
const LONG_LIST = 15;

export const EMPTY_LIST = Uint8Array.of(STRUCT);

/** Reads the structure that `bytes` begin with. `spans` says where in them each of its own fields' values lies. */
export function skim(bytes: Uint8Array): { fields: Struct; spans: [start: number, end: number][]; length: number } {
  let at = 0;

  function byte(): number {
    if (at >= bytes.length) throw new Error("its footer ends too soon");
    return bytes[at++];
  }

  function unsigned(): number {
    let value = 0;
    for (let unit = 1, next = 0x80; next & 0x80; unit *= 0x80) {
      next = byte();
      value += (next & 0x7f) * unit;
    }
    return value;
  }

  function signed(): number {
    const zigzag = unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  function value(type: number): number | Struct {
    if (type === I16 || type === I32 || type === I64) return signed();
    if (type === STRUCT) return struct();
    if (type === LIST || type === SET) return list();
    if (type === TRUE || type === FALSE || type === BYTE) return byte();
    if (type !== BINARY && type !== DOUBLE) throw new Error("its footer is unreadable");
    const start = at;
    const length = type === BINARY ? unsigned() : 8;
    at += length;
    return length && start;
  }

  function list(): Struct {
    const header = byte();
    const items: Struct = [];
    for (let left = header >> 4 === LONG_LIST ? unsigned() : header >> 4; left > 0; left--) {
      items.push(value(header & 0xf));
    }
    return items;
  }

  function struct(spans?: [number, number][]): Struct {
    const fields: Struct = [];
    for (let id = 0, header = byte(); header & 0xf; header = byte()) {
      id = header >> 4 ? id + (header >> 4) : signed();
      const type = header & 0xf;
      const start = at;
      // Outside a list, a truth value is all in its type.
      fields[id] = type <= FALSE ? Number(type === TRUE) : value(type);
      if (spans) spans[id] = [start, at];
    }
    return fields;
  }

  const spans: [number, number][] = [];
  return { fields: struct(spans), spans, length: at };
}

/** The string at a position that `skim` gave. */
export function binaryAt(bytes: Uint8Array, position: number): Uint8Array {
  let [at, length] = [position, 0];
  for (let unit = 1, next = position && 0x80; next & 0x80; unit *= 0x80) {
    next = bytes[at++];
    length += (next & 0x7f) * unit;
  }
  return bytes.subarray(at, at + length);
}
