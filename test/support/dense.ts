/** The statistics as a textbook has them, over every cell of a dense cube. It shares no code with the product. */
export interface Event {
  x: number;
  y: number;
  t: number;
  weight: number;
}

export interface Study {
  places: [x: number, y: number][];
  steps: number;
  radius: number;
  before: number;
  after: number;
}

export function denseScores(events: Event[], { places, steps, radius, before, after }: Study) {
  const cells = places.flatMap(([x, y]) =>
    Array.from({ length: steps }, (_, t) => {
      const inside = events.filter((event) => event.x === x && event.y === y && event.t === t);
      return { x, y, t, value: inside.reduce((total, { weight }) => total + weight, 0) };
    }),
  );
  const n = cells.length;
  const mean = cells.reduce((total, { value }) => total + value, 0) / n;
  const stdDev = Math.sqrt(cells.reduce((total, { value }) => total + (value - mean) ** 2, 0) / n);
  const scored = cells.map((cell) => {
    const around = cells.filter(({ x, y }) => Math.abs(x - cell.x) <= radius && Math.abs(y - cell.y) <= radius);
    const block = around.filter(({ t }) => t >= cell.t - before && t <= cell.t + after);
    const stepSum = around.reduce((total, { t, value }) => total + (t === cell.t ? value : 0), 0);
    const sum = block.reduce((total, { value }) => total + value, 0);
    const size = block.length;
    const z = size === n ? Number.NaN : (sum - mean * size) / (stdDev * Math.sqrt((n * size - size * size) / (n - 1)));
    return { ...cell, z, sum, size, stepSum };
  });
  return { n, mean, stdDev, cells: scored };
}

/** By Simpson's rule over the normal density. */
export function tailArea(z: number) {
  const [parts, width] = [2000, 0.005];
  let total = 0;
  for (let part = 0; part <= parts; part++) {
    const weight = part === 0 || part === parts ? 1 : part % 2 ? 4 : 2;
    total += weight * Math.exp(-((Math.abs(z) + part * width) ** 2) / 2);
  }
  return (2 * total * width) / 3 / Math.sqrt(2 * Math.PI);
}

/** A Poisson tail for a count that need not be whole: the terms from `count` up, or all but those above it. */
export function poissonTail(count: number, mean: number, side: number): number {
  if (side < 0) return 1 - poissonTail(count + 1, mean, 1);
  // Stirling's formula for ln (count + 1000)!, and from there down.
  const far = count + 1000;
  let logFactorial = far * Math.log(far) - far + Math.log(2 * Math.PI * far) / 2 + 1 / (12 * far);
  let total = 0;
  for (let more = 1000; more >= 0; logFactorial -= Math.log(count + more--)) {
    total += Math.exp((count + more) * Math.log(mean) - mean - logFactorial);
  }
  return total;
}

/** The chance of each sum of `size` draws from whole `values`, by adding one draw at a time. */
export function sumsOfDraws(values: number[], size: number) {
  const least = values.reduce((a, b) => Math.min(a, b));
  const shares = new Map<number, number>();
  for (const value of values) shares.set(value - least, (shares.get(value - least) ?? 0) + 1 / values.length);
  const most = Math.max(...shares.keys());
  let chances = Float64Array.of(1);
  for (let drawn = 0; drawn < size; drawn++) {
    const next = new Float64Array(chances.length + most);
    for (const [value, share] of shares) {
      for (let sum = 0; sum < chances.length; sum++) next[sum + value] += chances[sum] * share;
    }
    chances = next;
  }
  const from = (sum: number) => sum - size * least;
  return {
    atLeast: (sum: number) => chances.subarray(from(sum)).reduce((a, b) => a + b, 0),
    atMost: (sum: number) => chances.subarray(0, from(sum) + 1).reduce((a, b) => a + b, 0),
  };
}

/** The largest p that Benjamini–Hochberg accepts, or −1. */
export function largestAccepted(ps: number[], n: number, alpha: number) {
  return ps.toSorted((a, b) => a - b).findLast((p, index) => p <= (alpha * (index + 1)) / n) ?? -1;
}

export function kendallZ(series: number[]) {
  let s = 0;
  for (const [i, earlier] of series.entries()) for (const later of series.slice(i + 1)) s += Math.sign(later - earlier);
  const term = (count: number) => count * (count - 1) * (2 * count + 5);
  const ties = [...new Set(series)].map((value) => series.filter((other) => other === value).length);
  const variance = ties.reduce((total, count) => total - term(count), term(series.length)) / 18;
  return s === 0 ? 0 : (s - Math.sign(s)) / Math.sqrt(variance);
}

/** Events at the centres of their one-degree cells and days, from 1 January 2015. */
export function eventsCsv(events: Event[]) {
  const time = (t: number) => new Date(Date.UTC(2015, 0, 1 + t, 12)).toISOString().slice(0, 19);
  return `lon,lat,time,weight\n${events.map(({ x, y, t, weight }) => `${x + 0.5},${y + 0.5},${time(t)},${weight}\n`).join("")}`;
}

export function dayOf(t: number) {
  return new Date(Date.UTC(2015, 0, 1 + t)).toISOString().slice(0, 10);
}
