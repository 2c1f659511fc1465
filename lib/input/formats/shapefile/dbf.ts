/** dBASE tables, whose records are of one length and hold their values as text. */
import type { Store } from "../../../store/store.ts";
import { SPACE } from "../../../util/ascii.ts";
import type { Source } from "../../codecs/container.ts";
import { headOf } from "../../codecs/unpack.ts";
import { chunksOf, damagedError } from "../records/chunks.ts";
import type { Cell } from "../records/reader.ts";
import { decode } from "../text/decode.ts";

interface DbfField {
  name: string;
  type: string;
  /** In its record. */
  start: number;
  length: number;
}

type Decode = (bytes: Buffer, start: number, end: number) => string;

export interface DbfHeader {
  fields: DbfField[];
  records: number;
  headerBytes: number;
  recordBytes: number;
  decode: Decode;
}

const KIND = "a shapefile's table";
/** The length of the file's own header, and of each field's. */
const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const [DELETED] = Buffer.from("*");

/** Code pages by the language byte of the header, where that names one other than the Western. */
const LANGUAGES: Record<number, number> = {
  19: 932,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  80: 874,
  101: 866,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
};
const CODE_PAGES: Record<string, string> = { 866: "ibm866", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5" };

/** `codePage` is the text of the `.cpg` file. Without one, text is UTF-8 if it can be, and otherwise Western. */
function decoderOf(codePage: string): Decode {
  const name = codePage
    .replace(/^(?:ansi|oem|cp|windows)[ _-]*/i, "")
    .replace(/^(?:iso)?[ _-]*8859[ _-]*/i, "iso-8859-");
  try {
    const decoder = new TextDecoder(CODE_PAGES[name] ?? (/^\d+$/.test(name) ? `windows-${name}` : name));
    if (!["utf-8", "windows-1252"].includes(decoder.encoding)) {
      return (bytes, start, end) => decoder.decode(bytes.subarray(start, end));
    }
  } catch {
    // A code page that is not known is taken for none.
  }
  return (bytes, start, end) => decode(bytes, start, end, "utf-8");
}

export async function readDbfHeader(store: Store, source: Source, codePage?: string): Promise<DbfHeader> {
  const head = await headOf(store, source);
  if (head.length < DESCRIPTOR_BYTES || head.length < head.readUInt16LE(8)) throw damagedError(source.name, KIND);
  const [records, headerBytes, recordBytes] = [head.readUInt32LE(4), head.readUInt16LE(8), head.readUInt16LE(10)];
  const decodeText = decoderOf(codePage ?? String(LANGUAGES[head[29]] ?? "utf-8"));
  const fields: DbfField[] = [];
  let start = 1;
  for (
    let at = DESCRIPTOR_BYTES;
    at + DESCRIPTOR_BYTES <= headerBytes && head[at] !== END_OF_FIELDS;
    at += DESCRIPTOR_BYTES
  ) {
    const [name] = decodeText(head, at, at + 11).split("\0");
    fields.push({ name: name.trim(), type: String.fromCharCode(head[at + 11]), start, length: head[at + 16] });
    start += head[at + 16];
  }
  if (start > recordBytes) throw damagedError(source.name, KIND, "is damaged (its fields are wider than its records)");
  return { fields, records, headerBytes, recordBytes, decode: decodeText };
}

/** The cells of each record, or null for one that is marked as deleted. */
export async function* dbfRecords(
  store: Store,
  source: Source,
  header: DbfHeader,
  wanted: number[],
): AsyncGenerator<(Cell[] | null)[]> {
  const { fields, headerBytes, recordBytes } = header;
  const columns = wanted.filter((index) => index < fields.length);
  let left = header.records;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunksOf(store, source, { start: headerBytes })) {
    const bytes = Buffer.concat([rest, chunk]);
    const records: (Cell[] | null)[] = [];
    let at = 0;
    for (; at + recordBytes <= bytes.length && left > 0; at += recordBytes, left--) {
      const cells: Cell[] = new Array(fields.length + 1);
      for (const index of columns) cells[index] = cellOf(bytes, at, fields[index], header.decode);
      records.push(bytes[at] === DELETED ? null : cells);
    }
    rest = bytes.subarray(left > 0 ? at : bytes.length);
    yield records;
  }
  if (left > 0) throw damagedError(source.name, KIND);
}

function cellOf(bytes: Buffer, record: number, { type, start, length }: DbfField, decodeText: Decode): Cell {
  let [from, to] = [record + start, record + start + length];
  if (type === "I" && length === 4) return bytes.readInt32LE(from);
  while (to > from && bytes[to - 1] <= SPACE) to--;
  while (from < to && bytes[from] <= SPACE) from++;
  if (from === to) return null;
  const text = decodeText(bytes, from, to);
  if (type === "N" || type === "F") {
    const number = Number(text);
    // A number that is missing, or too wide for its field, is all asterisks.
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text[0] === "*" ? null : text;
  }
  if (type === "D") return /^0+$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (type === "L") return /^[tyfn]$/i.test(text) ? String(/[ty]/i.test(text)) : null;
  return text;
}
