/** Finds the columns that a filter or `--names` names. */
import { InputError } from "../../errors.ts";
import { nearestTo } from "../../util/spelling.ts";
import { listed, listedBriefly, quoted } from "../../util/words.ts";
import type { DateOrder, NamedColumn, Table } from "../table.ts";
import { isMissing } from "../values/missing.ts";
import { contentOf } from "./column-content.ts";
import type { Sampled } from "./sample.ts";

/** The sample is widened to this many further rows for a column that leaves a doubt. */
const MORE_ROWS = 20_000;

interface Asker {
  flag: string;
  advice: string;
}

const WHERE = { flag: "--where", advice: `Names go in "double quotes", and text in 'single quotes'.` };
const NAMES = {
  flag: "--names",
  advice: "For a file of polygons, give its path with its ending, or begin it with ./.",
};

/** By its name, or else by its number from 1. */
export function findLabel(sampled: Sampled, given: string): number {
  const isNumber = /^[1-9]\d*$/.test(given) && !sampled.names.includes(given) && Number(given) <= sampled.names.length;
  return isNumber ? Number(given) - 1 : indexOf(sampled, given, NAMES);
}

export async function findNamed(sampled: Sampled, names: string[]): Promise<NamedColumn[]> {
  const found: NamedColumn[] = [];
  for (const given of names) {
    const index = indexOf(sampled, given, WHERE);
    let content = contentOf(sampled, index);
    if (content.kind === "empty" || content.ambiguousDate) {
      content = contentOf({ ...sampled, rows: [...sampled.rows, ...(await moreValues(sampled, index))] }, index);
    }
    found.push({ ...content, index, name: sampled.names[index] });
  }
  return found;
}

/** Rows that have distinct values in one column, and nothing else. */
async function moreValues({ moreRows, column }: Sampled, index: number): Promise<string[][]> {
  const values = new Set<string>();
  let rows = 0;
  for await (const some of moreRows?.() ?? column?.(index) ?? []) {
    const texts = moreRows ? [some[index] ?? ""] : some;
    for (const text of texts) if (!isMissing(text)) values.add(text);
    rows += texts.length;
    if (rows >= MORE_ROWS) break;
  }
  return Array.from(values, (value) => Object.assign([], { [index]: value }));
}

function indexOf({ name, names, hasHeader }: Sampled, given: string, { flag, advice }: Asker): number {
  const folded = (text: string): string => text.normalize().toLowerCase();
  const where = (test: (each: string) => boolean): number[] => [...names.keys()].filter((index) => test(names[index]));
  const exact = where((each) => each === given);
  const found = exact.length > 0 ? exact : where((each) => folded(each) === folded(given));
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new InputError(
      `${name} has ${found.length} columns named ${quoted(given)}, which ${flag} cannot tell apart.`,
      "Rename all but one.",
    );
  }
  const near = hasHeader ? nearestTo(given, names) : [];
  const offer =
    near.length > 0
      ? `The nearest ${near.length > 1 ? "are" : "is"} ${listed(near.map((each) => quoted(each)))}.`
      : `Its columns are ${listedBriefly(
          names.map((each) => quoted(each)),
          40,
        )}.`;
  throw new InputError(`${name} has no column ${quoted(given)} for ${flag}.`, `${offer} ${advice}`);
}

/** Dates that do not show their order take it from the flag, the same column of other tables, or their table's time. */
export function shareDateOrders(tables: Table[], given?: DateOrder): void {
  for (const place of tables[0].named?.keys() ?? []) {
    const shown = new Set(tables.flatMap(({ named }) => named?.[place].times?.dateOrder ?? []));
    for (const { named = [], values } of tables) {
      const column = named[place];
      const dateOrder = given ?? column.times?.dateOrder ?? (shown.size === 1 ? [...shown][0] : values.dateOrder);
      column.times = { ...column.times, dateOrder };
    }
  }
}
