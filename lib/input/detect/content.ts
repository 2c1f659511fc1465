/** What a file is, by its first bytes. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";
import type { TextLayout } from "../table.ts";

export type Wrapping = "gzip" | "zip" | "Parquet";

const WRAPPINGS: [start: string, Wrapping][] = [
  ["\x1f\x8b", "gzip"],
  ["PK\x03\x04", "zip"],
  ["PK\x05\x06", "zip"],
  ["PK\x07\x08", "zip"],
  ["PAR1", "Parquet"],
  ["PARE", "Parquet"],
];

export function wrappingOf(head: Buffer): Wrapping | undefined {
  const start = head.toString("latin1", 0, 32);
  // A header may begin with PARENT_ID.
  if (/^PAR[1E][ -~\t\r\n]{8}/.test(start)) return undefined;
  return WRAPPINGS.find(([magic]) => start.startsWith(magic))?.[1];
}

const UNPACK = "Unpack it first, or pipe it in as -: gistar opens only gzip, zstd, bzip2, xz, zip and tar.";
const EXPORT = "Export its rows as CSV or Parquet.";
const DOWNLOAD = "Download the file again from its direct link.";
export const SAVE_AS = "Save it as .xlsx, or the sheet as CSV.";
export const READABLE =
  "gistar reads CSV, Parquet, .xlsx, JSON, shapefile, GeoPackage, KML, GPX and Arrow, packed or not.";

const BINARY_KINDS: [magic: string, kind: string, remedy: string, offset?: number][] = [
  ["\x04\x22\x4d\x18", "an LZ4 archive", UNPACK],
  ["\xff\x06\0\0sNaPpY", "a Snappy archive", UNPACK],
  ["7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK],
  ["Rar!\x1a\x07", "a RAR archive", UNPACK],
  ["DUCK@\0", "a DuckDB database", EXPORT, 8],
  ["Obj\x01", "an Avro file", EXPORT],
  ["\x89HDF", "an HDF5 or NetCDF file", EXPORT],
  ["fgb\x03fgb", "a FlatGeobuf file", "Export it as a GeoPackage or as Parquet."],
  ["%PDF-", "a PDF document", "Look for the same data as CSV or Parquet."],
  ["\x89PNG", "a PNG image", "Name a file of events."],
  ["\xff\xd8\xff", "a JPEG image", "Name a file of events."],
  ["\xff\xfe\0\0", "text in UTF-32", "Save it as UTF-8."],
  ["\0\0\xfe\xff", "text in UTF-32", "Save it as UTF-8."],
];

/** The encoding of a text. Refuses what is not text. */
export function encodingOf(name: string, head: Buffer): TextLayout["encoding"] {
  const start = head.toString("latin1", 0, 1024);
  for (const [magic, kind, remedy, offset] of BINARY_KINDS) {
    if (start.startsWith(magic, offset)) throw new InputError(`${name} is ${kind}.`, remedy);
  }
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a version, then the day of the last change.
  if (/^[\x03\x83\x8b\x30].[\x01-\x0c][\x01-\x1f].{8}\0\0/s.test(start)) {
    throw new InputError(`${name} is a dBASE table, as a shapefile's columns are.`, "Name the .shp file beside it.");
  }
  const wide = wideEncodingOf(start);
  if (wide) return wide;
  if (/^\0+$/.test(start)) {
    throw new InputError(`${name} begins with nothing but zero bytes, so it is not a table.`, "Download it again.");
  }
  // Random bytes are a tenth control characters, and a stray few do no harm.
  const controls = head.subarray(0, start.length).filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length;
  if (controls > 2 && controls > start.length / 25) {
    throw new InputError(`${name} is binary data, not a table.`, READABLE);
  }
  // Text with even one letter in UTF-8 is UTF-8, with a damaged byte or a character cut by the sample's end.
  const isWestern = !isUtf8(head) && !/[^\0-\x7f\ufffd]|^[^\ufffd]*\ufffd$/.test(head.toString());
  return isWestern ? "windows-1252" : "utf-8";
}

function wideEncodingOf(start: string): "utf-16le" | "utf-16be" | undefined {
  if (start.startsWith("\xff\xfe") || /^(?:[^\0]\0){4}/.test(start)) return "utf-16le";
  return start.startsWith("\xfe\xff") || /^(?:\0[^\0]){4}/.test(start) ? "utf-16be" : undefined;
}

/** The first few thousand characters, from the first that is no space. */
export function startOfText(head: Buffer): string {
  const wide = wideEncodingOf(head.toString("latin1", 0, 8));
  return (wide ? new TextDecoder(wide).decode(head.subarray(0, 8192)) : head.toString("utf8", 0, 4096)).trimStart();
}

/** Of XML, without its namespace's prefix. */
export function rootElementOf(head: Buffer): string | undefined {
  const text = startOfText(head);
  if (text[0] !== "<") return undefined;
  return /<(?:[\w.-]+:)?([a-z_][\w.-]*)/i.exec(text.replace(/<!--.*?(?:-->|$)/gs, ""))?.[1];
}

/** Refuses text that is plainly something else, and says what. */
export function refuseOtherText(name: string, head: Buffer): void {
  const text = head.toString("utf8", 0, 4096).trimStart();
  if (text.startsWith("version https://git-lfs.")) {
    throw new InputError(`${name} is a Git LFS pointer, not the data.`, "Fetch the file with git lfs pull.");
  }
  if (/^<(?:[!?]|[a-z][\w:]*(?:\s[^<>]*)?>(?![,;\t|]))/i.test(text)) throw markupError(name, text);
  const below = text.replace(/^(?:(?:```|\/[/*]|#).*\r?\n)+/, "");
  if (below !== text && /^\s*(?:\[\s*)?\{\s*"[^"]*"\s*:/.test(below)) {
    throw new InputError(`${name} is JSON below a comment or a code fence.`, "Delete the lines that are not JSON.");
  }
}

function markupError(name: string, text: string): InputError {
  if (/urn:schemas-microsoft-com:office:(?:spreadsheet|excel)/.test(text)) {
    return new InputError(`${name} is an Excel workbook saved as XML or HTML.`, SAVE_AS);
  }
  const isPage = /<(?:!doctype html|html|head|body|h1|title|script|meta|div)\b/i.test(text);
  const says = /<(?:title|h1|message)\b[^<>]*>([^<]+)/i.exec(text)?.[1].trim();
  const kind = isPage ? "an HTML page" : /<error/i.test(text) ? "an XML error message" : "an XML document";
  const remedy = kind === "an XML document" ? EXPORT : DOWNLOAD;
  return new InputError(`${name} is ${kind}${says ? ` (${quoted(says)})` : ""}, not a table.`, remedy);
}
