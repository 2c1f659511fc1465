/** Whether a table looks like events, be it one that can be read as it is or not. */
import { isNamedLikeTime, isYear, says } from "./names.ts";
import { isWellKnown, namedPairs } from "./place-candidates.ts";
import { type Field, fieldsOf, type Sampled } from "./sample.ts";

export interface Looks {
  format: string;
  /** In lower case. Undefined without a header. */
  names?: string[];
  /** Whether it has points, or columns that are named like coordinates. */
  hasPlace: boolean;
  hasShapes: boolean;
  hasTime: boolean;
}

const SHAPE = /^(?:multi)?(?:polygon|linestring)/i;

export function looksOf(sampled: Sampled, fields: Field[] = fieldsOf(sampled)): Looks {
  const filled = fields.filter(({ values }) => values.length > 0);
  const hasPair =
    filled.some(({ words, values }) => says(words, "lon", "lat") && /^[-+]?\d+[.,]\d/.test(values[0])) ||
    [namedPairs(filled, "lon", "lat"), namedPairs(filled, "x", "y")].some((pairs) => pairs.length > 0);
  const isDated = ({ words, values: [first] }: Field): boolean =>
    isNamedLikeTime(words) || isYear(words) ? /\d/.test(first) : /^\d{4}-\d\d-\d\d/.test(first);
  const hasShapes = filled.some(({ values }) => SHAPE.test(values[0]));
  return {
    format: sampled.layout.format,
    names: sampled.hasHeader ? sampled.names.map((name) => name.toLowerCase()) : undefined,
    hasPlace:
      (hasPair && !hasShapes) || filled.some(({ values }) => /^point\b/i.test(values[0]) && isWellKnown(values[0])),
    hasShapes,
    hasTime: filled.some(isDated),
  };
}

/** Whether two tables share most of their columns, as the months of one series do. */
export function areAlike({ names: a }: Looks, { names: b }: Looks): boolean {
  if (!a || !b) return true;
  return 2 * a.filter((name) => b.includes(name)).length > Math.max(a.length, b.length);
}
