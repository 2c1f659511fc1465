export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** 0, 1, … count − 1. */
export function indexes(count: number): number[] {
  // Several times as quick as Array.from.
  const all: number[] = [];
  while (all.length + 1 <= count) all.push(all.length);
  return all;
}

/** Adds up records of counts key by key, leaving out the keys that come to nothing. */
export function sumByKey<K extends string>(records: Iterable<Partial<Record<K, number>>>): Partial<Record<K, number>> {
  const totals: Partial<Record<K, number>> = {};
  for (const record of records) {
    for (const [key, count] of Object.entries(record) as [K, number][]) {
      if (count) totals[key] = (totals[key] ?? 0) + count;
    }
  }
  return totals;
}

/** Of two whole numbers. With 0 it is the other's magnitude. */
export function greatestDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestDivisor(b, a % b);
}
