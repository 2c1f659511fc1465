import { wrappingOf } from "../../detect/content.ts";
import type { Format } from "../format.ts";

export const parquet: Format = {
  recognises: (head) => wrappingOf(head) === "Parquet",
  isColumnar: true,
  describe: () => "Parquet",
  sample: async (store, source) => (await import("./sample.ts")).sampleTable(store, source),
  cut: async (...given) => (await import("./scan.ts")).cutParquet(...given),
  scan: async (scan) => (await import("./scan.ts")).scanParquet(scan),
};
