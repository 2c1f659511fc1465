/** Geometries that are given as lists of positions, as in GeoJSON. */
import type { Cell } from "./reader.ts";

export interface Shape {
  type: string;
  coordinates?: unknown;
  geometries?: Shape[];
}

/** A point, or else well-known text. Many programs write every point as a multipoint of one. */
export function shapeCell(shape: Shape): Cell {
  const { type, coordinates, geometries } = shape;
  if (geometries?.length === 1) return shapeCell(geometries[0]);
  if (!Array.isArray(coordinates)) return geometries?.length ? shapeText(shape) : null;
  if (type === "MultiPoint" && coordinates.length === 1)
    return shapeCell({ type: "Point", coordinates: coordinates[0] });
  const [x, y] = coordinates;
  if (x === undefined || x === null || y === null) return null;
  return type === "Point" && typeof x === "number" && typeof y === "number" ? [x, y] : shapeText(shape);
}

const BRIEF_POSITIONS = 25;

/** Unlike `shapeCell`, for positions that are known to be pairs of numbers. */
export function polygonsCell(coordinates: number[][][][], positions: number): Cell {
  if (coordinates.length === 0) return null;
  const start = [[coordinates[0][0].slice(0, BRIEF_POSITIONS)]];
  const text = (brief: boolean): string =>
    shapeText({ type: "MultiPolygon", coordinates: brief && positions > BRIEF_POSITIONS ? start : coordinates });
  return { coordinates, positions, text };
}

function shapeText({ type, coordinates, geometries }: Shape): string {
  const body = Array.isArray(geometries)
    ? `(${geometries.map((each) => shapeText(each ?? { type: "Point" })).join(", ")})`
    : bracketed(type === "Point" ? [coordinates] : coordinates);
  return String(type).toUpperCase() + body;
}

function bracketed(parts: unknown): string {
  if (!Array.isArray(parts)) return "()";
  return Array.isArray(parts[0]) ? `(${parts.map(bracketed).join(", ")})` : parts.map(String).join(" ");
}
