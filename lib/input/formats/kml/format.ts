import { rootElementOf } from "../../detect/content.ts";
import { recordFormat } from "../records/format.ts";

/** A KMZ file is a zip archive with one of these in it. */
export const kml = recordFormat({
  name: "kml",
  title: "KML",
  recognises: (head) => ["kml", "Document", "Folder"].includes(rootElementOf(head) ?? ""),
  load: async () => (await import("./reader.ts")).kmlReader,
});
