/** Geometries in well-known binary. */
import { wkbToGeojson } from "hyparquet/src/wkb.js";
import { viewOf } from "../../../util/bytes.ts";

const POINT = 1;
/** A byte for the byte order, and four for the type. */
const HEADER_BYTES = 5;
/** PostGIS sets this bit of the type when four bytes of SRID follow it. */
const HAS_SRID = 0x2000_0000;

/** A point's x (axis 0) or y (axis 1), which is NaN if the point is empty. Undefined for any other geometry. */
export function pointCoordinate(view: DataView, start: number, end: number, axis: number): number | undefined {
  if (end - start < HEADER_BYTES) return undefined;
  const order = view.getUint8(start);
  const type = view.getUint32(start + 1, order === 1);
  const first = start + HEADER_BYTES + (type & HAS_SRID ? 4 : 0);
  // Thousands are added to the type for a height or a measure.
  const isPoint = order <= 1 && (type & 0xffff) % 1000 === POINT && first + 16 <= end;
  return isPoint ? view.getFloat64(first + 8 * axis, order === 1) : undefined;
}

/** An empty point is a missing one. */
export function pointText(x: number, y: number): string {
  return Number.isNaN(x) || Number.isNaN(y) ? "" : `POINT(${x} ${y})`;
}

/** Any geometry as well-known text. Undefined if the bytes are none. */
export function geometryText(bytes: Uint8Array): string | undefined {
  try {
    return wellKnownText(wkbToGeojson({ view: viewOf(bytes), offset: 0 }));
  } catch {
    return undefined;
  }
}

function wellKnownText(geometry: ReturnType<typeof wkbToGeojson>): string {
  const body =
    geometry.type === "GeometryCollection"
      ? `(${geometry.geometries.map(wellKnownText).join(", ")})`
      : bracketed(geometry.type === "Point" ? [geometry.coordinates] : geometry.coordinates);
  return geometry.type.toUpperCase() + (body === "()" ? " EMPTY" : body);
}

function bracketed(parts: unknown[]): string {
  return typeof parts[0] === "number" ? parts.join(" ") : `(${(parts as unknown[][]).map(bracketed).join(", ")})`;
}
