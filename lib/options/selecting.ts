/** The options that choose events. Every analysis takes them. */
import * as z from "zod/mini";
import { InputError } from "../errors.ts";
import { type InForce, option, parsed, text } from "./option.ts";
import { parseSpan } from "./quantities.ts";
import { parseDays, parseHours } from "./week.ts";
import { parseWhere } from "./where/parse.ts";

/** Text that is checked here and kept. JSON may give a year or an hour as a number, and a list as an array. */
function written<Given>(parse: (text: string) => unknown): z.ZodMiniType<string, Given> {
  return parsed((value: Given) => ([value].flat().every(isPlain) && parse(String(value)) ? String(value) : undefined));
}

function isPlain(value: unknown): boolean {
  return typeof value === "string" || typeof value === "number";
}

const bound = {
  value: "date",
  expects: "a year, a month such as 2015-01, a date such as 2015-01-31, or a time such as 2015-01-31T18:00",
};

export const selecting = {
  where: option(z.optional(text()), {
    value: "filter",
    help: "only rows that pass a filter in SQL, such as \"type = 'THEFT' and age < 30\"",
    expects: "a filter in SQL, such as \"type = 'THEFT' and age < 30\"",
  }),
  hours: option(z.optional(written<string | number | readonly string[]>(parseHours)), {
    value: "ranges",
    help: "only these hours, such as 22-4 (up to 04:00) or 7-10,16-19",
    expects: "ranges of hours from 0 to 24 with different ends, such as 22-4 or 7:30-10,16-19",
  }),
  days: option(z.optional(written<string | readonly string[]>(parseDays)), {
    value: "names",
    help: "only these days, such as mon-fri or sat,sun",
    expects: "days of the week, such as mon-fri or sat,sun",
  }),
  start: option(z.optional(written<string | number>(parseSpan)), {
    ...bound,
    help: "the start of the period: a year, a month, a date or a time",
  }),
  end: option(z.optional(written<string | number>(parseSpan)), { ...bound, help: "its end, included" }),
};

export type Selecting = InForce<typeof selecting>;

export function checkSelecting({ where, start, end }: Selecting): void {
  if (where !== undefined) parseWhere(where);
  const [from, to] = [parseSpan(start), parseSpan(end)];
  if (from && to && from.first > to.last) throw new InputError(`--start ${start} is after --end ${end}.`, "Swap them.");
}

export function isSelective({ where, hours, days, start, end }: Selecting): boolean {
  return (where ?? hours ?? days ?? start ?? end) !== undefined;
}
