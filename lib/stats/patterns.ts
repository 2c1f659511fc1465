const KINDS = [
  "new",
  "consecutive",
  "intensifying",
  "persistent",
  "diminishing",
  "sporadic",
  "oscillating",
  "historical",
] as const;

export type Pattern = `${(typeof KINDS)[number]}-${"hot" | "cold"}` | "none";

export const PATTERNS: readonly Pattern[] = [
  ...KINDS.map((kind) => `${kind}-hot` as const),
  ...KINDS.map((kind) => `${kind}-cold` as const),
  "none",
];

/** How many of `signs` are `sign`. */
export function stepsWith(sign: number, signs: Int8Array): number {
  let count = 0;
  for (let step = 0; step < signs.length; step++) if (signs[step] === sign) count++;
  return count;
}

/**
 * A place's emerging hot-spot pattern. Each of `signs` is 1 for a hot step, −1 for a cold one or 0;
 * `trend` is 1 for a significant rise, −1 for a significant fall or 0.
 */
export function patternOf(signs: Int8Array, trend: number): Pattern {
  const last = signs[signs.length - 1];
  const usual = [1, -1].find((sign) => stepsWith(sign, signs) * 10 >= signs.length * 9);
  const sign = usual ?? last;
  if (sign === 0) return "none";
  const side = sign > 0 ? "hot" : "cold";
  if (usual) {
    if (last !== sign) return `historical-${side}`;
    if (trend === 0) return `persistent-${side}`;
    return trend === sign ? `intensifying-${side}` : `diminishing-${side}`;
  }
  if (signs.includes(-sign)) return `oscillating-${side}`;
  const first = signs.indexOf(sign);
  if (first === signs.length - 1) return `new-${side}`;
  return signs.includes(0, first) ? `sporadic-${side}` : `consecutive-${side}`;
}
