import { indexes } from "../../../util/numbers.ts";
import type { Format } from "../format.ts";
import type { RecordReader, RecordsLayout } from "./reader.ts";

interface Description extends Pick<Format, "recognises" | "isArchive" | "isText" | "companions"> {
  /** Its key in `formats/index.ts`. */
  name: string;
  title: string;
  /** What one of a file's tables is called, if it may have several. */
  part?: "sheet" | "layer";
  load(): Promise<RecordReader>;
}

/** A format whose reader gives one record after another. */
export function recordFormat({ name, title, part: noun, load, ...rest }: Description): Format<RecordsLayout> {
  return {
    ...rest,
    describe: ({ part }) => (part === undefined ? title : `${title} (${noun} ${part})`),
    parts: noun && { noun, list: async (store, source) => (await load()).list?.(store, source) ?? [] },
    sample: async (store, source) =>
      (await import("./sample.ts")).sampleRecords(store, source, { format: name, reader: await load() }),
    async cut(_, table, splitSize) {
      const { size } = table.object;
      const most = table.layout.container.kind === "plain" ? ((await load()).mostPieces?.(table) ?? 1) : 1;
      const count = Math.max(1, Math.min(most, Math.ceil(size / splitSize)));
      const at = (index: number): number => Math.floor((size * index) / count);
      return indexes(count).map((index) => ({ start: at(index), end: at(index + 1), exact: true }));
    },
    scan: async (scan) => (await import("./scan.ts")).scanRecords(scan, await load()),
  };
}
