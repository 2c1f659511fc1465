/** Numbers that stand in for an unknown coordinate, and so say nothing of how a column is to be read. */

type Pair = [number, number];

/** One digit over and over, such as 999.9999, -99 or 88.8888. A real place on the Earth seldom has five. */
export function isPlaceholder(value: number): boolean {
  const size = Math.abs(value);
  if (size < 77) return false;
  const digits = size.toPrecision(12).replace(".", "").slice(0, 7).replace(/0+$/, "");
  // A 32-bit float has six sure digits, so the seventh may be anything.
  return size > 90 ? /^([789])(?:\1+|\1{5}\d)$/.test(digits) : /^(\d)\1{4,}$/.test(digits.slice(0, 6));
}

/** The most kinds of placeholder that a table is taken to have, beside those of one digit. */
const MOST_KINDS = 4;

/** Undefined in place of each pair that has a placeholder. */
export function withoutPlaceholders(pairs: (Pair | undefined)[]): (Pair | undefined)[] {
  const kept = pairs.map((pair) => (pair?.some(isPlaceholder) ? undefined : pair));
  const known = kept.filter((pair) => pair !== undefined);
  // Beside degrees with decimals, a few round numbers beyond 90 are placeholders too, such as a ship's 181 and 91.
  const isRound = (value: number) => Math.abs(value) > 90 && Number.isInteger(value);
  const isDegrees = (pair: Pair) => pair.every((value) => Math.abs(value) <= 180 && !Number.isInteger(value));
  if (new Set(known.flat().filter(isRound)).size > MOST_KINDS || !known.some(isDegrees)) return kept;
  return kept.map((pair) => (pair?.some(isRound) ? undefined : pair));
}

/** Whether a cell has numbers, and all are placeholders. */
export function holdsPlaceholders(cell: string): boolean {
  if (!/77|88|99/.test(cell)) return false;
  return cell.match(/\d+(?:[.,]\d+)?/g)?.every((number) => isPlaceholder(Number(number.replace(",", ".")))) ?? false;
}
