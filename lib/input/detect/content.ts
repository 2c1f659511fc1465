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
export const SAVE_AS_CSV = "Save the sheet as CSV.";

const BINARY_KINDS: [magic: string, kind: string, remedy: string, offset?: number][] = [
  ["\xd0\xcf\x11\xe0", "an Excel workbook (.xls) or another Office document", SAVE_AS_CSV],
  ["\x04\x22\x4d\x18", "an LZ4 archive", UNPACK],
  ["\xff\x06\0\0sNaPpY", "a Snappy archive", UNPACK],
  ["7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK],
  ["Rar!\x1a\x07", "a RAR archive", UNPACK],
  ["SQLite format 3\0", "an SQLite database or a GeoPackage", EXPORT],
  ["DUCK@\0", "a DuckDB database", EXPORT, 8],
  ["ARROW1\0", "an Arrow (Feather) file", EXPORT],
  ["Obj\x01", "an Avro file", EXPORT],
  ["\x89HDF", "an HDF5 or NetCDF file", EXPORT],
  ["\0\0\x27\x0a", "a shapefile", EXPORT],
  ["%PDF-", "a PDF document", "Look for the same data as CSV or Parquet."],
  ["\x89PNG", "a PNG image", "Name a CSV or Parquet file."],
  ["\xff\xd8\xff", "a JPEG image", "Name a CSV or Parquet file."],
  ["\xff\xfe\0\0", "text in UTF-32", "Save it as UTF-8."],
  ["\0\0\xfe\xff", "text in UTF-32", "Save it as UTF-8."],
];

/** The encoding of a text. Refuses what is not text. */
export function encodingOf(name: string, head: Buffer): TextLayout["encoding"] {
  const start = head.toString("latin1", 0, 1024);
  for (const [magic, kind, remedy, offset] of BINARY_KINDS) {
    if (start.startsWith(magic, offset)) throw new InputError(`${name} is ${kind}.`, remedy);
  }
  if (start.startsWith("\xff\xfe") || /^(?:[^\0]\0){4}/.test(start)) return "utf-16le";
  if (start.startsWith("\xfe\xff") || /^(?:\0[^\0]){4}/.test(start)) return "utf-16be";
  if (/^\0+$/.test(start)) {
    throw new InputError(`${name} begins with nothing but zero bytes, so it is not a table.`, "Download it again.");
  }
  // Random bytes are a tenth control characters, and a stray few do no harm.
  const controls = head.subarray(0, start.length).filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length;
  if (controls > 2 && controls > start.length / 25) {
    throw new InputError(
      `${name} is binary data, not a table.`,
      "gistar reads CSV, TSV and Parquet, in gzip or zip too.",
    );
  }
  // Text with even one letter in UTF-8 is UTF-8, with a damaged byte or a character cut by the sample's end.
  const isWestern = !isUtf8(head) && !/[^\0-\x7f\ufffd]|^[^\ufffd]*\ufffd$/.test(head.toString());
  return isWestern ? "windows-1252" : "utf-8";
}

/** Refuses text that is plainly something else, and says what. */
export function refuseOtherText(name: string, head: Buffer): void {
  const text = head.toString("utf8", 0, 4096).trimStart();
  if (text.startsWith("version https://git-lfs.")) {
    throw new InputError(`${name} is a Git LFS pointer, not the data.`, "Fetch the file with git lfs pull.");
  }
  if (/^<(?:[!?]|[a-z][\w:]*(?:\s[^<>]*)?>(?![,;\t|]))/i.test(text)) throw markupError(name, text);
  if (/^(?:\[\s*)?\{\s*["}]|^\[\s*(?:\[|\]\s*$)/.test(text)) throw jsonError(name, text);
}

function markupError(name: string, text: string): InputError {
  if (/urn:schemas-microsoft-com:office:(?:spreadsheet|excel)/.test(text)) {
    return new InputError(`${name} is an Excel workbook saved as XML or HTML.`, SAVE_AS_CSV);
  }
  const track = /<(gpx|kml)\b/i.exec(text)?.[1];
  if (track) return new InputError(`${name} is a ${track.toUpperCase()} file, not a table.`, EXPORT);
  const isPage = /<(?:!doctype html|html|head|body|h1|title|script|meta|div)\b/i.test(text);
  const says = /<(?:title|h1|message)\b[^<>]*>([^<]+)/i.exec(text)?.[1].trim();
  const kind = isPage ? "an HTML page" : /<error/i.test(text) ? "an XML error message" : "an XML document";
  const remedy = kind === "an XML document" ? EXPORT : DOWNLOAD;
  return new InputError(`${name} is ${kind}${says ? ` (${quoted(says)})` : ""}, not a table.`, remedy);
}

function jsonError(name: string, text: string): InputError {
  if (/"type"\s*:\s*"Feature/.test(text)) {
    return new InputError(
      `${name} is GeoJSON, not a table.`,
      "Export points as CSV or Parquet. Polygons go to --zones.",
    );
  }
  const says = /"(?:message|error|detail)"\s*:\s*"([^"]+)"/i.exec(text)?.[1];
  if (says && /^\{\s*"(?:errors?|message|detail|code|status\w*|success)"/i.test(text)) {
    return new InputError(`${name} is a JSON error message (${quoted(says)}), not a table.`, DOWNLOAD);
  }
  return new InputError(`${name} is JSON, not a table.`, EXPORT);
}
