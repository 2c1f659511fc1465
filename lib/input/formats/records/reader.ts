/** What a format that is read record by record must provide. The rest of this folder makes a `Format` of it. */
import type { Store } from "../../../store/store.ts";
import type { Sampled } from "../../detect/sample.ts";
import type { Piece, Table, TableLayout } from "../../table.ts";
import type { TableSource } from "../format.ts";

/** A pair is a point. A time is text as ISO 8601 has it, and any other geometry is well-known text or `Polygons`. */
export type Cell = string | number | readonly [x: number, y: number] | Polygons | null | undefined;

/** Their text is made only if it is wanted: making it and reading it back would take most of a zones file's time. */
export interface Polygons {
  coordinates: number[][][][];
  positions: number;
  /** Of the first few positions only, if it is `brief`. */
  text(brief: boolean): string;
}

export function isPolygons(cell: Cell): cell is Polygons {
  return typeof cell === "object" && cell !== null && !Array.isArray(cell);
}

/** A record's cells by column, or what is wrong with it. */
export type Row = Cell[] | string;

export type RecordsLayout = TableLayout & Pick<TableSource, "part" | "companions" | "everyColumn">;

export interface Opened<Layout> extends Pick<Sampled, "names" | "geometry"> {
  layout: Layout;
  hasHeader?: boolean;
  warnings?: string[];
}

export interface Reading<Layout> {
  store: Store;
  source: TableSource;
  layout: Layout;
  names: string[];
  /** The columns to give, ascending. Others may be left out. */
  wanted: number[];
  piece: Piece;
  /** Told of each further run of the object's bytes that has been read. */
  progress(bytes: number): void;
}

/** `Own` is what it needs to know of a table beside where that is. It is JSON. */
export interface RecordReader<Own = unknown> {
  /** The names of a file's sheets or layers. */
  list?(store: Store, source: TableSource): Promise<string[]>;
  /** Undefined if the table is empty. */
  open(store: Store, source: TableSource): Promise<Opened<Own> | undefined>;
  /** The rows of a piece, some at a time. Every row lies in exactly one piece, wherever the cuts are. */
  rows(reading: Reading<Own>): AsyncIterable<Row[]>;
  /** How many pieces the table may be cut into at most. Without it, one. */
  mostPieces?(table: Table<RecordsLayout & Own>): number;
}

/** An integer that a double cannot hold becomes text. */
export function integerCell(value: number | bigint): Cell {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** As a CSV would have it. */
export function cellText(cell: Cell, brief = false): string {
  if (typeof cell === "string") return cell.trim();
  if (typeof cell === "number") return Number.isNaN(cell) ? "" : String(cell);
  if (isPolygons(cell)) return cell.text(brief);
  return !cell || Number.isNaN(cell[0] + cell[1]) ? "" : `POINT(${cell[0]} ${cell[1]})`;
}

/** A name for a column that the format adds, which none of the file's own has. */
export function unusedName(wanted: string, names: string[]): string {
  return names.some((name) => name.toLowerCase() === wanted) ? unusedName(`${wanted}_`, names) : wanted;
}
