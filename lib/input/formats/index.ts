import type { Table } from "../table.ts";
import type { Format } from "./format.ts";
import { parquet } from "./parquet/format.ts";
import { text } from "./text/format.ts";

/** In the order in which they are tried. Text takes whatever is left. */
const FORMATS: Record<string, Format> = { parquet, text };

export function recognise(head: Buffer): Format {
  return Object.values(FORMATS).find((format) => format.recognises(head)) ?? text;
}

export function formatOf({ layout }: Pick<Table, "layout">): Format {
  return FORMATS[layout.format];
}

/** Such as "CSV", "TSV in gzip" or "Parquet". */
export function describeFormat(table: Table): string {
  return formatOf(table).describe(table.layout);
}
