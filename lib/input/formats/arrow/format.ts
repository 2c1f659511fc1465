import { recordFormat } from "../records/format.ts";

/** Arrow's IPC file, which Feather is too, or its stream. */
export const arrow = recordFormat({
  name: "arrow",
  title: "Arrow",
  recognises: (head) =>
    head.toString("latin1", 0, 8) === "ARROW1\0\0" ||
    (head.length >= 8 && head.readInt32LE(0) === -1 && head.readUInt32LE(4) < 2 ** 24),
  load: async () => (await import("./reader.ts")).arrowReader,
});
