import type { Store } from "../../store/store.ts";
import type { Input } from "../table.ts";

/** What a column holds by its type. "other" is a list, a structure or raw bytes, which no analysis reads. */
export type ColumnKind = "number" | "text" | "timestamp" | "date" | "clock" | "point" | "other";

export interface ParquetSample {
  /** The top-level columns, in the file's order. */
  names: string[];
  kinds: ColumnKind[];
  /** Rows as a CSV would have them, with "" for a null. The text readers give the values that a scan will. */
  rows: string[][];
  rowCount: number;
  /** GeoParquet's primary geometry column. `projection` names its CRS, if that is not longitude and latitude. */
  geometry?: { index: number; projection?: string };
}

export async function sampleParquet(_store: Store, _object: Input): Promise<ParquetSample> {
  throw new Error("Not built yet.");
}
