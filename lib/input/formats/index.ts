import type { Store } from "../../store/store.ts";
import { describePacking, type Entry } from "../codecs/container.ts";
import { headOf } from "../codecs/unpack.ts";
import type { Sampled } from "../detect/sample.ts";
import type { Table } from "../table.ts";
import { arrow } from "./arrow/format.ts";
import { withFolders } from "./folders.ts";
import type { Format } from "./format.ts";
import { geopackage } from "./geopackage/format.ts";
import { gpx } from "./gpx/format.ts";
import { json } from "./json/format.ts";
import { kml } from "./kml/format.ts";
import { parquet } from "./parquet/format.ts";
import { shapefile } from "./shapefile/format.ts";
import { text } from "./text/format.ts";
import { workbook } from "./workbook/format.ts";

/** In the order in which they are tried. Text takes whatever is left. */
const FORMATS: Record<string, Format> = { workbook, parquet, arrow, shapefile, geopackage, kml, gpx, json, text };

/** Undefined for an archive that is only that. */
export function recognise(head: Buffer, members?: Entry[]): Format | undefined {
  const format = Object.values(FORMATS).find((each) => (!members || each.isArchive) && each.recognises(head, members));
  return format && withFolders(format);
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
  const source = { ...table.layout, name: table.name, object: table.object };
  return formatOf(table).sample(store, source, await headOf(store, source));
}
