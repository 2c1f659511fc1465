import type { Store } from "../../store/store.ts";
import { describePacking } from "../codecs/container.ts";
import { headOf } from "../codecs/unpack.ts";
import type { Sampled } from "../detect/sample.ts";
import type { Table } from "../table.ts";
import { withFolders } from "./folders.ts";
import type { Format } from "./format.ts";
import { parquet } from "./parquet/format.ts";
import { text } from "./text/format.ts";

/** In the order in which they are tried. Text takes whatever is left. */
const FORMATS: Record<string, Format> = { parquet, text };

export function recognise(head: Buffer): Format {
  return withFolders(Object.values(FORMATS).find((format) => format.recognises(head)) ?? text);
}

export function formatOf({ layout }: Pick<Table, "layout">): Format {
  return withFolders(FORMATS[layout.format]);
}

/** Such as "CSV", "TSV in gzip" or "Parquet". */
export function describeFormat(table: Table): string {
  return formatOf(table).describe(table.layout) + describePacking(table.layout.container);
}

/** A table's sample again, since those of thousands of tables are too large to keep. */
export async function resample(store: Store, table: Table): Promise<Sampled | undefined> {
  const source = { name: table.name, object: table.object, container: table.layout.container };
  return formatOf(table).sample(store, source, await headOf(store, source));
}
