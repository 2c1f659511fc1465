/** How a cell gives the value that is wanted of it: the one that its text would give in a CSV. */
import { type Dictionary, MALFORMED, MISSING, type TypedColumn } from "../../columns.ts";
import type { ValueFormat } from "../../table.ts";
import { ISO_LENGTH, isoTime } from "../../values/iso-time.ts";
import { parseValue, type ValueType } from "../../values/typed.ts";
import { toWallClock, type WallClock } from "../../values/zone.ts";
import { type Cell, cellText, isPolygons } from "./reader.ts";

/** Past so many distinct texts, what is remembered of them starts afresh. */
const REMEMBERED = 2 ** 16;

export interface Converter {
  /** Returns whether every value is finite. */
  fill(rows: Cell[][], out: Float64Array): boolean;
  dictionary?: Dictionary;
}

export function converterOf({ index, type, format }: TypedColumn): Converter {
  if (type === "text") return textConverter(index);
  const convert = conversionOf(type, format);
  if (type !== "pointX" && type !== "pointY") return { fill: (rows, out) => fillWith(convert, rows, index, out) };
  return { fill: (rows, out) => fillAxis({ index, axis: type === "pointX" ? 0 : 1, convert }, rows, out) };
}

type Conversion = (cell: NonNullable<Cell>) => number;

function fillWith(convert: Conversion, rows: Cell[][], index: number, out: Float64Array): boolean {
  let sum = 0;
  for (let row = 0; row < rows.length; row++) {
    const cell = rows[row][index];
    out[row] = cell === null || cell === undefined ? MISSING : convert(cell);
    sum += out[row] * 0;
  }
  return sum === 0;
}

function fillAxis(
  { index, axis, convert }: { index: number; axis: number; convert: Conversion },
  rows: Cell[][],
  out: Float64Array,
): boolean {
  let sum = 0;
  for (let row = 0; row < rows.length; row++) {
    const cell = rows[row][index];
    if (cell === null || cell === undefined) out[row] = MISSING;
    else if (typeof cell !== "object" || isPolygons(cell)) out[row] = convert(cell);
    else out[row] = Number.isFinite(cell[0] + cell[1]) ? cell[axis] : MISSING;
    sum += out[row] * 0;
  }
  return sum === 0;
}

function textConverter(index: number): Converter {
  let codes = new Map<string, number>();
  const converter = {
    dictionary: [null] as Dictionary,
    fill(rows: Cell[][], out: Float64Array): boolean {
      if (codes.size > REMEMBERED) [codes, converter.dictionary] = [new Map(), [null]];
      for (let row = 0; row < rows.length; row++) {
        const text = cellText(rows[row][index]);
        let code = text === "" ? 0 : codes.get(text);
        if (code === undefined) {
          code = converter.dictionary.push(text) - 1;
          codes.set(text, code);
        }
        out[row] = code;
      }
      return true;
    },
  };
  return converter;
}

function conversionOf(type: ValueType, format: ValueFormat): Conversion {
  const parse = remembering(type, format);
  const sound = (value: number): number => (value === Number.NEGATIVE_INFINITY ? MALFORMED : value);
  if (type === "number" || type === "id") return (cell) => (typeof cell === "number" ? sound(cell) : parse(cell));
  if (type !== "time" || format.digits) return parse;
  const clock = toWallClock(format.timezone);
  return (cell) => {
    const time = typeof cell === "string" ? writtenTime(cell, clock) : Number.NaN;
    return Number.isNaN(time) ? parse(cell) : time;
  };
}

function remembering(type: ValueType, format: ValueFormat): (cell: Cell) => number {
  const known = new Map<Cell, number>();
  // A stored number's text has a point, whatever mark the table's texts have.
  const forNumbers = { ...format, decimalComma: false };
  return (cell) => {
    let value = known.get(cell);
    if (value === undefined) {
      value = parseValue(cellText(cell), type, typeof cell === "number" ? forNumbers : format);
      if (known.size === REMEMBERED) known.clear();
      known.set(cell, value);
    }
    return value;
  };
}

const TO_SECONDS = new Uint8Array(ISO_LENGTH);
const AFTER_SECONDS = /^(?:\.(\d{3})\d*)?(Z|\+00:00)?$/;

/** The usual forms of ISO 8601, which are too many to remember. NaN leaves any other to `parseValue`. */
function writtenTime(text: string, clock: WallClock): number {
  const bytes = TO_SECONDS;
  const { length } = bytes;
  if (text.length < length) return Number.NaN;
  let widest = 0;
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at);
    bytes[at] = code;
    widest |= code;
  }
  const time = widest > 0x7f ? Number.NaN : isoTime(bytes, 0, length);
  if (Number.isNaN(time) || text.length === length) return time;
  const rest = AFTER_SECONDS.exec(text.slice(length));
  if (!rest) return Number.NaN;
  const exact = time + Number(rest[1] ?? 0);
  return rest[2] ? clock(exact) : exact;
}
