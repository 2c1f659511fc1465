/** The columns of JSON records. The members of an object within a record are columns of their own, as `pickup.lon`. */
import { type Cell, unusedName } from "../records/reader.ts";
import { checkWidth } from "../records/sample.ts";
import { type Shape, shapeCell } from "../records/shapes.ts";

export type Json = Record<string, unknown>;

/** The keys that lead from a record to a column's value. */
export type ColumnPath = string[];

/** Where GeoJSON and ArcGIS keep a feature's own fields. */
const FIELD_HOLDERS = ["properties", "attributes"];

export function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isShape(value: Json): boolean {
  return typeof value.type === "string" && (Array.isArray(value.coordinates) || Array.isArray(value.geometries));
}

interface Branch {
  members: Map<string, Branch>;
  /** Whether any record has a value here, and not null or an object of further values. */
  hasValue: boolean;
}

/** Collects the columns of the records that it is shown, in the order in which they first occur. */
export class ColumnFinder {
  /** Whether the records are features, whose `geometry` is one column whatever it holds. */
  areFeatures = false;
  readonly #name: string;
  readonly #root: Branch = { members: new Map(), hasValue: false };
  #count = 0;

  constructor(name: string) {
    this.#name = name;
  }

  add(record: Json): void {
    this.areFeatures ||=
      record.type === "Feature" || ("geometry" in record && FIELD_HOLDERS.some((key) => isObject(record[key])));
    this.#visit(record, this.#root);
  }

  #visit(object: Json, { members }: Branch): void {
    for (const key in object) {
      let branch = members.get(key);
      if (!branch) {
        checkWidth(this.#name, ++this.#count);
        branch = { members: new Map(), hasValue: false };
        members.set(key, branch);
      }
      const value = object[key];
      const isGeometry = key === "geometry" && this.areFeatures && members === this.#root.members;
      if (isObject(value) && !isGeometry && !isShape(value)) this.#visit(value, branch);
      else if (value !== null) branch.hasValue = true;
    }
  }

  /** A feature's fields come first, under their own names, and its geometry last. */
  get columns(): { names: string[]; paths: ColumnPath[] } {
    const pathsBelow = ({ members }: Branch): ColumnPath[] =>
      [...members].flatMap(([key, branch]) => [
        ...(branch.hasValue || branch.members.size === 0 ? [[key]] : []),
        ...pathsBelow(branch).map((path) => [key, ...path]),
      ]);
    const all = pathsBelow(this.#root);
    if (!this.areFeatures) return { names: all.map((path) => path.join(".")), paths: all };
    const paths = all.filter(([key, member]) => FIELD_HOLDERS.includes(key) && member !== undefined);
    const names = paths.map((path) => path.slice(1).join("."));
    const others = all.filter(
      ([key]) => ![...FIELD_HOLDERS, "type", "bbox", "geometry", "geometry_name"].includes(key),
    );
    for (const path of [...others, ["geometry"]]) {
      names.push(unusedName(path.join("."), names));
      paths.push(path);
    }
    return { names, paths };
  }
}

export function cellAt(record: unknown, path: ColumnPath): Cell {
  let value = record;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return null;
    value = (value as Json)[key];
  }
  if (typeof value === "string" || typeof value === "number" || value === null) return value;
  if (!isObject(value)) return JSON.stringify(value);
  if (isShape(value)) return shapeCell(value as unknown as Shape);
  return path[0] === "geometry" && path.length === 1 ? arcGisCell(value) : null;
}

/** ArcGIS writes an empty point's x as null or "NaN". */
function arcGisCell({ x, y, points, paths, rings }: Json): Cell {
  if (rings) return shapeCell({ type: "Polygon", coordinates: rings });
  if (paths) return shapeCell({ type: "MultiLineString", coordinates: paths });
  if (points) return shapeCell({ type: "MultiPoint", coordinates: points });
  return typeof x === "number" && typeof y === "number" ? [x, y] : null;
}
