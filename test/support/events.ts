import { Random } from "../../lib/sample/random.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { analyse } from "./in-process.ts";

export type Located = [lon: number, lat: number, time?: number];

export const START = Date.UTC(2021, 2, 1);

export function csvOf(events: Located[]) {
  const rows = events.map(([lon, lat, time = START]) => `${lon},${lat},${new Date(time).toISOString().slice(0, 19)}\n`);
  return `lon,lat,time\n${rows.join("")}`;
}

/** Events around a point over some days, with a deviation in metres. They go over the antimeridian and the poles. */
export function around([lon, lat]: number[], { count, metres, days = 5, seed = 1 }: Record<string, number>): Located[] {
  const random = new Random(seed);
  const radians = Math.PI / 180;
  return indexes(count).map(() => {
    const [east, north] = [random.bell(), random.bell()].map((each) => (each * metres) / 6_371_000);
    const [x, z] = [
      Math.cos(lat * radians) - north * Math.sin(lat * radians),
      Math.sin(lat * radians) + north * Math.cos(lat * radians),
    ];
    const turned = lon + Math.atan2(east, x) / radians;
    return [
      ((turned + 540) % 360) - 180,
      Math.atan2(z, Math.hypot(x, east)) / radians,
      START + Math.floor(random.uniform() * days * 86_400) * 1000,
    ];
  });
}

/** The rows of `hotspots`, or of another analysis, by their columns' names. */
export async function keyed(file: string, settings: object) {
  const { summary, columns, rows } = await analyse(file, { analysis: "hotspots", ...settings });
  return {
    summary,
    rows: rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]]))) as Record<string, never>[],
  };
}

/** Gi* as a textbook has it. `blockOf` lists a cell's neighbours, itself among them, by their keys in `values`. */
export function textbookZ(values: Map<string, number>, blockOf: (key: string) => string[]) {
  const all = [...values.values()];
  const n = all.length;
  const mean = all.reduce((a, b) => a + b) / n;
  const deviation = Math.sqrt(all.reduce((total, value) => total + (value - mean) ** 2, 0) / n);
  return (key: string) => {
    const block = [...new Set(blockOf(key))].flatMap((each) => values.get(each) ?? []);
    const size = block.length;
    return (block.reduce((a, b) => a + b) - mean * size) / (deviation * Math.sqrt((n * size - size * size) / (n - 1)));
  };
}

/** Counts keys, on top of a zero for each of `existing`. With `only`, other keys are left out. */
export function countKeys(keys: string[], existing: string[] = [], only = false) {
  const counts = new Map(existing.map((key) => [key, 0]));
  for (const key of keys) if (!only || counts.has(key)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}
