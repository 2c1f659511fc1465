import { startOfText } from "../../detect/content.ts";
import { recordFormat } from "../records/format.ts";

/** GeoJSON, an array of records, or a record on each line. */
export const json = recordFormat({
  name: "json",
  title: "JSON",
  isText: true,
  // biome-ignore lint/suspicious/noControlCharactersInRegex: RFC 8142 puts a record separator before each feature.
  recognises: (head) => /^\x1e?(?:\[\s*)?\{\s*(?:"(?:[^"\\]|\\.)*"\s*:|\})|^\[\s*(?:\[|\]\s*$)/.test(startOfText(head)),
  load: async () => (await import("./reader.ts")).jsonReader,
});
