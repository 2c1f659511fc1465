import { isUtf8 } from "node:buffer";
import { errorCode, InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { BACKSLASH, QUOTE } from "../../util/ascii.ts";
import { quoteInexactNumbers } from "../../util/json.ts";
import { grouped, quoted } from "../../util/words.ts";
import { readGeoJson } from "./geojson.ts";
import type { Naming } from "./labels.ts";
import { readRectangles } from "./rectangles.ts";
import type { ZoneFile } from "./zone.ts";

const FORMS = "Give --zones a GeoJSON file of polygons, or a file of x1,y1,x2,y2 lines.";
const SIMPLIFY = "Simplify the outlines, or leave out the zones that are not needed.";

/** What people pass for zones by mistake, by how it begins. */
const OTHER_FORMATS: [start: string, name: string][] = [
  ["PK\x03\x04", "a zip archive or a workbook"],
  ["\0\0\x27\x0a", "a shapefile"],
  ["SQLite format", "a GeoPackage"],
  ["PAR1", "a Parquet file"],
  ["<", "XML or a web page"],
  ["version https://git-lfs", "a Git LFS pointer, not the file that it stands for"],
];

/** Reads rectangles or GeoJSON, told apart by content. */
export async function readZoneFile(store: Store, file: string, naming: Naming): Promise<ZoneFile> {
  const object = await store.stat(file);
  if (!object) throw new InputError(`There is no zones file at ${file}.`, FORMS);
  if (object.size > LIMITS.zonesFileBytes) throw tooLargeError(file);
  const bytes = await unzipped(asBuffer(await store.read(object, 0, object.size)), file);
  const utf8 = fromUtf16(bytes) ?? bytes;
  const start = utf8.toString("utf8", 0, 1024).trimStart();
  const other = OTHER_FORMATS.find(([mark]) => start.startsWith(mark));
  if (other) throw new InputError(`${file} is ${other[1]}.`, `${FORMS} GDAL's ogr2ogr converts most maps.`);
  const isJson = /^[{[]|"type"\s*:/.test(start);
  if (isJson) checkNesting(utf8, file);
  const text = decode(utf8);
  const read = isJson
    ? readGeoJson(parseJson(quoteInexactNumbers(text), file), file, naming)
    : readRectangles(text, file);
  if (!isUtf8(utf8)) {
    read.about.warnings.push(
      `${file} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.`,
    );
  }
  return read;
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function tooLargeError(file: string): InputError {
  return new InputError(
    `${file} is larger than the ${LIMITS.zonesFileBytes / 2 ** 20} MiB allowed for zones.`,
    SIMPLIFY,
  );
}

async function unzipped(bytes: Buffer, file: string): Promise<Buffer> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const { gunzipSync } = await import("node:zlib");
  try {
    // One chunk, of which only the used pages become resident, saves joining many into a second copy.
    return gunzipSync(bytes, { maxOutputLength: LIMITS.zonesFileBytes, chunkSize: LIMITS.zonesFileBytes + 1 });
  } catch (error) {
    if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") throw tooLargeError(file);
    throw new InputError(`${file} is a gzip file that is damaged or cut short.`, "Download it again.");
  }
}

/** UTF-16 shows by its mark, or by the zero byte in each of its first characters. */
function fromUtf16(bytes: Buffer): Buffer | undefined {
  const [first, second] = bytes;
  const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return Buffer.from(even.toString("utf16le"));
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return fromUtf16(even.swap16());
  return undefined;
}

function decode(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, "") : new TextDecoder("windows-1252").decode(bytes);
}

/** Square brackets differ from curly ones only in this bit. */
const CURLY = 0x20;
const OPEN = 0x7b;
const CLOSE = 0x7d;

/** `JSON.parse` would take gigabytes over a file of nothing but brackets. */
function checkNesting(bytes: Buffer, file: string): void {
  let depth = 0;
  let opened = 0;
  for (let at = 0; at < bytes.length && depth <= LIMITS.zonesDepth; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if ((byte | CURLY) === OPEN) {
      depth++;
      opened++;
    } else if ((byte | CURLY) === CLOSE) depth--;
  }
  if (depth > LIMITS.zonesDepth)
    throw new InputError(`${file} is nested more than ${LIMITS.zonesDepth} deep, as no GeoJSON is.`, FORMS);
  if (opened > LIMITS.zonesPositions) {
    throw new InputError(
      `${file} has more than the ${grouped(LIMITS.zonesPositions)} positions allowed for zones.`,
      SIMPLIFY,
    );
  }
}

/** One JSON text, or a feature on each line. */
function parseJson(text: string, file: string): unknown {
  try {
    const lineEnd = text.indexOf("\n");
    const sequence = /\}\r?\n\{/.test(text.slice(lineEnd - 2, lineEnd + 2));
    return JSON.parse(sequence ? `[${text.trim().replace(/[\r\n]+/g, ",")}]` : text);
  } catch (error) {
    throw new InputError(
      `${file} is not valid JSON: ${quoted((error as Error).message, 120)}.`,
      "If it was cut short, download it again.",
    );
  }
}
