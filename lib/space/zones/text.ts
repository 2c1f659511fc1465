/** Zones files that are read whole as text: rectangles, GeoJSON and TopoJSON. */
import { isUtf8 } from "node:buffer";
import type { Topology } from "topojson-specification";
import { InputError } from "../../errors.ts";
import type { Source } from "../../input/codecs/container.ts";
import { readWhole } from "../../input/codecs/unpack.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { BACKSLASH, QUOTE } from "../../util/ascii.ts";
import { declaredInJson, quoteInexactNumbers } from "../../util/json.ts";
import { grouped, quoted } from "../../util/words.ts";
import type { Layer } from "./layer.ts";

export const FORMS =
  "Give --zones polygons as GeoJSON, TopoJSON, a shapefile, a GeoPackage, KML, GeoParquet or CSV with WKT, or a file of x1,y1,x2,y2 lines.";
const SIMPLIFY = "Simplify the outlines, or leave out the zones that are not needed.";

/** What people pass for zones by mistake, by how it begins. */
const OTHER_TEXTS: [start: string, name: string][] = [
  ["<", "XML or a web page"],
  ["version https://git-lfs", "a Git LFS pointer, not the file that it stands for"],
];

export async function readText(
  store: Store,
  source: Source,
): Promise<{ text: string; isJson: boolean; warnings: string[] }> {
  const file = source.name;
  const bytes = await readWhole(store, source, LIMITS.zonesFileBytes);
  if (!bytes) throw tooLargeError(file);
  const utf8 = fromUtf16(bytes) ?? bytes;
  const start = utf8.toString("utf8", 0, 1024).trimStart();
  const other = OTHER_TEXTS.find(([mark]) => start.startsWith(mark));
  if (other) throw new InputError(`${file} is ${other[1]}.`, FORMS);
  const isJson = /^[{[]|"type"\s*:/.test(start);
  if (isJson) checkNesting(utf8, file);
  const warning = `${file} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.`;
  return { text: decode(utf8), isJson, warnings: isUtf8(utf8) ? [] : [warning] };
}

export function tooLargeError(file: string): InputError {
  return new InputError(
    `${file} is larger than the ${LIMITS.zonesFileBytes / 2 ** 20} MiB allowed for zones.`,
    SIMPLIFY,
  );
}

/** GeoJSON is one layer, and each object of a topology is one. */
export async function jsonLayers(text: string, file: string): Promise<(Omit<Layer, "warnings"> & { name?: string })[]> {
  const root = parseJson(quoteInexactNumbers(text), file) as { type?: unknown; crs?: unknown } | null;
  const crs = root?.crs ? declaredInJson(JSON.stringify({ crs: root.crs })) : undefined;
  if (root?.type !== "Topology") return [{ root, crs }];
  const { feature } = await import("topojson-client");
  const topology = root as Topology;
  try {
    // An arc is stored once, and may be used any number of times.
    let positions = 0;
    JSON.stringify(topology.objects, (key, value) => {
      for (const arc of key === "arcs" ? [value].flat(3) : []) positions += topology.arcs[arc < 0 ? ~arc : arc].length;
      return value;
    });
    if (positions > LIMITS.zonesPositions) throw tooManyError(file);
    return Object.entries(topology.objects).map(([name, object]) => ({
      name,
      crs,
      root: feature(topology, object),
      sharesPositions: true,
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${file} is TopoJSON whose objects do not fit its arcs.`, "Export it again.");
  }
}

function tooManyError(file: string): InputError {
  return new InputError(
    `${file} has more than the ${grouped(LIMITS.zonesPositions)} positions allowed for zones.`,
    SIMPLIFY,
  );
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
  const { nesting } = LIMITS;
  const { length } = bytes;
  let depth = 0;
  let opened = 0;
  for (let at = 0; at < length && depth <= nesting; at++) {
    let byte = bytes[at];
    // Nearly all are digits and spaces.
    while (byte < OPEN - CURLY && byte !== QUOTE && at + 1 < length) byte = bytes[++at];
    if (byte === QUOTE) {
      for (at++; at < length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if ((byte | CURLY) === OPEN) {
      depth++;
      opened++;
    } else if ((byte | CURLY) === CLOSE) depth--;
  }
  if (depth > LIMITS.nesting)
    throw new InputError(`${file} is nested more than ${LIMITS.nesting} deep, as no GeoJSON is.`, FORMS);
  if (opened > LIMITS.zonesPositions) throw tooManyError(file);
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
