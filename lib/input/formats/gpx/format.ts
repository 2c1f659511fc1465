import { rootElementOf } from "../../detect/content.ts";
import { recordFormat } from "../records/format.ts";

export const gpx = recordFormat({
  name: "gpx",
  title: "GPX",
  part: "layer",
  recognises: (head) => rootElementOf(head) === "gpx",
  load: async () => (await import("./reader.ts")).gpxReader,
});
