/** A table of features that each name their own fields, as in KML and GPX. */
import type { Store } from "../../../store/store.ts";
import type { Opening } from "../../codecs/open.ts";
import type { TableSource } from "../format.ts";
import { type Cell, type RecordReader, unusedName } from "../records/reader.ts";
import { checkWidth } from "../records/sample.ts";

export interface Feature {
  fields: Map<string, string>;
  geometry: Cell;
}

export type FeatureReading = (
  store: Store,
  source: TableSource,
  progress?: Opening["progress"],
) => AsyncIterable<Feature[]>;

/** Unless every column is needed, names are looked for in so many features. */
const NAMED_IN = 20_000;

/** The geometry is the last column, and always in longitude and latitude. */
export function featureReader(read: FeatureReading): RecordReader {
  return {
    async open(store, source) {
      const found = new Set<string>();
      let count = 0;
      for await (const features of read(store, source)) {
        for (const { fields } of features) for (const name of fields.keys()) found.add(name);
        checkWidth(source.name, found.size);
        count += features.length;
        if (count >= NAMED_IN && !source.everyColumn) break;
      }
      const names = [...found, unusedName("geometry", [...found])];
      return count === 0 ? undefined : { layout: {}, names, geometry: { index: found.size, crs: "EPSG:4326" } };
    },
    async *rows({ store, source, names, progress }) {
      const last = names.length - 1;
      for await (const features of read(store, source, progress)) {
        yield features.map(({ fields, geometry }) =>
          names.map((name, at) => (at < last ? fields.get(name) : geometry)),
        );
      }
    },
  };
}
