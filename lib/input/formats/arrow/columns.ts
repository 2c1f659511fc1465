/** An Arrow table's columns, and their values as cells. The members of a struct are columns of their own. */
import { type DataType, type Field, type Table, Type } from "@uwdata/flechette";
import { DAY, isInCalendar } from "../../values/calendar.ts";
import { printFloat32, withPoint } from "../parquet/print.ts";
import { binaryGeometry } from "../records/geometry.ts";
import { type Cell, integerCell } from "../records/reader.ts";
import { shapeCell } from "../records/shapes.ts";

export interface ArrowColumn {
  name: string;
  /** Which of the table's own columns holds it. */
  top: number;
  /** From a value of that column. */
  cellOf(value: unknown): Cell;
  /** Of a geometry. */
  geometry?: { crs?: string };
}

type Json = Record<string, unknown>;

/** For seconds, milliseconds, microseconds and nanoseconds. */
const TICKS_PER_SECOND = [1n, 1_000n, 1_000_000n, 1_000_000_000n];
const SHAPES = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"];

export function columnsOf({ schema }: Table): ArrowColumn[] {
  const geo = parseNote(schema.metadata?.get("geo")).columns as Record<string, Json> | undefined;
  function below(field: Field, top: number, keys: string[]): ArrowColumn[] {
    const name = [schema.fields[top].name, ...keys].join(".");
    const extension = /^(?:geoarrow|ogc)\.(\w+)/.exec(field.metadata?.get("ARROW:extension:name") ?? "")?.[1];
    const noted = geo && Object.hasOwn(geo, name) ? geo[name] : undefined;
    const { type } = field;
    if (type.typeId === Type.Struct && !extension) {
      return type.children.flatMap((child) => below(child, top, [...keys, child.name]));
    }
    const shape = SHAPES.find((each) => each.toLowerCase() === extension);
    const convert = shape
      ? (value: unknown) => shapeCell({ type: shape, coordinates: listsOf(value) })
      : converterOf(type);
    const crs = parseNote(field.metadata?.get("ARROW:extension:metadata")).crs ?? noted?.crs ?? undefined;
    function cellOf(outer: unknown): Cell {
      let value = outer;
      for (const key of keys) value = (value as Json | null)?.[key];
      return value === null || value === undefined ? null : convert(value);
    }
    const geometry = extension || noted ? { crs: typeof crs === "string" ? crs : JSON.stringify(crs) } : undefined;
    return [{ name, top, cellOf, geometry }];
  }
  return schema.fields.flatMap((field, top) => below(field, top, []));
}

function parseNote(note: string | undefined): Json {
  try {
    return JSON.parse(note ?? "") ?? {};
  } catch {
    return {};
  }
}

/** Typed arrays and structs of x and y, as plain lists. */
function listsOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? integerCell(value) : value;
  return Array.from(Symbol.iterator in value ? (value as Iterable<unknown>) : Object.values(value), listsOf);
}

function converterOf(type: DataType): (value: unknown) => Cell {
  switch (type.typeId) {
    case Type.Dictionary:
      return converterOf(type.dictionary);
    case Type.RunEndEncoded:
      return converterOf(type.children[1].type);
    case Type.Int:
    case Type.Duration:
      return (value) => integerCell(value as bigint);
    case Type.Float:
      return (value) => (type.precision < 2 ? Number(printFloat32(value as number)) : (value as number));
    case Type.Decimal:
      return (value) => (type.scale < 0 ? `${value}e${-type.scale}` : withPoint(String(value), type.scale));
    case Type.Date:
      return (value) => timeText(value as number).slice(0, 10);
    case Type.Timestamp:
      return (value) => timeText(milliseconds(value, type.unit)) + (type.timezone ? "Z" : "");
    case Type.Time:
      return (value) => timeText(milliseconds(value, type.unit) % DAY).slice(11);
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return (value) => bytesCell(value as Uint8Array);
    default:
      return (value) => (typeof value === "object" ? JSON.stringify(listsOf(value)) : String(value));
  }
}

/** Rounded down. */
function milliseconds(ticks: unknown, unit: number): number {
  const [scaled, perSecond] = [BigInt(ticks as bigint) * 1000n, TICKS_PER_SECOND[unit]];
  return Number(scaled / perSecond) - (scaled % perSecond < 0n ? 1 : 0);
}

function timeText(time: number): string {
  if (!isInCalendar(time)) return `${time} ms`;
  return new Date(time)
    .toISOString()
    .replace("T", " ")
    .replace(/(?:\.000)?Z$/, "");
}

/** Well-known binary begins with its byte order, 0 or 1. Other bytes are text. */
function bytesCell(bytes: Uint8Array): Cell {
  return bytes[0] <= 1 ? binaryGeometry(bytes) : Buffer.from(bytes).toString();
}
