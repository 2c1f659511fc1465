/** The shapes of a `.shp` file, by ESRI's technical description of July 1998. Heights and measures are left out. */
import { LIMITS } from "../../../limits.ts";
import { viewOf } from "../../../util/bytes.ts";
import { indexes } from "../../../util/numbers.ts";
import { damagedError, longRecordError } from "../records/chunks.ts";
import type { Cell } from "../records/reader.ts";
import { polygonsCell, shapeCell } from "../records/shapes.ts";
import { type Position, polygonsOf } from "./rings.ts";

const KIND = "a shapefile";
const BYTES = { header: 100, recordHeader: 8, type: 4, box: 32, position: 16 };
/** Ten is added to a type for heights, and twenty for measures. */
const TYPES = { none: 0, point: 1, lines: 3, polygons: 5, points: 8, patches: 31 };

export async function* shapesOf(name: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Cell[], void> {
  let rest: Buffer = Buffer.alloc(0);
  /** What the header promises beyond the bytes that have been used. */
  let left: number | undefined;
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const view = viewOf(bytes);
    let at = 0;
    if (left === undefined) {
      if (bytes.length < BYTES.header) break;
      [left, at] = [2 * view.getUint32(24), BYTES.header];
    }
    const shapes: Cell[] = [];
    while (at < left && at + BYTES.recordHeader <= bytes.length) {
      const length = 2 * view.getUint32(at + 4);
      if (at + length > left) throw damagedError(name, KIND, "is damaged (a shape is longer than the file)");
      if (length > LIMITS.recordBytes) throw longRecordError(name);
      const start = at + BYTES.recordHeader;
      if (start + length > bytes.length) break;
      const shape = shapeAt(view, start, start + length);
      if (shape === undefined) throw damagedError(name, KIND, "is damaged (a shape cannot be read)");
      shapes.push(shape);
      at = start + length;
    }
    left -= at;
    rest = bytes.subarray(left > 0 ? at : bytes.length);
    yield shapes;
  }
  if (left === undefined || left > 0) throw damagedError(name, KIND);
}

/** A number below this stands for none. */
const LEAST = -1e38;

/** Undefined if the bytes are no shape. */
function shapeAt(view: DataView, start: number, end: number): Cell {
  if (end - start < BYTES.type) return undefined;
  const written = view.getUint32(start, true);
  if (written >= TYPES.patches) return written === TYPES.patches ? "POLYGON Z (a solid's faces)" : undefined;
  const type = written % 10;
  if (type === TYPES.none) return null;
  if (type === TYPES.point) {
    if (end - start < BYTES.type + BYTES.position) return undefined;
    const position = positionAt(view, start + BYTES.type);
    return position[0] > LEAST && position[1] > LEAST ? position : null;
  }
  const counts = start + BYTES.type + BYTES.box;
  const hasParts = type !== TYPES.points;
  if (counts + (hasParts ? 8 : 4) > end) return undefined;
  const [parts, count] = hasParts
    ? [0, 4].map((at) => view.getUint32(counts + at, true))
    : [0, view.getUint32(counts, true)];
  const first = counts + (hasParts ? 8 + 4 * parts : 4);
  if (first + count * BYTES.position > end) return undefined;
  const positions = positionsAt(view, first, count);
  if (!hasParts) return shapeCell({ type: "MultiPoint", coordinates: positions });
  const starts = indexes(parts).map((part) => view.getUint32(counts + 8 + 4 * part, true));
  if (starts.some((from, part) => from > (starts[part + 1] ?? count))) return undefined;
  const lines = starts.map((from, part) => positions.slice(from, starts[part + 1])).filter((line) => line.length > 0);
  if (type === TYPES.lines) return shapeCell({ type: "MultiLineString", coordinates: lines });
  if (type !== TYPES.polygons) return undefined;
  const coordinates = polygonsOf(lines);
  const areFinite = positions.every((position) => Number.isFinite(position[0] + position[1]));
  return areFinite ? polygonsCell(coordinates, count) : shapeCell({ type: "MultiPolygon", coordinates });
}

function positionAt(view: DataView, at: number): Position {
  return [view.getFloat64(at, true), view.getFloat64(at + 8, true)];
}

function positionsAt(view: DataView, first: number, count: number): Position[] {
  const positions: Position[] = [];
  for (let index = 0; index < count; index++) positions.push(positionAt(view, first + index * BYTES.position));
  return positions;
}
