import { binaryGeometry } from "../records/geometry.ts";
import type { Cell } from "../records/reader.ts";

/** Before its well-known binary, a geometry has a header, and an envelope whose kind is in the header's flags. */
const BLOB = { headerBytes: 8, flags: 3, envelopeBytes: [0, 32, 48, 48, 64], isEmpty: 0x10 };

export function geometryCell(bytes: Uint8Array, view: DataView, start: number, end: number): Cell {
  const flags = bytes[start + BLOB.flags];
  if (end === start || flags & BLOB.isEmpty) return null;
  const first = start + BLOB.headerBytes + (BLOB.envelopeBytes[(flags >> 1) & 7] ?? 0);
  return binaryGeometry(bytes, view, Math.min(first, end), end);
}
