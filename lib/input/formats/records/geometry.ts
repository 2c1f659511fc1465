/** Geometries as cells. */
import { viewOf } from "../../../util/bytes.ts";
import { geometryText, pointCoordinate } from "../parquet/wkb.ts";
import type { Cell } from "./reader.ts";

/** A multipoint's byte order, type and count, which its first point follows. */
const MULTIPOINT = { type: 4, headerBytes: 9 };

/** From well-known binary. Many programs write every point as a multipoint of one. */
export function binaryGeometry(bytes: Uint8Array, view = viewOf(bytes), start = 0, end = bytes.length): Cell {
  const x = pointCoordinate(view, start, end, 0);
  if (x !== undefined) return [x, pointCoordinate(view, start, end, 1) as number];
  const first = start + MULTIPOINT.headerBytes;
  if (first < end) {
    const isLittle = bytes[start] === 1;
    const isMultipoint = (view.getUint32(start + 1, isLittle) & 0xffff) % 1000 === MULTIPOINT.type;
    const isOne = isMultipoint && view.getUint32(start + 5, isLittle) === 1;
    if (isOne && pointCoordinate(view, first, end, 0) !== undefined) return binaryGeometry(bytes, view, first, end);
  }
  return geometryText(bytes.subarray(start, end)) ?? "a geometry that cannot be read";
}
