import type { Crs } from "../crs/crs.ts";
import type { StoredObject } from "../store/store.ts";
import type { Container } from "./codecs/container.ts";

/** An input as a job is asked for it: a file, a folder, a glob, or an S3 object or prefix. */
export interface InputRequest {
  location: string;
  /** What to call it, where that is not its location: the path as typed, or a staged copy's original. */
  name?: string;
  /** Makes this exactly one object, which must be at this version. */
  version?: string;
  /** Of a folder: the files and folders in it that are no inputs. */
  except?: string[];
  /** An `Input`'s warnings, where it was resolved before it was staged. */
  warnings?: string[];
}

/** One file or object to read. */
export interface Input extends StoredObject {
  name: string;
  /** What was passed over, or may be read twice, when the inputs were resolved. */
  warnings?: string[];
}

/** What an analysis needs of each row. */
export interface Needs {
  /** With "zone", an id column is taken where there is one, and coordinates otherwise. */
  place: "coordinates" | "zone";
  /** With "zone", the other way round: an id column only where there are no coordinates, or `--zone-column` names it. */
  preferCoordinates?: boolean;
  /** Coordinates must be longitude and latitude. If not, any plane will do. */
  degrees: boolean;
  time: boolean;
  /** The time of day has no bearing on the answer, so a row with a date and no clock will do. */
  wholeDays?: boolean;
  /** The analysis applies `--start` and `--end` itself. */
  ownPeriod?: boolean;
  /** `Batch.record` will be called. */
  records: boolean;
  /** Further columns, by name. */
  named?: string[];
  /** The column that `Batch.label` gives, by name or number. */
  label?: string;
}

/** The settings that bear on reading. A column is a name in any case, or a number from 1. */
export interface ReadSettings {
  lon?: string;
  lat?: string;
  time?: string;
  weight?: string;
  zoneColumn?: string;
  event: "pickup" | "dropoff";
  timezone: string;
  dateOrder?: DateOrder;
  crs?: string;
  sheet?: string;
  layer?: string;
}

/** "ymd" bears only on dates whose year has two digits. */
export type DateOrder = "mdy" | "dmy" | "ymd";

export interface Column {
  /** From 0. */
  index: number;
  name: string;
  /** Why it was taken, for `gistar inspect`: "named by --lon", "its name and its values fit". */
  reason: string;
  /** The piece of a time that it holds, unless that is a date or a time of day. */
  piece?: { unit: PieceUnit; hasWords: boolean };
  /** How its numbers are written, where that may differ from the table's. */
  numbers?: NumberForm;
  /** Set on the first column of coordinates whose values cannot be degrees. */
  isProjected?: true;
}

export type NumberForm = Pick<ValueFormat, "decimalComma" | "formatted">;

/** What a column's sample shows of how its numbers are written. */
export interface ShownNumbers {
  /** The decimal marks of the values that have only one reading. */
  marks?: "point" | "comma" | "both";
  /** Whether some value can be read only as a formatted number. */
  isFormatted: boolean;
  /** A value such as `1,234`, if no other shows what its mark means. */
  doubtful?: string;
  /** Whether such values look more like thousands than like fractions. */
  looksGrouped: boolean;
  currencies: string[];
}

/** A "shortYear" has two digits, a "yearMonth" is `201501` or `2015-01`, and a "half" is AM or PM. */
export type PieceUnit =
  "year" | "shortYear" | "yearMonth" | "month" | "day" | "dayOfYear" | "minute" | "second" | "half";

/** The roles that make up a time, from the longest piece to the shortest. */
const TIME_ROLES = ["time", "month", "day", "dayOfYear", "clock", "minute", "second", "half"] as const;
export type TimeRole = (typeof TIME_ROLES)[number];

/** The columns to read, and no others. The place is `lon` and `lat`, or `point`, or `zone`. */
export interface Columns {
  lon?: Column;
  lat?: Column;
  /** Both coordinates in one field: `(lon,lat)`, `POINT(lon lat)` or a GeoParquet point. */
  point?: Column;
  zone?: Column;
  /** The whole time, or its first piece: the date, the year, or the year with its month. */
  time?: Column;
  month?: Column;
  day?: Column;
  dayOfYear?: Column;
  /** The time of day, or its hour. */
  clock?: Column;
  minute?: Column;
  second?: Column;
  /** AM or PM. */
  half?: Column;
  weight?: Column;
}

/** What a column's values are, going by its stored type or by a sample. */
export interface ColumnContent {
  /** "empty" if the sample shows no value. Digits with a leading zero are text. */
  kind: "number" | "time" | "clock" | "text" | "empty";
  /** Whether it can be read as numbers, or as times, whatever its kind. */
  hasNumbers: boolean;
  hasTimes: boolean;
  /** Its numbers are stored as 32-bit floats. */
  isSingle?: boolean;
  example?: string;
  /** A value such as `NA` in a column of text. */
  missingMark?: string;
}

/** A column that was asked for by name, and has no role. */
export interface NamedColumn extends ColumnContent {
  index: number;
  name: string;
  /** How its times are written, where that may differ from the table's. */
  times?: Pick<ValueFormat, "epoch" | "dayNumbers" | "dateOrder">;
  /** Of a column of numbers that are stored as text. */
  numbers?: ShownNumbers;
  /** A date that has two readings, if none shows the order. */
  ambiguousDate?: string;
}

/** How to read text as values, where the text alone does not say. */
export interface ValueFormat {
  decimalComma: boolean;
  /** Whether a number may have thousands separators, a currency, and its minus after it or as brackets. */
  formatted?: boolean;
  /** The order in a pair such as `(40.7, -73.9)`. `POINT(…)` is always longitude first. */
  pointOrder: "lonlat" | "latlon";
  /** How `1/2/2015` is meant. Without it, a date that could be read both ways is malformed. */
  dateOrder?: DateOrder;
  /** What a time that is a bare number counts. Without it, such a time is malformed. */
  epoch?: "seconds" | "milliseconds" | "microseconds" | "nanoseconds";
  /** Whether a time that is a bare number counts days from 1899-12-30, as in a spreadsheet. */
  dayNumbers?: boolean;
  /** How a time that is a run of digits is laid out, such as `YYMMDDhhmmss`, where that is not `YYYYMMDD…`. */
  digits?: string;
  /** Whether `2007` is a time: the start of that year. */
  bareYears?: boolean;
  /** Whether `2007-03-01/2007-03-05` is a time: the start of that interval. */
  intervals?: boolean;
  /**
   * With "ranges", `08:00-09:00` is 8:00 and has no offset. `14` in the clock column is 0:14, but 14:00 with "hours" and
   * 0:00:14 with "hhmmss". With "fraction", `0.75` is 18:00.
   */
  clockForm?: "ranges" | "hours" | "hhmmss" | "fraction";
  /** Whether a row whose clock column gives no time of day is read at the start of its date. */
  optionalClock?: boolean;
  /** The IANA zone to which a time with an offset, or since the epoch, is converted. */
  timezone: string;
}

/** How a table is stored. A format adds what its reader needs. */
export interface TableLayout {
  /** Its name in `formats/index.ts`. */
  format: string;
  container: Container;
}

export interface TextLayout extends TableLayout {
  format: "text";
  /** UTF-16 is turned into UTF-8 before rows are looked for. */
  encoding: "utf-8" | "windows-1252" | "utf-16le" | "utf-16be";
  separator: "," | ";" | "\t" | "|";
  /** Where the first row starts, below any mark, title and header: an offset in the bytes that `openText` gives. */
  dataStart: number;
  /** Whether `Table.names` come from a header row, which may then recur among the rows. */
  hasHeader: boolean;
}

export function isText(table: Table): table is Table<TextLayout> {
  return table.layout.format === "text";
}

/** One table of rows and how to read it. It is JSON, and travels to each mapper that reads a piece of it. */
export interface Table<Layout = TableLayout> {
  /** The input's name, and after it the member's for a zip archive. */
  name: string;
  object: StoredObject;
  layout: Layout;
  values: ValueFormat;
  /** Every column's name. Without a header: `x`, `y` for a file of bare points, else `column1`, `column2`, … */
  names: string[];
  columns: Columns;
  /** The system of its coordinates, where they are to be turned into longitude and latitude on WGS 84. */
  crs?: Crs & {
    /** The one that its points, in extended well-known text, must begin with. */
    srid?: number;
  };
  /** The values of the `key=value` folders above it. They are the last columns of `names`, and the file lacks them. */
  folders?: string[];
  /** One for each of `Needs.named`, in that order. */
  named?: NamedColumn[];
  /** The index of the column of `Needs.label`. */
  label?: number;
  /** What detection assumed and the user should know. */
  warnings: string[];
}

/** The rows of a table that start at bytes `start` up to `end` of its object. */
export interface Piece {
  start: number;
  end: number;
  /** Whether reading may begin right at `start`. If not, the reader guesses where the first row begins. */
  exact: boolean;
}

/** The columns that have a role. */
export function roleColumns({ columns }: Table): Column[] {
  return Object.values(columns).filter((column) => column !== undefined);
}

/** The columns of a table's time, in the order of `TIME_ROLES`. */
export function timeColumns(columns: Columns): Column[] {
  return TIME_ROLES.flatMap((role) => columns[role] ?? []);
}
