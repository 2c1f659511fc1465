/** Files that were joined end to end bring their headers along, and a later one may differ from the first. */

import type { TypedColumn } from "../../columns.ts";
import { isValue, usedWidth } from "../../detect/first-rows.ts";
import { type Sense, says, senseOf, wordsOf } from "../../detect/names.ts";
import type { Table, TextLayout } from "../../table.ts";
import type { TextColumns } from "./general.ts";

/** A header is "harmless" if the rows below it are read rightly by the first. */
export type LaterHeader = "harmless" | "changed";

/** More words than this are a note, not a column's name. */
const NAME_WORDS = 5;

export class LaterHeaders {
  readonly #table: Table<TextLayout>;
  readonly #records: boolean;
  readonly #needed: TypedColumn[];
  readonly #known: Set<string>;

  /** With `records` every column is printed, so a change to any of them matters. */
  constructor({ table, columns }: TextColumns, records: boolean) {
    this.#table = table;
    this.#records = records;
    this.#needed = [...new Map(columns.map((column) => [column.index, column])).values()];
    this.#known = new Set(table.layout.hasHeader ? table.names.filter(Boolean).map((name) => name.toLowerCase()) : []);
  }

  /** Undefined if the row is no header. `isFirst` says that it lies right below the first, where descriptions go. */
  judge(row: string[], { isFirst, isUsable }: { isFirst: boolean; isUsable: boolean }): LaterHeader | undefined {
    if (!this.#isHeader(row, isUsable)) return undefined;
    const { names, layout } = this.#table;
    // R's write.table leaves out the name of the row names.
    const isOneShort = names[0] === "" && row[0] !== "" && row.length === names.length - 1;
    const fields = isOneShort ? ["", ...row] : row;
    if (this.#fits(fields)) return "harmless";
    return (isFirst || !layout.hasHeader) && this.#keepsAxes(fields) ? undefined : "changed";
  }

  /** A row that repeats the table's names, or names both coordinates. Every row with a word for a zone id comes here. */
  #isHeader(fields: string[], isUsable: boolean): boolean {
    const { names, columns } = this.#table;
    const isKnown = (field: string): boolean => this.#known.has(field.toLowerCase());
    if (isUsable && !isKnown(fields[columns.zone?.index ?? 0]) && !fields.includes(columns.zone?.name ?? ""))
      return false;
    const known = new Set(fields.filter(isKnown).map((field) => field.toLowerCase()));
    const needed = this.#needed.filter(({ name }) => known.has(name.toLowerCase())).length;
    // Years and dates may be names too.
    if (known.size > 1 && needed === this.#needed.length) return true;
    if (fields.some(isValue)) return axesIn(fields, "lon", "lat").length > 0;
    if (isUsable) return isKnown(fields[columns.zone?.index ?? 0]);
    const repeatsNames = known.size > 1 && (needed > 0 || 2 * known.size > names.length);
    return repeatsNames || placesIn(fields).length > 0;
  }

  #keepsAxes(fields: string[]): boolean {
    const { lon, lat } = this.#table.columns;
    return placesIn(fields).some(([x, y]) => x === lon?.index && y === lat?.index);
  }

  /** A header may end early, as long as the last needed field is not its last: short rows are read on those terms. */
  #fits(fields: string[]): boolean {
    const { names } = this.#table;
    const width = usedWidth(fields);
    if (width > names.length) return false;
    if (fields.length < names.length && this.#needed.some(({ index }) => index >= fields.length - 1)) return false;
    const isKept = (index: number): boolean => spelling(fields[index] ?? "") === spelling(names[index]);
    if (!this.#needed.every(({ index }) => isKept(index))) return false;
    return !this.#records || fields.slice(0, width).every((_, index) => isKept(index));
  }
}

/** What is left of a name without its case and punctuation, and with one word for `lng` and `Longitude`. */
function spelling(name: string): string {
  const words = wordsOf(name).map((word) => (says([word], "lon", "lat") ? senseOf(word) : word));
  return words.join("") || name;
}

function placesIn(fields: string[]): [x: number, y: number][] {
  return [...axesIn(fields, "lon", "lat"), ...axesIn(fields, "x", "y")];
}

/** The pairs of columns whose names differ only in their axis. Tags, and units such as `degrees_east`, are no names. */
function axesIn(fields: string[], first: Sense, second: Sense): [x: number, y: number][] {
  const names = fields.map((field) => (/^#|east\b|north\b/i.test(field) ? [] : wordsOf(field)));
  const rest = (words: string[], axis: Sense): string | undefined =>
    words.length <= NAME_WORDS && says(words, axis) ? words.filter((word) => !says([word], axis)).join() : undefined;
  const partners = new Map(names.map((words, index) => [rest(words, second), index]));
  partners.delete(undefined);
  return names.flatMap((words, x): [number, number][] => {
    const y = partners.get(rest(words, first));
    return y === undefined || y === x ? [] : [[x, y]];
  });
}
