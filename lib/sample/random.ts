/** Seeded draws. They use only arithmetic that IEEE 754 fixes, so every machine makes the same ones. */
export class Random {
  private a: number;
  private b: number;
  private c = 0;
  private counter = 1;

  constructor(seed: number) {
    this.a = seed | 0;
    this.b = Math.floor(seed / 2 ** 32) | 0;
    // Neighbouring seeds need some rounds to drift apart.
    for (let round = 0; round < 16; round++) this.uniform();
  }

  /** From 0 up to 1, by Doty-Humphrey's sfc32. */
  uniform(): number {
    const next = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + next) | 0;
    return (next >>> 0) / 2 ** 32;
  }

  /** 0, 1, … or count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Bell-shaped around 0, with deviation 1, and never beyond 3. */
  bell(): number {
    return 2 * (this.uniform() + this.uniform() + this.uniform()) - 3;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

/** `size` items, each as often as its weight says, so that an even `pick` among them is a weighted one. */
export function urn<T>(items: readonly T[], weightOf: (item: T) => number, size: number): T[] {
  const total = items.reduce((sum, item) => sum + weightOf(item), 0);
  const drawn: T[] = [];
  let reached = 0;
  for (const item of items) {
    reached += weightOf(item);
    while (drawn.length < Math.round((reached / total) * size)) drawn.push(item);
  }
  return drawn;
}
