import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import { byteSize, counted } from "../../../util/words.ts";
import type { Source } from "../../codecs/container.ts";
import { fill, openText, type TextSource } from "../../codecs/open.ts";
import { HEAD_BYTES } from "../../codecs/unpack.ts";
import { encodingOf, refuseOtherText } from "../../detect/content.ts";
import { type Head, lastLineStart, laterRows, type TextTable, widerRows } from "../../detect/excerpts.ts";
import { type FirstRows, readFirstRows } from "../../detect/first-rows.ts";
import { findHeading } from "../../detect/header.ts";
import type { Sampled } from "../../detect/sample.ts";
import type { TextLayout } from "../../table.ts";
import { readRow, type TextRow } from "./rows.ts";

/** Room for a header and the longest row. */
const LONGEST_HEAD = 2 * LIMITS.rowBytes;

/** A text's layout and some of its rows. Undefined if it is empty. `stored` is its first bytes. */
export async function sampleText(store: Store, packed: Source, stored: Buffer): Promise<Sampled | undefined> {
  const { source, start } = await unpack(store, packed, stored);
  const { head, separator, rows: first } = await withFirstRows(store, source, start);
  if (first.length === 0) return undefined;

  const { dataStart, hasHeader, names, titleLines, rows: top } = findHeading(head.bytes, first);
  const layout: TextLayout = { format: "text", ...source.layout, separator, dataStart, hasHeader };
  const table: TextTable = { ...source, layout, names };
  const rows = [...top, ...(await laterRows(store, table, head, top))];
  const warnings = warnIfCutShort(table, rows);
  if (titleLines > 0) warnings.push(`Took the first ${counted(titleLines, "line")} of ${table.name} for a title.`);

  const isData = ({ fields }: TextRow) => !hasHeader || names.some((name, index) => name !== fields[index]);
  async function* moreRows(): AsyncGenerator<string[]> {
    for await (const row of widerRows(store, table, head)) if (isData(row)) yield row.fields;
  }
  return { ...table, hasHeader, rows: rows.filter(isData).map(({ fields }) => fields), warnings, moreRows };
}

/** Finds the encoding, and the text's start as rows are read from it. Refuses what is no table's text. */
async function unpack(store: Store, packed: Source, stored: Buffer): Promise<{ source: TextSource; start: Head }> {
  const { name, object, container } = packed;
  const as = (encoding: TextLayout["encoding"]): TextSource => ({ name, object, layout: { container, encoding } });
  const raw = { bytes: stored, final: stored.length < HEAD_BYTES };
  const source = as(encodingOf(name, raw.bytes));
  const start = source.layout.encoding.startsWith("utf-16") ? await readHead(store, source, HEAD_BYTES) : raw;
  refuseOtherText(name, start.bytes);
  return { source, start };
}

async function readHead(store: Store, source: TextSource, length: number): Promise<Head> {
  const stream = openText(store, source, { start: 0, likelyEnd: length });
  try {
    const buffer = Buffer.allocUnsafe(length);
    const filled = await fill(stream, buffer);
    return { bytes: buffer.subarray(0, filled), final: filled < length };
  } finally {
    await stream.close();
  }
}

/** Reads a longer head for as long as the rows are too long for the one in hand. */
async function withFirstRows(store: Store, source: TextSource, start: Head): Promise<FirstRows & { head: Head }> {
  const { name, layout } = source;
  for (let head = start; ; head = await readHead(store, source, head.bytes.length * 16)) {
    const excerpt = { name, ...head };
    // The grammar refuses a row that is too long. With a rare separator it does so without cutting it up.
    if (!head.final) readRow(excerpt, lastLineStart(head.bytes), { separator: "|", encoding: layout.encoding });
    const first = readFirstRows(excerpt, layout.encoding);
    if (first.starved && head.bytes.length < LONGEST_HEAD) continue;
    if (!first.starved || first.rows.length > 0) return { ...first, head };
    throw new InputError(`${name} begins with ${byteSize(LONGEST_HEAD)} of blank lines.`, "Check that it is a table.");
  }
}

function warnIfCutShort({ name, names }: TextTable, rows: TextRow[]): string[] {
  const last = rows.at(-1);
  const usual = Math.min(names.length, rows.at(-2)?.fields.length ?? names.length);
  const isCut = last && !last.terminated && last.fields.length < usual;
  return isCut ? [`${name} ends in the middle of a row, as a download that was cut short would.`] : [];
}
