/**
 * A sum without rounding error, kept as doubles that do not overlap (Shewchuk's expansion). It is the same for any
 * order and grouping of its terms, which is why the number of reducers cannot change a score's last digit.
 */
export class ExactSum {
  /** By rising magnitude. Adding another sum's parts adds that sum. */
  readonly parts: number[] = [];

  add(term: number): this {
    const { parts } = this;
    let carry = term;
    let kept = 0;
    for (const part of parts) {
      const total = carry + part;
      const lost = roundingError(carry, part, total);
      if (lost !== 0) parts[kept++] = lost;
      carry = total;
    }
    parts[kept] = carry;
    if (parts.length > kept + 1) parts.length = kept + 1;
    return this;
  }

  /** Adds a × b exactly, as four products of halves (Dekker). */
  addProduct(a: number, b: number): this {
    const [highA, highB] = [upperHalf(a), upperHalf(b)];
    if (highA === a && highB === b) return this.add(a * b);
    const [lowA, lowB] = [a - highA, b - highB];
    return this.add(highA * highB)
      .add(highA * lowB)
      .add(lowA * highB)
      .add(lowA * lowB);
  }

  /** The nearest double, ties to even. */
  value(): number {
    const { parts } = this;
    let total = 0;
    for (let index = parts.length - 1; index >= 0; index--) {
      const before = total;
      total += parts[index];
      const lost = parts[index] - (total - before);
      if (lost === 0) continue;
      // What looked like a tie is none if a smaller part leans the same way.
      const other = total + 2 * lost;
      const leans = index > 0 && Math.sign(parts[index - 1]) === Math.sign(lost);
      return leans && other - total === 2 * lost ? other : total;
    }
    return total;
  }
}

/** What `total`, the rounded a + b, lacks (Knuth's two-sum). */
export function roundingError(a: number, b: number, total: number): number {
  const fromB = total - a;
  return a - (total - fromB) + (b - fromB);
}

/** The leading 26 bits, so that products of halves are exact. */
export function upperHalf(value: number): number {
  const scaled = value * 134_217_729; // 2²⁷ + 1
  return scaled - (scaled - value);
}
