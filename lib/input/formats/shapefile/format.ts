import { recordFormat } from "../records/format.ts";

export const shapefile = recordFormat({
  name: "shapefile",
  title: "shapefile",
  companions: ["dbf", "prj", "cpg"],
  recognises: (head) => head.toString("latin1", 0, 4) === "\0\0\x27\x0a",
  load: async () => (await import("./reader.ts")).shapefileReader,
});
