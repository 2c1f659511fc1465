import { recordFormat } from "../records/format.ts";

/** Any other SQLite database is read too, as layers with no geometry. */
export const geopackage = recordFormat({
  name: "geopackage",
  title: "GeoPackage",
  part: "layer",
  recognises: (head) => head.toString("latin1", 0, 16) === "SQLite format 3\0",
  load: async () => (await import("./reader.ts")).geopackageReader,
});
