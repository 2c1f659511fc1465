import { recordFormat } from "../records/format.ts";

/** How Office's older files begin, and so do the newer ones once they are locked. */
const COMPOUND_FILE = "\xd0\xcf\x11\xe0";

export const workbook = recordFormat({
  name: "workbook",
  title: "Excel workbook",
  part: "sheet",
  isArchive: true,
  recognises: (head, members) =>
    members?.some(({ path }) => /^\/?xl[/\\]workbook\d*\.xml$/i.test(path)) ??
    head.toString("latin1", 0, 4) === COMPOUND_FILE,
  load: async () => (await import("./reader.ts")).workbookReader,
});
