import type { Geometry } from "geojson";
import type { Answer, Row } from "../answer.ts";
import { rightHanded } from "../space/polygons.ts";
import type { Encoder } from "./encoder.ts";
import { LIST_END, listEncoder, objectWriter } from "./json.ts";

const HEAD = '{"type":"FeatureCollection","features":[';
const BEFORE_PROPERTIES = '{"type":"Feature","properties":';
const BEFORE_GEOMETRY = ',"geometry":';

/** Outlines this long are zones', which come again in row after row. */
const WORTH_KEEPING_LENGTH = 500;

/** An RFC 7946 feature collection, one feature a line. */
export function geojsonEncoder(answer: Pick<Answer, "columns" | "geometry">): Encoder {
  const properties = objectWriter(answer.columns);
  const written = new WeakMap<Geometry, string>();
  function geometryOf(row: Row): string {
    const geometry = answer.geometry(row);
    if (!geometry) return "null";
    const text = written.get(geometry) ?? geometryText(geometry);
    if (text.length >= WORTH_KEEPING_LENGTH) written.set(geometry, text);
    return text;
  }
  return listEncoder(HEAD, (row) => `${BEFORE_PROPERTIES}${properties(row)}${BEFORE_GEOMETRY}${geometryOf(row)}}`);
}

/** The row on a line that `geojsonEncoder` wrote, and after it the geometry's JSON. Undefined for its first and last. */
export function decodeFeature(line: string, columns: readonly string[]): Row | undefined {
  if (line === HEAD || line === LIST_END) return undefined;
  if (!line.startsWith(BEFORE_PROPERTIES)) throw new SyntaxError("Expected a feature.");
  const split = line.lastIndexOf(BEFORE_GEOMETRY);
  const properties = JSON.parse(line.slice(BEFORE_PROPERTIES.length, split));
  const row: Row = columns.map((name) => properties[name]);
  row.push(line.slice(split + BEFORE_GEOMETRY.length, line.lastIndexOf("}")));
  return row;
}

function geometryText(geometry: Geometry): string {
  const { type } = geometry;
  if (type === "GeometryCollection") {
    return `{"type":"${type}","geometries":[${geometry.geometries.map(geometryText).join(",")}]}`;
  }
  let coordinates: unknown = geometry.coordinates;
  if (type === "Polygon") coordinates = rightHanded(geometry.coordinates);
  if (type === "MultiPolygon") coordinates = geometry.coordinates.map(rightHanded);
  return `{"type":"${type}","coordinates":${JSON.stringify(coordinates)}}`;
}
