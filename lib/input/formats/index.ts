import type { Store } from "../../store/store.ts";
import { HEAD_BYTES } from "../detect/content.ts";
import type { Sampled } from "../detect/sample.ts";
import { isText, type Table } from "../table.ts";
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

/** A table's sample again, since those of thousands of tables are too large to keep. */
export async function resample(store: Store, table: Table): Promise<Sampled | undefined> {
  const { name, object } = table;
  const container = isText(table) ? table.layout.container : ({ kind: "plain" } as const);
  return formatOf(table).sample(
    store,
    { name, object, container },
    Buffer.from(await store.read(object, 0, HEAD_BYTES)),
  );
}
