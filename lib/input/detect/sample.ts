import { InputError } from "../../errors.ts";
import { counted, listedBriefly, quoted } from "../../util/words.ts";
import type { Column, ReadSettings, Table } from "../table.ts";
import { isMissing } from "../values/missing.ts";
import { isEmptyPoint } from "../values/point.ts";
import { type Standing, standingsOf, wordsOf } from "./names.ts";
import { holdsPlaceholders } from "./placeholders.ts";

/** A table whose columns have not been chosen yet, with some of its rows as text. */
export interface Sampled extends Pick<Table, "name" | "object" | "layout" | "names" | "folders" | "warnings"> {
  hasHeader: boolean;
  rows: string[][];
  /** The columns whose type says that they are not text, so that their numbers have no decimal comma. */
  typed?: Set<number>;
  /** The columns that no analysis can read. */
  unreadable?: Set<number>;
  /** Those of `typed` whose numbers are 32-bit floats. */
  singles?: Set<number>;
  /** The column that the format itself says is the geometry. */
  geometry?: {
    index: number;
    /** The system that the file declares: `EPSG:27700` or a like code, well-known text, or PROJJSON. */
    crs?: string;
    /** Where the system should have been declared and is not, such as "its .prj file". */
    lacks?: string;
    /** The systems of the file's other geometry columns, by their indexes. */
    others?: Record<number, string>;
  };
  /** Further rows, from all over the table, for when the first do not tell. */
  moreRows?(): AsyncIterable<string[]>;
  /** All of one column, where a column can be read alone. */
  column?(index: number): AsyncIterable<string[]>;
}

/** One column of a sample. */
export interface Field {
  index: number;
  /** What to call it in a message. */
  name: string;
  words: string[];
  standing: Standing;
  /** It comes from the name of a folder above the file. */
  isFolder?: boolean;
  /** One for each row. */
  cells: string[];
  /** The cells that are not missing. */
  values: string[];
  /** The columns of which it was joined, if the table does not have it as one. */
  pieces?: DatePieces;
}

export interface DatePieces {
  /** How `year` is written. */
  unit: "year" | "shortYear" | "yearMonth";
  year: Field;
  month?: Field;
  day?: Field;
  dayOfYear?: Field;
  /** A column of days that stop at 7, whether or not it is `day`. */
  doubtful?: Field;
}

/** The table's own columns that make up a field. */
export function columnsOfField(field: Field): Field[] {
  const { year = field, month, day, dayOfYear } = field.pieces ?? {};
  return [year, month, day, dayOfYear].filter((each) => each !== undefined);
}

/** Whether a field was joined of a year and a month alone. */
export function lacksDay({ pieces }: Field): boolean {
  return pieces !== undefined && !pieces.day && !pieces.dayOfYear;
}

/** All that a choice of columns goes by. */
export interface Evidence extends Pick<Sampled, "name" | "hasHeader" | "geometry"> {
  fields: Field[];
  settings: ReadSettings;
  /** Whether the time of day has no bearing on the answer. */
  wholeDays: boolean;
  /** Whether the table has been searched for values, so that a column that shows none probably has none. */
  thorough: boolean;
  /** What a choice assumed is added here. */
  warnings: string[];
}

export function fieldsOf({ names, rows, hasHeader, unreadable, folders = [] }: Sampled): Field[] {
  const isFolder = (index: number): boolean => index >= names.length - folders.length;
  const words = names.map((name, index) => (hasHeader || isFolder(index) ? wordsOf(name) : []));
  const standings = standingsOf(words);
  const fields = names.map((name, index): Field => {
    const cells = rows.map((row) => row[index] ?? "");
    return {
      index,
      name: name || `column${index + 1}`,
      words: words[index],
      standing: standings[index],
      isFolder: isFolder(index),
      cells,
      values: cells.filter((cell) => !isMissing(cell) && !isEmptyPoint(cell)),
    };
  });
  return fields.filter(({ index }) => !unreadable?.has(index));
}

/** Whether a cell tells nothing of how its column is written. Zeros and placeholders stand in for unknown places. */
export function isVacant(cell: string): boolean {
  return isMissing(cell) || /^(?:point)?[-0.,; ()]*$/i.test(cell) || isEmptyPoint(cell) || holdsPlaceholders(cell);
}

export function columnOf({ index, name }: Field, reason: string): Column {
  return { index, name, reason };
}

/** The column that a flag names: by its name, by its number, or by its name in any case and spelling. */
export function findField({ fields }: Evidence, given: string): Field[] {
  const wanted = given.trim();
  const loosely = (name: string) =>
    name
      .toLowerCase()
      .normalize()
      .replace(/[\s_.#-]+/g, "");
  const tests: ((field: Field) => boolean)[] = [
    ({ name }) => name === wanted,
    ({ index }) => /^\d+$/.test(wanted) && index + 1 === Number(wanted),
    ({ name }) => name.toLowerCase() === wanted.toLowerCase(),
    ({ name }) => loosely(name) === loosely(wanted),
  ];
  return tests.map((test) => fields.filter(test)).find((found) => found.length > 0) ?? [];
}

export function flaggedField(evidence: Evidence, flag: string, given: string): Field {
  const [first, ...others] = findField(evidence, given);
  if (!first) throw new InputError(`${evidence.name} has no column ${quoted(given)} for ${flag}.`, offer(evidence));
  if (others.every(({ cells }) => cells.every((cell, row) => cell === first.cells[row]))) return first;
  throw new InputError(
    `${evidence.name} has ${others.length + 1} columns named ${quoted(given)}.`,
    `Give ${flag} a number: the first is ${first.index + 1}, the next ${others[0].index + 1}.`,
  );
}

/** A sentence that lists the columns to choose from. */
export function offer({ fields, hasHeader }: Evidence): string {
  if (!hasHeader) return `It has no header, and ${counted(fields.length, "column")} numbered from 1.`;
  return `Its columns are ${listedBriefly(
    fields.map(({ name }) => shown(name)),
    40,
  )}.`;
}

/** A column's name as it can be typed after a flag. */
export function shown(name: string): string {
  return /^[\w.-]{1,80}$/.test(name) ? name : quoted(name);
}

/** Refuses a column none of whose values is of the kind needed. Some that are not are only malformed rows. */
export function requireKind(evidence: Evidence, field: Field, kind: string, fits: (value: string) => boolean): void {
  if (field.values.length === 0 || field.values.some(fits)) return;
  throw new InputError(
    `In ${evidence.name}, ${shown(field.name)} holds ${quoted(field.values[0])}, which is not ${kind}.`,
    `Name another column, or convert this one. ${offer(evidence)}`,
  );
}

/** Whether more than half of the items pass. */
export function mostly<T>(items: T[], passes: (item: T) => boolean): boolean {
  return 2 * items.filter(passes).length > items.length;
}
