/** Polygons in well-known text. */
import { InputError } from "../../errors.ts";
import { quoted } from "../../util/words.ts";

export interface WellKnown {
  /** As GeoJSON has it. Any geometry that has no polygon has only its type. */
  geometry: { type: string; coordinates?: unknown } | null;
  /** The code of its system, in PostGIS's form. */
  srid?: string;
  positions: number;
}

const START = /^(?:srid=(\d+);\s*)?((?:multi)?(?:point|linestring|polygon)|geometrycollection)/i;
const POLYGONS = /(multi)?polygon\s*(?:zm|z|m)?\s*\(/gi;
const TOKEN = /\s*(?:([(),])|([^(),]+))/y;

export function parseWellKnown(text: string, subject: string): WellKnown {
  const [, srid, type] = START.exec(text) ?? [];
  if (text.trim() === "" || /^(?:na|null|none)$/i.test(text)) return { geometry: null, positions: 0 };
  let [at, positions] = [0, 0];
  function fail(): never {
    throw new InputError(
      at >= text.length
        ? `${subject}: its outline breaks off, as it does past 32,767 characters in a spreadsheet.`
        : `${subject}: its outline cannot be read at ${quoted(text.slice(at, at + 40), 40)}.`,
      "Mend that feature, or export the file again as GeoJSON or a GeoPackage.",
    );
  }
  function next(): RegExpExecArray {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(text) ?? fail();
    at = TOKEN.lastIndex;
    return token;
  }
  function position(): number[] {
    const from = at;
    const numbers = (next()[2] ?? "").trim().split(/\s+/, 2).map(Number);
    positions++;
    if (numbers.length === 2 && numbers.every(Number.isFinite)) return numbers;
    if (at < text.length) at = from;
    return fail();
  }
  /** `depth` brackets lie around each position. */
  function list(depth: number): unknown[] {
    if (next()[1] !== "(") fail();
    const members: unknown[] = [];
    for (let mark: string | undefined = ","; mark !== ")"; mark = next()[1]) {
      if (mark !== ",") fail();
      members.push(depth > 1 ? list(depth - 1) : position());
    }
    return members;
  }

  if (!type) fail();
  const polygons: unknown[] = [];
  for (const { 0: start, 1: isMulti, index } of text.matchAll(POLYGONS)) {
    at = index + start.length - 1;
    if (/^\(\s*\)/.test(text.slice(at, at + 9))) continue;
    for (const polygon of isMulti ? list(3) : [list(2)]) polygons.push(polygon);
  }
  const geometry = polygons.length > 0 ? { type: "MultiPolygon", coordinates: polygons } : { type };
  return { geometry, srid: srid === "0" ? undefined : srid, positions };
}
