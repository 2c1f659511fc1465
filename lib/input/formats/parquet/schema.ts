/** From Parquet's tree of physical types and annotations to a flat list of columns, as a CSV would have them. */
import type { FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import { parquetSchema } from "hyparquet/src/metadata.js";
import { getMaxDefinitionLevel } from "hyparquet/src/schema.js";
import { type Geometry, geometriesOf } from "./geo.ts";

/** What a leaf's stored values mean. `ticks` is how many of them make a millisecond. */
export type Meaning =
  | { is: "float" | "boolean" | "text" | "bytes" | "uuid" | "wkb" | "date" }
  | { is: "decimal"; scale: number; signed: boolean }
  | { is: "timestamp"; ticks: number; utc: boolean }
  | { is: "clock"; ticks: number };

/** A column as it is stored. */
export interface Leaf {
  /** Its place among a row group's chunks. */
  index: number;
  element: SchemaElement;
  /** From the schema's root down to it. */
  path: SchemaTree[];
  /** The definition level of a value that is not null. */
  fullLevel: number;
  meaning: Meaning;
}

/** A column as the user sees it. */
export interface Field {
  name: string;
  /** One leaf; the x and y of a GeoParquet point; or all the leaves of a list or a map. */
  shape: "single" | "point" | "nested";
  leaves: Leaf[];
  geometry?: Geometry;
  /** Where a list or a map lies in its leaves' paths: at 1, unless it is a member of a structure. */
  depth?: number;
}

const TICKS = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** A structure becomes a column for each member, named like `pickup.lon`. */
export function fieldsOf(metadata: FileMetaData): Field[] {
  const root = parquetSchema(metadata);
  if (root.count !== metadata.schema.length) throw new Error("its list of columns does not add up");
  const geometries = geometriesOf(metadata, root.children);
  let count = 0;
  function leavesBelow(path: SchemaTree[], isGeometry: boolean): Leaf[] {
    const { element, children } = path[path.length - 1];
    if (!element.type) return children.flatMap((child) => leavesBelow([...path, child], isGeometry));
    const meaning: Meaning = isGeometry && element.type === "BYTE_ARRAY" ? { is: "wkb" } : meaningOf(element);
    return [{ index: count++, element, path, fullLevel: getMaxDefinitionLevel(path), meaning }];
  }
  function membersOf(path: SchemaTree[]): Field[] {
    const node = path[path.length - 1];
    const name = node.path.join(".");
    if (isCollection(node))
      return [{ name, shape: "nested", leaves: leavesBelow(path, false), depth: path.length - 1 }];
    if (node.element.type) return [{ name, shape: "single", leaves: leavesBelow(path, false) }];
    return node.children.flatMap((child) => membersOf([...path, child]));
  }
  return root.children.flatMap((column): Field[] => {
    const { name } = column.element;
    const geometry = geometries.get(name);
    if (!geometry) return membersOf([root, column]);
    const leaves = leavesBelow([root, column], true);
    if (leaves.some(({ path }) => path.slice(1).some(isCollection))) {
      return [{ name, shape: "nested", leaves, geometry }];
    }
    if (leaves.length >= 2) return [{ name, shape: "point", leaves: leaves.slice(0, 2), geometry }];
    return leaves.map((leaf) => ({ name: nameOf(leaf), shape: "single", leaves: [leaf], geometry }));
  });
}

export function nameOf({ path }: Leaf): string {
  return path[path.length - 1].path.join(".");
}

function isCollection({ element }: SchemaTree): boolean {
  const kind = element.logical_type?.type ?? element.converted_type ?? "";
  return element.repetition_type === "REPEATED" || ["LIST", "MAP", "MAP_KEY_VALUE", "VARIANT"].includes(kind);
}

function meaningOf(element: SchemaElement): Meaning {
  const { type, logical_type: logical, converted_type: converted } = element;
  if (type === "BOOLEAN") return { is: "boolean" };
  if (type === "FLOAT" || type === "DOUBLE" || logical?.type === "FLOAT16") return { is: "float" };
  // It has no word on its zone. Spark and Hive, which write most of them, mean UTC.
  if (type === "INT96") return { is: "timestamp", ticks: TICKS.NANOS, utc: true };
  if (logical?.type === "DECIMAL") return decimal(logical.scale);
  if (converted === "DECIMAL") return decimal(element.scale);
  if (type === "INT32" || type === "INT64") return meaningOfInteger(element);
  if (logical?.type === "UUID") return { is: "uuid" };
  const isText = ["STRING", "UTF8", "ENUM", "JSON"].includes(logical?.type ?? converted ?? "");
  return { is: isText ? "text" : "bytes" };
}

function decimal(scale = 0): Meaning {
  if (!(scale >= 0 && scale <= 308)) throw new Error(`a column has ${scale} decimal places`);
  return { is: "decimal", scale, signed: true };
}

/** Older writers give only the converted type, whose timestamps are in UTC by definition. */
function meaningOfInteger({ logical_type: logical, converted_type: converted }: SchemaElement): Meaning {
  if (logical?.type === "TIMESTAMP") {
    return { is: "timestamp", ticks: TICKS[logical.unit], utc: logical.isAdjustedToUTC };
  }
  // Arrow has long marked every time of day as UTC, so that mark says nothing.
  if (logical?.type === "TIME") return { is: "clock", ticks: TICKS[logical.unit] };
  if (logical?.type === "DATE" || converted === "DATE") return { is: "date" };
  const ticks = converted?.endsWith("MICROS") ? TICKS.MICROS : TICKS.MILLIS;
  if (converted?.startsWith("TIMESTAMP_")) return { is: "timestamp", ticks, utc: true };
  if (converted?.startsWith("TIME_")) return { is: "clock", ticks };
  const signed = logical?.type === "INTEGER" ? logical.isSigned : !converted?.startsWith("UINT_");
  return { is: "decimal", scale: 0, signed };
}
