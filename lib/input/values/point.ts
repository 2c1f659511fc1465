import type { ValueFormat } from "../table.ts";
import { isMissing } from "./missing.ts";
import { parseNumber } from "./number.ts";

type Point = [lon: number, lat: number];

const WELL_KNOWN_TEXT = /^(?:srid=\d+;\s*)?point\s*(?:(?:zm|z|m)\s*)?\(([^()]*)\)$/i;
const BRACKETED = /^\((.*)\)$|^\[(.*)\]$/s;

const EMPTY_GEOMETRY =
  /^(?:srid=\d+;\s*)?(?:(?:multi)?(?:point|linestring|polygon)|geom(?:etry)?collection)\s*(?:(?:zm|z|m)\s*)?(?:empty|\(\s*empty\s*\))$/i;

/** Whether a field is a point with no place: `POINT EMPTY`, any other empty geometry, `POINT (nan nan)` or `(NA, NA)`. */
export function isEmptyPoint(text: string): boolean {
  const trimmed = text.trim();
  if (!/[)\]y]$/i.test(trimmed) || trimmed.length > 100) return false;
  if (EMPTY_GEOMETRY.test(trimmed)) return true;
  const inside = (WELL_KNOWN_TEXT.exec(trimmed) ?? BRACKETED.exec(trimmed))?.slice(1).join("");
  const parts = inside?.trim().split(/\s*[,;]\s*|\s+/) ?? [];
  // An empty point comes out of a change of projection as infinite.
  const isAbsent = (part: string) => isMissing(part) || /^-?inf(?:inity)?$/i.test(part);
  const isCoordinate = (part: string) => isAbsent(part) || parseNumber(part, false) !== undefined;
  return parts.length <= 4 && parts.slice(0, 2).some(isAbsent) && parts.every(isCoordinate);
}

/** The system that extended well-known text names: 27700 in `SRID=27700;POINT(…)`. 0 stands for none. */
export function sridOf(text: string): number | undefined {
  return Number(/^\s*srid=(\d+);/i.exec(text)?.[1]) || undefined;
}

/** Both coordinates from one field: `(a,b)`, `[a,b]`, `a,b`, `a b`, `(a;b)` or `POINT(lon lat)`. */
export function parsePoint(text: string, format: Pick<ValueFormat, "decimalComma" | "pointOrder">): Point | undefined {
  const trimmed = text.trim();
  const wellKnown = WELL_KNOWN_TEXT.exec(trimmed);
  if (wellKnown) return parseWellKnown(wellKnown[1]);

  const bracketed = BRACKETED.exec(trimmed);
  const parts = splitPair((bracketed?.[1] ?? bracketed?.[2] ?? trimmed).trim(), format.decimalComma);
  if (parts.length !== 2) return undefined;
  const [first, second] = parts.map((part) => parseNumber(part, part.includes(",")));
  if (first === undefined || second === undefined) return undefined;
  return format.pointOrder === "lonlat" ? [first, second] : [second, first];
}

/** A height and a measure may follow the coordinates. */
function parseWellKnown(inside: string): Point | undefined {
  const numbers = inside
    .trim()
    .split(/\s+/)
    .map((part) => parseNumber(part, false));
  if (numbers.length < 2 || numbers.length > 4 || numbers.includes(undefined)) return undefined;
  return numbers.slice(0, 2) as Point;
}

function splitPair(pair: string, decimalComma: boolean): string[] {
  if (pair.includes(";")) return pair.split(";");
  const byComma = pair.split(",");
  if (byComma.length === 2) {
    // Where decimals have commas, `40,75` is one number.
    return decimalComma && /^[^.]*\d,\d+$/.test(pair) ? [] : byComma;
  }
  return pair.includes(", ") ? pair.split(", ") : pair.split(/\s+/);
}
