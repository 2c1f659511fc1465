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
    const block = cells.filter(
      ({ x, y, t }) =>
        Math.abs(x - cell.x) <= radius && Math.abs(y - cell.y) <= radius && t >= cell.t - before && t <= cell.t + after,
    );
    const sum = block.reduce((total, { value }) => total + value, 0);
    const size = block.length;
    const z = size === n ? Number.NaN : (sum - mean * size) / (stdDev * Math.sqrt((n * size - size * size) / (n - 1)));
    return { ...cell, z };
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
