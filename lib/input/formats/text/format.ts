import type { TextLayout } from "../../table.ts";
import type { Format } from "../format.ts";
import { cutText } from "./pieces.ts";

/** Delimited text, packed or not. */
export const text: Format<TextLayout> = {
  recognises: () => true,
  isText: true,
  describe: ({ separator }) => (separator === "\t" ? "TSV" : "CSV"),
  sample: async (...given) => (await import("./sample.ts")).sampleText(...given),
  cut: async (_, table, splitSize) => cutText(table, splitSize),
  scan: async (scan) => (await import("./scan.ts")).scanText(scan),
};
