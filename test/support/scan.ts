import { indexes, sum } from "../../lib/util/numbers.ts";

interface Scan {
  centres: number[][];
  strata: number[];
  metres: number;
  longest: number;
  top: number;
  latest?: boolean;
}

function haversine([lon1, lat1]: number[], [lon2, lat2]: number[]) {
  const radians = Math.PI / 180;
  const across = Math.cos(lat1 * radians) * Math.cos(lat2 * radians) * Math.sin(((lon2 - lon1) * radians) / 2) ** 2;
  return 2 * 6_371_008.8 * Math.asin(Math.sqrt(Math.sin(((lat2 - lat1) * radians) / 2) ** 2 + across));
}

/** The space-time permutation scan by its definition. `table` has each place's events by step. */
export function bestByHand(table: number[][], { centres, strata, metres, longest, top, latest }: Scan) {
  const all = sum(table.flat());
  const inStratum = (row: number[], step: number) => sum(row.filter((_, other) => strata[other] === strata[step]));
  const byStep = strata.map((_, step) => sum(table.map((row) => row[step])));
  const means = table.map((row) =>
    byStep.map((total, step) => total && (inStratum(row, step) * total) / inStratum(byStep, step)),
  );
  const cylinders = [];
  for (const centre of centres) {
    const distances = centres.map((other) => haversine(centre, other));
    for (const radius of new Set(distances.filter((each) => each <= metres + 0.001))) {
      const places = indexes(centres.length).filter((place) => distances[place] <= radius + 0.001);
      if (sum(places.flatMap((place) => table[place])) > all / 2) continue;
      for (let end = latest ? strata.length : 1; end <= strata.length; end++) {
        for (let t = end - 1, observed = 0, expected = 0; t >= Math.max(0, end - longest); t--) {
          observed += sum(places.map((place) => table[place][t]));
          expected += sum(places.map((place) => means[place][t]));
          if (observed < 2 || observed <= expected * (1 + 1e-9)) continue;
          const llr =
            observed * Math.log(observed / expected) +
            (all - observed) * Math.log1p((expected - observed) / (all - expected));
          cylinders.push({ places, t, steps: end - t, observed, expected, llr });
        }
      }
    }
  }
  const ranked: typeof cylinders = [];
  const rounded = (llr: number) => Number(llr.toPrecision(10));
  for (const each of cylinders.sort((a, b) => rounded(b.llr) - rounded(a.llr) || a.steps - b.steps)) {
    if (ranked.length === top) break;
    const shares = (other: typeof each) =>
      other.t < each.t + each.steps &&
      each.t < other.t + other.steps &&
      other.places.some((place) => each.places.includes(place));
    if (!ranked.some(shares)) ranked.push(each);
  }
  return ranked;
}
